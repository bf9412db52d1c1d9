// One signal's chart, gathered row by row.
import type { Reading } from "../../src/plant/courses.js";
import type { TraceRow } from "../../src/plant/trace.js";
import { formatNumber, withUnit } from "./format.js";
import type { Signal, Steering } from "./signals.js";
import { Thinned } from "./thinned.js";
import type { Chart, Series, Values } from "./types.js";

/** A signal that passes its limit by less than this share of its range is on the limit. */
const ROUNDING = 1e-6;

const unknown: Reading = () => NaN;

export class SignalChart {
  private readonly readings: Reading[];
  private readonly sample: Float64Array;
  readonly points: Thinned;
  private worst = 0;
  private low = Infinity;
  private high = -Infinity;

  constructor(
    readonly signal: Signal,
    capacity: number,
  ) {
    const { value, min, max, measured = unknown, estimate = unknown, references } = signal;
    this.readings = [value, min, max, measured, estimate, ...references.map(({ read }) => read)];
    this.sample = new Float64Array(this.readings.length);
    this.points = new Thinned(this.readings.length, capacity);
  }

  add(time: number, row: TraceRow): void {
    const { sample, readings } = this;
    for (let i = 0; i < sample.length; i++) sample[i] = readings[i](row);
    this.points.add(time, sample);
    const [value, excess] = [sample[0], this.signal.excess(row, sample[0])];
    if (!Number.isFinite(value)) return;
    [this.low, this.high] = [Math.min(this.low, value), Math.max(this.high, value)];
    if (excess > this.worst) this.worst = excess;
  }

  /** How far the signal went beyond its limits, or 0. */
  get excess(): number {
    const { worst, low, high } = this;
    return worst > ROUNDING * Math.max(high - low, ROUNDING * Math.abs(high)) ? worst : 0;
  }

  /** Undefined where there is nothing worth drawing. */
  chart(timeLabel: string, set: Steering): Chart | undefined {
    const { signal, held, onlyIfLimited } = this.signal;
    const { x, columns } = this.points.read();
    const [values, lowest, highest, measured, estimate, ...references] = columns;
    const [min, max] = [lowest, highest].map(levelOrCourse);
    if (onlyIfLimited && min === null && max === null) return undefined;
    const ifDifferent = (other: Values): Values | null =>
      other.some((value, i) => value !== null && value !== values[i]) ? other : null;
    // A line needs two neighbours, and a slow sensor's readings have none.
    const isSparse =
      values.some((value) => value !== null) &&
      values.every((value, i) => value === null || (i > 0 ? values[i - 1] : null) === null);
    const reference = references[this.signal.references.findIndex(({ suits }) => suits(set))];
    const candidates: (Omit<Series, "values"> & { values?: Values | number | null })[] = [
      { label: "min", values: min, colour: "limit", dashed: true, ...(Array.isArray(min) && { shape: "steps" }) },
      { label: "max", values: max, colour: "limit", dashed: true, ...(Array.isArray(max) && { shape: "steps" }) },
      { label: "reference", values: reference, colour: "reference", dashed: true, shape: "steps" },
      { label: "measured", values: ifDifferent(measured), colour: 7, shape: "dots" },
      { label: "estimate", values: ifDifferent(estimate), colour: 1 },
      { label: signal.name, values, colour: held ? 2 : 0, shape: isSparse ? "dots" : held ? "steps" : "line" },
    ];
    const series = candidates.filter((candidate): candidate is Series =>
      Array.isArray(candidate.values) ? candidate.values.some((v) => v !== null) : typeof candidate.values === "number",
    );
    const axes = { x: { label: timeLabel, values: x }, y: { label: withUnit(signal.name, signal.unit) } };
    return { title: signal.name, note: this.note(min, max), ...axes, series };
  }

  private note(...limits: (Values | number | null)[]): string | undefined {
    if (limits.every((limit) => limit === null)) return undefined;
    const [min, max] = limits.map((limit) => (typeof limit === "number" ? formatNumber(limit, 9) : ""));
    const fixed = min && max ? `limits ${min} to ${max}` : min ? `lower limit ${min}` : `upper limit ${max}`;
    const { soft, softSquared } = this.signal.signal;
    const broken = this.excess ? `, exceeded by ${formatNumber(this.excess)}` : "";
    return `${(soft ?? softSquared) ? "soft " : ""}${limits.some(Array.isArray) ? "limits that vary" : fixed}${broken}`;
  }
}

/** A limit that never changed is one number, or null for none. */
function levelOrCourse(values: Values): Values | number | null {
  return values.every((value) => value === values[0]) ? values[0] : values;
}
