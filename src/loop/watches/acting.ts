import type { ModelDescription } from "../../controller/description.js";
import type { Measurement } from "../../links/link.js";
import { samplesBetween } from "../sequence.js";
import { Actuator, shown } from "./actuator.js";

/** Reports in a row that are not ours. A short horizon needs fewer, as do reports with gaps, and a whole run. */
const STREAK = { least: 2, most: 10, overHorizon: 4, wholeRun: 5, stuck: 3 };
/** With no such streak, this many of the last so many reports are too many to be a lost command now and then. */
const PATCHY = { strays: 12, reports: 30 };
/** A device that waits for a command repeats its measurement. */
const REPEATS = { count: 5, seconds: 1 };
/** How much later than the model's delay a command is looked for. */
const EXTRA_LAG = 3;

interface Streak {
  from: number;
  count: number;
  first: number[];
  applied: number[];
  expected: number[];
  /** The inputs that were not ours in the last of these reports. */
  off: number[];
}

const show = (values: number[]): string => values.map(shown).join(", ");

export function describeDelay(samples: number): string {
  return `the device applies each command with a delay of ${samples}, which is not the model's`;
}

/** Notices that the loop is open: measurements come, but the commands do not act. */
export class ActingWatch {
  /** What shows it, for as long as it lasts. */
  failure?: string;
  /** What showed that many commands do not act, though some do. */
  patchy?: string;
  /** The samples that commands take to act, if that has been seen to differ from the model's delay. */
  observedDelay?: number;
  private sent: { seq: number; plan: number[][] }[] = [];
  private readonly actuators: Actuator[];
  private streak?: Streak;
  private reports = 0;
  /** Which of the recent reports were not ours. */
  private strays: number[] = [];
  /** For each delay, the reports in a row that it alone has explained. */
  private readonly evidence: number[];
  private last?: { applied: number[]; isOurs: boolean };
  private repeats = { count: 0, since: 0 };

  constructor(
    private readonly model: ModelDescription,
    private readonly notice: (text: string) => void,
    private readonly advice: () => string | undefined,
  ) {
    this.actuators = model.inputs.map((signal) => new Actuator(signal));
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

  /** The reported input with our command in place of each value that is only its rounding, if there is such a value. */
  unrounded({ seq, applied, manual }: Measurement): number[] | undefined {
    const command = this.sentFor(seq, this.model.delay);
    if (!applied || !command || manual) return undefined;
    const isRounded = (i: number): boolean =>
      this.actuators[i].rounds && applied[i] !== command[i] && this.actuators[i].explains(applied[i], command[i]);
    if (!applied.some((_, i) => isRounded(i))) return undefined;
    return applied.map((value, i) => (isRounded(i) ? command[i] : value));
  }

  /** A new measurement, and the plan that has answered it. */
  add({ seq, applied }: Measurement, plan: number[][]): void {
    const { sent, model } = this;
    if (this.repeats.count >= REPEATS.count && !this.streak) this.recover(seq);
    this.repeats.count = 0;
    this.repeats.since = performance.now();
    if (!applied) return;
    const command = this.sentFor(seq, model.delay);
    this.actuators.forEach((actuator, i) => actuator.add(applied[i], command?.[i]));
    const expected = command ?? this.playedBefore(seq, applied);
    if (expected) this.compare(seq, applied, expected);
    if (sent.push({ seq, plan }) > model.delay + EXTRA_LAG + 1) sent.shift();
  }

  repeated(seq: number): void {
    const { sampleTime, delay } = this.model;
    const seconds = (performance.now() - this.repeats.since) / 1000;
    if (++this.repeats.count < REPEATS.count || seconds < Math.max(REPEATS.seconds, (delay + 2) * sampleTime)) return;
    this.fail(`the device keeps repeating sample ${seq}, as if no answer had reached it`);
  }

  /** A run may be too short for the usual streak, and yet have had no command act. */
  end(): void {
    const { streak } = this;
    if (streak?.count === this.reports && streak.count >= STREAK.wholeRun) this.failFor(streak);
  }

  /** The command that acted just before sample `seq`, if commands take `lag` samples. */
  private sentFor(seq: number, lag: number): number[] | undefined {
    return this.sent.find((command) => samplesBetween(command.seq, seq) === lag + 1)?.plan[0];
  }

  /** After a gap, the device has held its last command, or is somewhere in that command's plan. */
  private playedBefore(seq: number, applied: number[]): number[] | undefined {
    const ageOf = (command: { seq: number }): number => samplesBetween(command.seq, seq) - 1 - this.model.delay;
    const last = this.sent.findLast((command) => ageOf(command) > 0);
    if (!last || ageOf(last) >= last.plan.length) return undefined;
    return this.isNear(applied, last.plan[0]) ? last.plan[0] : last.plan[ageOf(last)];
  }

  private isNear(applied: number[], input?: number[]): boolean {
    return !!input && this.actuators.every((actuator, i) => actuator.explains(applied[i], input[i]));
  }

  private compare(seq: number, applied: number[], expected: number[]): void {
    const { delay, horizon } = this.model;
    const needed = Math.min(Math.max(horizon - delay - 2, STREAK.least), STREAK.most);
    const before = this.streak;
    // An input that has stayed put through commands that were well off no longer passes for a rounded one.
    const isStuck = (i: number): boolean =>
      !!before && before.count >= STREAK.stuck && before.off.includes(i) && applied[i] === before.applied[i];
    const off = [...applied.keys()].filter((i) =>
      isStuck(i) && !this.actuators[i].isLimit(expected[i])
        ? applied[i] !== expected[i]
        : !this.actuators[i].explains(applied[i], expected[i]),
    );
    const isLate = this.weighLags(seq, applied, this.isNear(applied, expected), needed);
    this.reports++;
    if (off.length === 0 || isLate) {
      // A command that happens to be where a deaf device has stayed proves nothing.
      if (before?.off.some((i) => applied[i] !== before.applied[i]) ?? true) this.recover(seq);
      return;
    }
    const { from = seq - 1, count = 0, first = applied } = before ?? {};
    const streak = (this.streak = { from, count: count + 1, first, applied, expected, off });
    const spansHorizon = streak.count >= STREAK.overHorizon && samplesBetween(from, seq) >= horizon;
    if (streak.count >= needed || spansHorizon) this.failFor(streak);
    else this.strays = [...this.strays.filter((at) => at > this.reports - PATCHY.reports), this.reports];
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

  private failFor({ from, first, applied, expected, off: [i] }: Streak): void {
    const seen = `since sample ${from} the device reports another input (${show(applied)} for our ${show(expected)})`;
    const shortfall = this.actuators[i].shortfall(first[i], applied[i], expected[i]);
    this.fail(`${seen}, and does not say that it is in manual`, shortfall);
  }

  private fail(evidence: string, shortfall?: string): void {
    this.strays = [];
    if (this.failure) return;
    this.failure = this.advise(`commands do not act: ${evidence}`, shortfall);
  }

  private recover(seq: number): void {
    if (this.failure) this.notice(`sample ${seq}: commands act again`);
    this.failure = this.streak = undefined;
    if (this.patchy || this.strays.length < PATCHY.strays) return;
    this.patchy = `${this.strays.length} of the ${PATCHY.reports} commands before sample ${seq} did not act`;
    this.advise(`the loop is only partly closed: ${this.patchy}`);
  }

  private advise(...parts: (string | undefined)[]): string {
    const text = [...parts, this.advice()].filter(Boolean).join("; ");
    this.notice(text);
    return text;
  }
}
