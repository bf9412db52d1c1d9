import type { Measurement } from "../links/link.js";
import { samplesBetween, timeOf } from "../loop/sequence.js";
import type { Rig } from "./rig.js";

/** One sample of a test. Its inputs are the answer to its readings. NaN is a missing value. */
export interface TestRow {
  /** In seconds, from the test's start or from the device's last restart. */
  time: number;
  inputs: number[];
  outputs: number[];
  disturbances: number[];
}

/** A device plays a plan with no eye on the bounds, so it gets only enough to ride out a lost command or two. */
export const PLAN_STEPS = 4;
/** An output that has a bound may go unread for this many samples. */
const BLIND_SAMPLES = 10;
/** A device obeys if it applies its command to within this share of the range, or fails to for fewer samples than this. */
const OBEYED = 0.02;
const DISOBEYED_SAMPLES = 10;

/** A test with no clock and no link: it answers each measurement, watches the bounds, and hands on the rows. */
export class Experiment {
  /** The place in the pattern. */
  sample = -1;
  /** Why the test was cut short, if it was. */
  breach?: string;
  private seq = 0;
  private origin = 0;
  private disobeyed = 0;
  private readonly lastRead: number[];
  /** Rows whose applied input the device has yet to report. */
  private readonly pending: { sample: number; row: TestRow }[] = [];

  constructor(
    private readonly rig: Rig,
    private readonly pattern: Float64Array[],
    private readonly onRow: (row: TestRow) => void,
    private readonly notice: (text: string) => void = () => {},
  ) {
    this.lastRead = rig.outputs.map(() => 0);
  }

  get length(): number {
    return this.pattern[0].length;
  }

  get safe(): number[] {
    return this.rig.inputs.map(({ safe }) => safe);
  }

  /** The plan, or undefined once the test is over and the safe input is due. */
  answer({ seq, readings, disturbances, applied }: Measurement, starting: boolean): number[][] | undefined {
    const { rig, pending } = this;
    const sample = (this.sample += starting ? 1 : samplesBetween(this.seq, seq));
    this.seq = seq;
    if (starting) {
      this.flush();
      this.origin = sample;
    }
    const reported = pending.find((entry) => entry.sample === sample - 1 - rig.delay);
    if (reported && applied) {
      this.watchObedience(reported.row.inputs, applied);
      reported.row.inputs = applied;
    }
    this.breach = this.breachIn(readings);

    const ahead = Array.from(
      { length: this.breach ? 0 : Math.max(0, Math.min(PLAN_STEPS, this.length - sample)) },
      (_, n) => this.pattern.map((values) => values[sample + n]),
    );
    const row = {
      time: timeOf(sample - this.origin, rig.sampleTime),
      inputs: ahead[0] ?? this.safe,
      outputs: readings,
      disturbances: disturbances ?? rig.disturbances.map(() => NaN),
    };
    pending.push({ sample, row });
    this.flush(applied ? sample - 1 - rig.delay : Infinity);
    return ahead.length > 0 ? ahead : undefined;
  }

  /** Hands on the rows that are still held back, up to this sample. */
  flush(last = Infinity): void {
    while (this.pending[0]?.sample <= last) this.onRow(this.pending.shift()!.row);
  }

  /** Better said now than after a long test that shows nothing. */
  private watchObedience(commanded: number[], applied: number[]): void {
    const { inputs } = this.rig;
    const j = inputs.findIndex(
      ({ min, max }, j) => Math.abs(applied[j] - commanded[j]) > OBEYED * (max! - min!) && max! > min!,
    );
    this.disobeyed = j < 0 ? 0 : this.disobeyed + 1;
    if (this.disobeyed !== DISOBEYED_SAMPLES) return;
    this.notice(
      `the device applies ${inputs[j].name} = ${applied[j]}, not ${commanded[j]}, and that is what is recorded; ` +
        "check that commands reach it, and that it is not in manual",
    );
  }

  private breachIn(readings: number[]): string | undefined {
    const breaches = this.rig.outputs.map(({ name, unit, min, max }, i) => {
      const reading = `${name} read ${Number(readings[i].toPrecision(6))}${unit && ` ${unit}`}`;
      if (max !== null && readings[i] > max) return `${reading}, above its bound of ${max}`;
      if (min !== null && readings[i] < min) return `${reading}, below its bound of ${min}`;
      if (!Number.isNaN(readings[i])) this.lastRead[i] = this.sample;
      const isBlind = (min ?? max) !== null && this.sample - this.lastRead[i] > BLIND_SAMPLES;
      return isBlind
        ? `${name} had no reading for ${BLIND_SAMPLES} samples, so its bound could not be watched`
        : undefined;
    });
    return breaches.find(Boolean);
  }
}
