import { setTimeout as sleep } from "node:timers/promises";
import { requireCount, requireKnownKeys } from "../controller/arguments.js";
import { InputError } from "../errors.js";
import type { Drop, Link } from "../links/link.js";
import type { TraceRow } from "../plant/trace.js";
import { Supervisor, type LinkSummary, type WatchOptions } from "./supervisor.js";

export interface EndOptions<OwnLink> extends WatchOptions {
  /** A link's URL, or a link of your own. */
  link: string | OwnLink;
  /** Finish after this many samples. Default: at the end of the scenario, if one is followed. */
  steps?: number;
  /** Called for each sample, off the path from measurement to command. */
  onSample?(row: TraceRow): void;
}

/** After the end, the safe input answers every measurement for two samples, within these seconds. */
const LINGER = { samples: 2, min: 0.25, max: 1, rounds: 3 };

type Ending = NonNullable<LinkSummary["ended"]>;

/** The life of either end of a link: open, watch, wind down, close. The link is closed however the run ends. */
export abstract class Endpoint<Incoming, Outgoing> {
  protected readonly supervisor: Supervisor;
  protected link?: Link<Incoming, Outgoing>;
  protected ending?: { ended: Ending; cause?: string; error?: unknown };
  private started = false;
  private connections = 0;
  private onEnding?: () => void;

  /** `ownKeys` are the options that only this end has. */
  constructor(peer: "device" | "controller", sampleTime: number, options: EndOptions<unknown>, ownKeys: string[]) {
    requireKnownKeys("options", options, ["link", "steps", "timeout", "wait", "onNotice", "onSample", ...ownKeys]);
    const { link, steps = Infinity } = options;
    if (typeof link !== "string" && typeof (link as Link<Incoming, Outgoing>)?.open !== "function") {
      throw new InputError("link must be a URL, such as serial:/dev/ttyACM0, or an object with open, send and close");
    }
    if (steps !== Infinity) requireCount("steps", steps, 1);
    this.supervisor = new Supervisor(peer, sampleTime, { ...options, onNotice: (text) => this.notice(text) });
  }

  /** Ends the run in good order. `run` resolves when that is done. */
  stop(): void {
    this.end("stopped");
  }

  protected abstract receive(message: Incoming): Drop | undefined;
  protected abstract notice(text: string): void;
  /** The link is up for the first time. */
  protected abstract opened(): void;
  protected abstract overdue(cause: string): void;
  /** The last words on the link. */
  protected abstract windDown(): Promise<void> | void;

  protected reconnected(): void {}

  protected async live(createLink: () => Promise<Link<Incoming, Outgoing>>): Promise<void> {
    if (this.started) throw new InputError("this has already run; make a new one for another run");
    this.started = true;
    const ended = new Promise<void>((resolve) => (this.ending ? resolve() : (this.onEnding = resolve)));
    const link = (this.link = await createLink());
    try {
      await this.open(link);
      this.supervisor.watch((cause) => this.guard(() => this.overdue(cause)));
      if (!this.supervisor.isDown) this.connected();
      await ended;
      await this.windDown();
    } finally {
      this.supervisor.stop();
      await link.close();
    }
    if (this.ending?.error) throw this.ending.error;
  }

  protected end(ended: Ending, cause?: string, error?: unknown): void {
    this.ending ??= { ended, cause, error };
    this.onEnding?.();
  }

  /** An exception in a callback must end in the safe input, not in a process that dies with the plant in flight. */
  protected guard<Result>(action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      this.end("lost", String(error), error);
      return undefined;
    }
  }

  /** Waits while the last words go out. A device that repeats itself is still waiting for them. */
  protected async linger(sampleTime: number, repeats: () => number): Promise<void> {
    const seconds = Math.min(Math.max(LINGER.samples * sampleTime, LINGER.min), LINGER.max);
    for (let round = 0, before = -1; round < LINGER.rounds && before < repeats(); round++) {
      before = repeats();
      await sleep(1000 * seconds);
    }
  }

  protected linkSummary(): LinkSummary {
    const { ended, cause } = this.ending ?? {};
    const reconnections = Math.max(0, this.connections - 1);
    return { link: this.link?.name ?? "", ended, cause, ...this.supervisor.summary(), reconnections };
  }

  private connected(): void {
    if (this.ending) return;
    if (this.connections++ === 0) return this.opened();
    this.notice("connected again");
    this.reconnected();
  }

  private open(link: Link<Incoming, Outgoing>): Promise<void> {
    const events = this.supervisor.listener();
    return link.open({
      ...events,
      up: () => {
        events.up();
        this.connected();
      },
      message: (message) => this.guard(() => this.receive(message)),
      failed: (error) => this.end("lost", error.message, error instanceof InputError ? error : undefined),
    });
  }
}
