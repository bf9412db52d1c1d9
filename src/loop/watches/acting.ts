import type { InputSignal, ModelDescription } from "../../controller/description.js";
import type { Measurement } from "../../links/link.js";
import { samplesBetween } from "../sequence.js";

/** Samples in a row whose reported input is not ours. A short horizon needs fewer. */
const STREAK = { least: 2, most: 10 };
/** A device that waits for a command repeats its measurement. */
const REPEATS = { count: 5, seconds: 1 };
/** How much later than the model's delay a command is looked for. */
const EXTRA_LAG = 3;
/** What printing with two decimals leaves of a value. */
const PRINTED = 0.0051;

/** What a PWM's steps or a short print may do to an input. `peak` stands in for a range that is only nominal. */
function roundingOf({ min, max, minMove, maxMove }: InputSignal, peak: number): number {
  const range = (max ?? Infinity) - (min ?? -Infinity);
  const floor = range < Infinity ? Math.min(0.005 * range, 1) : PRINTED;
  // The next command counts from the reported input, so the two never differ by more than a move.
  const move = Math.min(maxMove || Infinity, -(minMove ?? 0) || Infinity);
  return Math.min(Math.max(floor, Math.min(0.015 * range, 0.05 * peak)), move / 2) + 1e-6 * peak;
}

const show = (values: number[]): string => values.map((value) => Number(value.toPrecision(4))).join(", ");

export function describeDelay(samples: number): string {
  return `the device applies each command with a delay of ${samples}, which is not the model's`;
}

/** Notices that the loop is open: measurements come, but the commands do not act. */
export class ActingWatch {
  /** What shows it, for as long as it lasts. */
  failure?: string;
  /** The samples that commands take to act, if that has been seen to differ from the model's delay. */
  observedDelay?: number;
  private sent: { seq: number; input: number[] }[] = [];
  private readonly peaks: number[];
  private streak?: { from: number; count: number; applied: number[] };
  /** For each delay, the reports in a row that it alone has explained. */
  private readonly evidence: number[];
  private last?: { applied: number[]; isOurs: boolean };
  private repeats = { count: 0, since: 0 };

  constructor(
    private readonly model: ModelDescription,
    private readonly notice: (text: string) => void,
    private readonly advice: () => string | undefined,
  ) {
    this.peaks = model.inputs.map(() => 0);
    this.evidence = Array<number>(model.delay + EXTRA_LAG + 1).fill(0);
  }

  /** The device has restarted, is in manual, or is another controller's. */
  forget(): void {
    this.sent = [];
    this.streak = undefined;
  }

  /** The device says that it takes no commands, so nothing is amiss. */
  excuse(): void {
    this.forget();
    this.failure = undefined;
  }

  /** A new measurement, and the input that has answered it. */
  add({ seq, applied }: Measurement, input: number[]): void {
    const { sent, peaks, model } = this;
    if (this.repeats.count >= REPEATS.count && !this.streak) this.recover(seq);
    this.repeats.count = 0;
    this.repeats.since = performance.now();
    if (!applied) return;
    for (let i = 0; i < peaks.length; i++) peaks[i] = Math.max(peaks[i], Math.abs(input[i]), Math.abs(applied[i]));
    const expected = this.sentFor(seq, model.delay);
    if (expected) this.compare(seq, applied, expected);
    if (sent.push({ seq, input }) > model.delay + EXTRA_LAG + 1) sent.shift();
  }

  repeated(seq: number): void {
    const { sampleTime, delay } = this.model;
    const seconds = (performance.now() - this.repeats.since) / 1000;
    if (++this.repeats.count < REPEATS.count || seconds < Math.max(REPEATS.seconds, (delay + 2) * sampleTime)) return;
    this.fail(`the device keeps repeating sample ${seq}, as if no answer had reached it`);
  }

  /** The command that acted just before sample `seq`, if commands take `lag` samples. */
  private sentFor(seq: number, lag: number): number[] | undefined {
    return this.sent.find((command) => samplesBetween(command.seq, seq) === lag + 1)?.input;
  }

  private isNear(applied: number[], input?: number[]): boolean {
    const { inputs } = this.model;
    return !!input && applied.every((value, i) => Math.abs(value - input[i]) <= roundingOf(inputs[i], this.peaks[i]));
  }

  private compare(seq: number, applied: number[], expected: number[]): void {
    const { delay, horizon } = this.model;
    const needed = Math.min(Math.max(horizon - delay - 2, STREAK.least), STREAK.most);
    const isOurs = this.isNear(applied, expected);
    const isLate = this.weighLags(seq, applied, isOurs, needed);
    const hasMoved = this.streak?.applied.some((value, i) => value !== applied[i]) ?? true;
    // A command that happens to be where a deaf device has stayed proves nothing.
    if (isOurs || isLate) return void (hasMoved && this.recover(seq));
    const { from = seq - 1, count = 0 } = this.streak ?? {};
    this.streak = { from, count: count + 1, applied };
    if (count + 1 < needed) return;
    const seen = `since sample ${from} the device reports another input (${show(applied)} for our ${show(expected)})`;
    this.fail(`${seen}, and does not say that it is in manual`);
  }

  /** Whether the input is that of the one other delay that has explained every report for a while. */
  private weighLags(seq: number, applied: number[], isOurs: boolean, needed: number): boolean {
    const { evidence, last } = this;
    // A late step shows as a report that is not ours, and then one that moves.
    const isTelling = last && !(isOurs && last.isOurs) && last.applied.some((value, i) => value !== applied[i]);
    this.last = { applied, isOurs };
    for (let lag = 0; lag < evidence.length; lag++) {
      if (!this.isNear(applied, this.sentFor(seq, lag))) evidence[lag] = 0;
      else if (isTelling) evidence[lag]++;
    }
    const lag = evidence.findIndex((count) => count >= needed);
    if (lag >= 0 && this.observedDelay === undefined) {
      this.observedDelay = lag;
      this.notice(`${describeDelay(lag)}, so the predictions are wrong; set delay: ${lag} in the model`);
    }
    return evidence.some((count) => count >= STREAK.least);
  }

  private fail(evidence: string): void {
    if (this.failure) return;
    this.failure = [`commands do not act: ${evidence}`, this.advice()].filter(Boolean).join("; ");
    this.notice(this.failure);
  }

  private recover(seq: number): void {
    if (this.failure) this.notice(`sample ${seq}: commands act again`);
    this.failure = this.streak = undefined;
  }
}
