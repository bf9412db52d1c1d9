import { InputError } from "../errors.js";
import type { Drop, DropKind, LinkListener } from "../links/link.js";

const DEFAULT_TIMEOUT = { seconds: 5, samples: 5 };
const QUIET = { seconds: 1, samples: 3 };
const CHECK_MILLISECONDS = 100;
const NOTICE_GAP_MILLISECONDS = 1000;
/** In one outage. */
const CAUSES_TOLD = 5;

export interface WatchOptions {
  /** Seconds of silence, or of a broken link, that end the run; 0 is never. Default 5, or five samples if longer. */
  timeout?: number;
  /** Seconds to wait for the other end, and its port or broker, to appear. Default 0: for ever, once the link is up. */
  wait?: number;
  /** Warnings, and changes in the link. They are rationed, so a flood of bad messages is not a flood of notices. */
  onNotice?(text: string): void;
}

export interface LinkSummary {
  link: string;
  /** `lost`: the link or the other end failed, as `cause` tells. */
  ended?: "finished" | "stopped" | "lost";
  cause?: string;
  /** Since the other end was first heard. */
  seconds: number;
  /** Messages that were not used, by kind. */
  dropped: Partial<Record<DropKind, number>>;
  reconnections: number;
}

/** The receive watchdog of either end, with its tally of what went wrong on the link. */
export class Supervisor {
  private readonly dropped: LinkSummary["dropped"] = {};
  private readonly noticed = new Map<DropKind, { reason: string; at: number }>();
  private readonly timeout: number;
  private timer?: NodeJS.Timeout;
  private began = 0;
  private firstHeard?: number;
  private lastHeard?: number;
  private down?: { cause: string; since: number; told: Set<string> };
  private lastDrop?: string;
  private quiet = false;

  constructor(
    private readonly peer: "device" | "controller",
    private readonly sampleTime: number,
    private readonly options: WatchOptions,
  ) {
    for (const key of ["timeout", "wait"] as const) {
      if (!((options[key] ?? 0) >= 0)) throw new InputError(`${key} must be a number of seconds, or 0 for no limit`);
    }
    this.timeout = options.timeout ?? Math.max(DEFAULT_TIMEOUT.seconds, DEFAULT_TIMEOUT.samples * sampleTime);
    if (this.timeout > 0 && this.timeout <= sampleTime) {
      throw new InputError(
        `a timeout of ${this.timeout} s would end between two samples, which are ${sampleTime} s apart`,
      );
    }
  }

  get isDown(): boolean {
    return this.down !== undefined;
  }

  /** The part of a link's listener that is the same at both ends. */
  listener(): Omit<LinkListener<unknown>, "message" | "failed"> {
    return {
      dropped: (drop) => this.drop(drop),
      warning: (text) => this.notice(text),
      down: (cause) => {
        const down = (this.down ??= { cause, since: performance.now(), told: new Set() });
        down.cause = cause;
        if (!down.told.has(cause) && down.told.size < CAUSES_TOLD) this.notice(`${cause}; trying again`);
        if (down.told.size < CAUSES_TOLD) down.told.add(cause);
      },
      isPatient: (this.options.wait ?? 0) > 0,
      up: () => (this.down = undefined),
    };
  }

  /** Calls `onLost` at every check for as long as the other end is overdue. */
  watch(onLost: (cause: string) => void): void {
    this.began = performance.now();
    // After a stall of this process, what arrived meanwhile is read before silence is judged.
    this.timer = setInterval(() => setImmediate(() => this.timer && this.check(onLost)), CHECK_MILLISECONDS);
  }

  stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }

  /** A usable message arrived. */
  heard(): void {
    this.lastHeard = performance.now();
    this.firstHeard ??= this.lastHeard;
    this.lastDrop = undefined;
    if (this.quiet) this.notice(`the ${this.peer} is back`);
    this.quiet = false;
  }

  drop({ kind, reason }: Drop): void {
    this.dropped[kind] = (this.dropped[kind] ?? 0) + 1;
    this.lastDrop = reason;
    const last = this.noticed.get(kind);
    const at = performance.now();
    if (last && (last.reason === reason || at - last.at < NOTICE_GAP_MILLISECONDS)) return;
    this.noticed.set(kind, { reason, at });
    this.notice(kind === "refused" ? `refused: ${reason}` : `dropped ${reason}`);
  }

  notice(text: string): void {
    this.options.onNotice?.(text);
  }

  /** The likeliest reason that nothing usable is arriving. */
  explainSilence(): string {
    return this.down?.cause ?? `the ${this.peer} fell silent${this.hint()}`;
  }

  summary(): Pick<LinkSummary, "seconds" | "dropped"> {
    const seconds = ((this.lastHeard ?? 0) - (this.firstHeard ?? 0)) / 1000;
    return { seconds, dropped: { ...this.dropped } };
  }

  private hint(): string {
    return this.lastDrop ? ` (last dropped: ${this.lastDrop})` : "";
  }

  private check(onLost: (cause: string) => void): void {
    const { peer, timeout, down, lastHeard } = this;
    const since = (time: number): number => (performance.now() - time) / 1000;
    const hint = this.hint();
    const { wait = 0 } = this.options;
    if (lastHeard === undefined && wait > 0) {
      if (since(this.began) <= wait) return;
      onLost(down ? `${down.cause}; gave up after ${wait} s` : `no ${peer} was heard within ${wait} s${hint}`);
    } else if (down && timeout > 0 && since(lastHeard ?? down.since) > timeout) {
      onLost(`${down.cause}; gave up after ${timeout} s`);
    } else if (lastHeard === undefined) {
      return;
    } else if (timeout > 0 && since(lastHeard) > timeout) {
      onLost(`the ${peer} was silent for ${timeout} s${hint}`);
    } else if (!this.quiet && since(lastHeard) > Math.max(QUIET.seconds, QUIET.samples * this.sampleTime)) {
      this.quiet = true;
      this.notice(`the ${peer} has gone silent${hint}`);
    }
  }
}
