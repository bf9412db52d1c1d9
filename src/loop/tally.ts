import type { Status } from "../controller/types.js";
import { Latencies, type LatencySummary } from "./latency.js";
import type { Answer } from "./session.js";

export interface LoopCounts {
  samples: number;
  statuses: Partial<Record<Status, number>>;
  /** Samples that were never answered, or not within the sample time. */
  missedDeadlines: number;
  repeats: number;
  restarts: number;
  /** From a measurement's arrival to handing its command to the link. */
  latencyMicroseconds: LatencySummary;
}

/** Counts what a control loop has answered, and gives notice of restarts and of each kind of unsolved sample. */
export class Tally {
  samples = 0;
  repeats = 0;
  private restarts = 0;
  private missedDeadlines = 0;
  private readonly statuses: LoopCounts["statuses"] = {};
  private readonly latencies = new Latencies();

  constructor(
    private readonly sampleTime: number,
    private readonly notice: (text: string) => void,
  ) {}

  add(seq: number, starting: boolean, { status, skipped }: Answer, milliseconds: number): void {
    if (starting && this.samples > 0) {
      this.restarts++;
      this.notice(`the device restarted, at sample ${seq}`);
    }
    if (status !== "solved" && !this.statuses[status]) this.notice(`sample ${seq}: ${status}`);
    this.statuses[status] = (this.statuses[status] ?? 0) + 1;
    this.samples++;
    this.missedDeadlines += skipped + (milliseconds > 1000 * this.sampleTime ? 1 : 0);
    this.latencies.record(milliseconds);
  }

  counts(): LoopCounts {
    const { samples, missedDeadlines, repeats, restarts } = this;
    const latencyMicroseconds = this.latencies.summary();
    return { samples, statuses: { ...this.statuses }, missedDeadlines, repeats, restarts, latencyMicroseconds };
  }
}
