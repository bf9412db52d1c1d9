import type { Measurement } from "../links/link.js";

const WRAP = 2 ** 32;
/** This many old numbers in a row, counting up, are a device that restarted unseen. */
const RESTART_RUN = 3;

/** How many samples `to` is after `from`; negative if before. A 32-bit counter may wrap. */
export function samplesBetween(from: number, to: number): number {
  return from < WRAP && to < WRAP ? (to - from) | 0 : to - from;
}

/** Seconds since sample 0, rounded so that 3 × 0.05 reads as 0.15. */
export function timeOf(seq: number, sampleTime: number): number {
  return Number((seq * sampleTime).toPrecision(15));
}

export type Arrival = "start" | "next" | "repeat" | "stale";

/** Tells from sequence and session numbers where each measurement belongs. */
export class SequenceTracker {
  private newest?: number;
  private first = 0;
  private session?: number;
  private formerSession?: number;
  private reopened = false;
  private lastOld = 0;
  private oldRun = 0;

  /** The link came back, perhaps with a power cycle: the next old number is a restart. */
  linkReopened(): void {
    this.reopened = true;
  }

  admit({ seq, session }: Pick<Measurement, "seq" | "session">): Arrival {
    const arrival = this.classify(seq, session);
    if (arrival === "stale") return arrival;
    if (arrival === "start") this.first = seq;
    if (session !== undefined && session !== this.session) [this.formerSession, this.session] = [this.session, session];
    this.newest = seq;
    this.oldRun = 0;
    this.reopened = false;
    return arrival;
  }

  private classify(seq: number, session: number | undefined): Arrival {
    if (this.newest === undefined) return "start";
    if (session !== undefined && session !== this.session) {
      return session !== this.formerSession || this.continuesOldRun(seq) ? "start" : "stale";
    }
    const ahead = samplesBetween(this.newest, seq);
    if (ahead >= 0) return ahead === 0 ? "repeat" : "next";
    // Sketches count from 0 or from 1. A device with sessions would have said that it restarted.
    const fromTheTop = session === undefined && (seq === 0 || (seq === 1 && this.first === 1));
    return fromTheTop || this.reopened || this.continuesOldRun(seq) ? "start" : "stale";
  }

  private continuesOldRun(seq: number): boolean {
    this.oldRun = seq === this.lastOld + 1 ? this.oldRun + 1 : 1;
    this.lastOld = seq;
    return this.oldRun >= RESTART_RUN;
  }
}
