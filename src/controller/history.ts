import type { CompiledContent } from "./compiled.js";
import type { Tap } from "./description.js";

/** Where the past of one entry of [inputs; disturbances] is held: at `start + i` is its value i + 1 samples ago. */
interface Span {
  source: number;
  start: number;
  length: number;
}

export interface HistoryLayout {
  spans: Span[];
  length: number;
  /** The place that each tap reads. */
  tapPlaces: number[];
  /** For each entry of θ's history: its place there, and its place here. */
  thetaPlaces: { at: number; start: number; length: number }[];
}

export function historyLayoutOf({ model, layout }: CompiledContent): HistoryLayout {
  const { taps = [] } = model.plant;
  const { history = [] } = layout;
  const sourceOf = ({ signal, index }: Pick<Tap, "signal" | "index">): number =>
    signal === "input" ? index : model.inputs.length + index;
  const lengths = new Map<number, number>();
  for (const use of [...taps.map((tap) => ({ ...tap, length: tap.lag })), ...history]) {
    lengths.set(sourceOf(use), Math.max(use.length, lengths.get(sourceOf(use)) ?? 0));
  }
  let end = 0;
  const spans = [...lengths]
    .sort(([a], [b]) => a - b)
    .map(([source, length]) => ({ source, start: (end += length) - length, length }));
  const startOf = (use: Pick<Tap, "signal" | "index">): number =>
    spans.find(({ source }) => source === sourceOf(use))!.start;
  return {
    spans,
    length: end,
    tapPlaces: taps.map((tap) => startOf(tap) + tap.lag - 1),
    thetaPlaces: history.map((use) => ({ at: use.at, start: startOf(use), length: use.length })),
  };
}

/** The past inputs and disturbances that dead times still hold. They are known, so they are no part of the estimate. */
export class History {
  readonly values: Float64Array;
  /** What each tap reads now. */
  readonly tapped: Float64Array;

  constructor(private readonly layout: HistoryLayout) {
    this.values = new Float64Array(layout.length);
    this.tapped = new Float64Array(layout.tapPlaces.length);
  }

  /** As if u and d had always acted. */
  fill(u: Float64Array, d: Float64Array): void {
    const { values, layout } = this;
    for (let j = 0; j < layout.spans.length; j++) {
      const { source, start, length } = layout.spans[j];
      for (let i = 0; i < length; i++) values[start + i] = source < u.length ? u[source] : d[source - u.length];
    }
    this.readTaps();
  }

  /** A sample in which u and d acted has gone by. */
  push(u: Float64Array, d: Float64Array): void {
    const { values, layout } = this;
    if (values.length === 0) return;
    // θ takes the whole history at each sample, so a ring would save nothing over this shift.
    values.copyWithin(1, 0);
    for (let j = 0; j < layout.spans.length; j++) {
      const { source, start } = layout.spans[j];
      values[start] = source < u.length ? u[source] : d[source - u.length];
    }
    this.readTaps();
  }

  copyFrom(other: History): void {
    if (this.values.length === 0) return;
    this.values.set(other.values);
    this.readTaps();
  }

  writeTo(theta: Float64Array): void {
    const { values, layout } = this;
    for (let j = 0; j < layout.thetaPlaces.length; j++) {
      const { at, start, length } = layout.thetaPlaces[j];
      for (let i = 0; i < length; i++) theta[at + i] = values[start + i];
    }
  }

  readTaps(): void {
    const { tapped, values, layout } = this;
    for (let j = 0; j < tapped.length; j++) tapped[j] = values[layout.tapPlaces[j]];
  }
}
