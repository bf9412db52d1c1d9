import { setTimeout } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { Calls } from "../server/calls.js";
import { Refusal } from "../server/guard.js";
import type { Jobs } from "./thread.js";

/** A job that is younger than this is waited for, since a new thread is slow to start. */
const PATIENCE_MILLISECONDS = 1500;

/** Does one job at a time on its thread, and gives up a long one for a newer. */
export class Pilot {
  private thread!: Worker;
  private calls!: Calls<Jobs>;
  private running: Promise<unknown> = Promise.resolve();
  private startedAt = 0;
  private turns = 0;

  constructor() {
    this.start();
  }

  async run<Name extends keyof Jobs>(name: Name, data: unknown): Promise<Awaited<ReturnType<Jobs[Name]>>> {
    const turn = ++this.turns;
    const overtaken = new Refusal(409, "A newer request took the place of this one.");
    const left = this.startedAt + PATIENCE_MILLISECONDS - performance.now();
    if (this.calls.unanswered > 0) await Promise.race([this.running, setTimeout(Math.max(0, left))]);
    if (turn !== this.turns) throw overtaken;
    if (this.calls.unanswered > 0 || this.calls.hasEnded) {
      this.calls.end(overtaken);
      void this.thread.terminate();
      this.start();
    }
    const job = this.calls.call(name, data);
    [this.running, this.startedAt] = [job.catch(() => {}), performance.now()];
    return job;
  }

  close(): void {
    this.turns++;
    void this.thread.terminate();
  }

  private start(): void {
    this.thread = new Worker(new URL("thread.js", import.meta.url));
    this.calls = new Calls(this.thread);
  }
}
