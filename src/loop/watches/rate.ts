import { samplesBetween } from "../sequence.js";

/** A stretch ends once it has this many samples and, by the clock or by the model, lasts this long. */
const STRETCH = { samples: 3, seconds: 0.5 };
/** A ceramic resonator is within 1%. A sketch that calls `delay` after its work is not. */
const ALLOWED_SHARE = 0.05;
/** Seconds by which a link or this process may hold a measurement up: in a stretch, and since it last kept time. */
const JITTER = { stretch: 0.04, run: 0.15 };

/** Seconds a sample. */
export interface WrongRate {
  sampleTime: number;
  observed: number;
}

interface Mark {
  seq: number;
  at: number;
}

export function describeRate({ sampleTime, observed }: WrongRate): string {
  const shown = Number(observed.toPrecision(3));
  return `the device samples every ${shown} s, but the model's sampleTime is ${sampleTime} s`;
}

/** Compares the device's count with the clock. It takes two stretches in a row, so that a stall is no wrong rate. */
export class RateWatch {
  wrong?: WrongRate;
  private first?: Mark;
  private mark?: Mark;
  private lastSide = 0;

  constructor(
    private readonly sampleTime: number,
    private readonly notice: (text: string) => void,
  ) {}

  /** The count begins anew, or stands still while the device waits. `at` is in milliseconds. */
  restart(seq: number, at: number): void {
    this.first = this.mark = { seq, at };
    this.lastSide = 0;
  }

  add(seq: number, at: number): void {
    const { first, mark, sampleTime } = this;
    if (!first || !mark) return this.restart(seq, at);
    const samples = samplesBetween(mark.seq, seq);
    if (samples < STRETCH.samples || Math.max(samples * sampleTime, (at - mark.at) / 1000) < STRETCH.seconds) return;
    const now = (this.mark = { seq, at });
    const side = this.sideOf(mark, now, JITTER.stretch);
    const isSteady = side !== 0 && side === this.lastSide && side === this.sideOf(first, now, JITTER.run);
    if (side === 0) this.first = now;
    this.lastSide = side;
    if (!isSteady) return;
    const isNews = !this.wrong;
    this.wrong = { sampleTime, observed: (at - first.at) / 1000 / samplesBetween(first.seq, seq) };
    const mend = "make the two agree, unless it is a simulator in lockstep";
    if (isNews) this.notice(`${describeRate(this.wrong)}, so the predictions are wrong; ${mend}`);
  }

  /** 1 if the device was slow between two marks, −1 if it was fast, and otherwise 0. */
  private sideOf(from: Mark, to: Mark, jitter: number): number {
    const expected = samplesBetween(from.seq, to.seq) * this.sampleTime;
    const excess = (to.at - from.at) / 1000 - expected;
    return Math.abs(excess) > ALLOWED_SHARE * expected + jitter ? Math.sign(excess) : 0;
  }
}
