import { checkMeasurement } from "../links/check.js";
import type { Layout } from "../links/layout.js";
import { Drop, type Measurement } from "../links/link.js";
import { samplesBetween, SequenceTracker, type Arrival } from "./sequence.js";

const STALE = new Drop("stale", "a measurement older than the last");
const SUPERSEDED = new Drop("superseded", "a measurement that a newer one overtook before it was answered");

export interface Waiting {
  measurement: Measurement;
  /** It is the device's first, or its first after a restart. */
  starting: boolean;
  /** Its number has been answered before. */
  isRepeat: boolean;
  arrived: number;
}

interface IntakeEvents {
  heard(arrival: Arrival): void;
  dropped(drop: Drop): void;
  /** A device with a failed sensor still counts on, and takes the safe input only under its newest number. */
  countedOn(measurement: Measurement): void;
  due(waiting: Waiting): void;
}

/** Puts measurements in order. One is due only after all that has already arrived is read, so a flood costs one solve. */
export class Intake {
  /** Where the device's count stands. */
  newest?: Pick<Measurement, "seq" | "session">;
  private tracker = new SequenceTracker();
  private waiting?: Waiting;

  constructor(
    private readonly layout: Layout,
    private readonly events: IntakeEvents,
  ) {}

  get isWaiting(): boolean {
    return this.waiting !== undefined;
  }

  linkReopened(): void {
    this.tracker.linkReopened();
  }

  admit(received: Measurement): Drop | undefined {
    const arrived = performance.now();
    const measurement = checkMeasurement(this.layout, received);
    if (measurement instanceof Drop) {
      if (measurement.kind === "non-finite") this.followUnusable(received);
      return measurement;
    }
    const arrival = this.tracker.admit(measurement);
    if (arrival === "stale") return STALE;
    this.events.heard(arrival);
    const { waiting } = this;
    const isRepeat = arrival === "repeat";
    if (waiting && isRepeat) return undefined;
    if (waiting && !waiting.isRepeat) this.events.dropped(SUPERSEDED);
    if (!waiting) setImmediate(() => this.release());
    if (!isRepeat) this.newest = measurement;
    this.waiting = { measurement, arrived, isRepeat, starting: arrival === "start" || (waiting?.starting ?? false) };
    return undefined;
  }

  /** Goes on from a sample that another controller has answered. */
  resumeAfter({ seq, session }: Pick<Measurement, "seq" | "session">): void {
    const { waiting } = this;
    this.tracker = new SequenceTracker();
    this.tracker.admit((this.newest = { seq, session }));
    this.waiting = undefined;
    if (waiting) this.admit(waiting.measurement);
  }

  private release(): void {
    const { waiting } = this;
    this.waiting = undefined;
    if (waiting) this.events.due(waiting);
  }

  private followUnusable(measurement: Measurement): void {
    const { newest } = this;
    if (!newest || measurement.session !== newest.session || samplesBetween(newest.seq, measurement.seq) <= 0) return;
    this.newest = measurement;
    this.events.countedOn(measurement);
  }
}
