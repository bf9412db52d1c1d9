// Keeps a page small and drawable whatever the run: long, diverged, or far from the origin.
import type { Chart, Values } from "./types.js";

/** A chart with more points than this is thinned. */
export const MOST_POINTS = 20_000;
const STRETCHES = 2_500;
/** uPlot has no ticks beyond this. */
const LARGEST_DRAWABLE = 1e30;
const DIGITS = 6;

/** The places of the least and the greatest value, or none if there are only gaps. */
export function extremes(values: Values, from = 0, to = values.length): number[] {
  let [lowest, highest, least, greatest] = [-1, -1, Infinity, -Infinity];
  for (let i = from; i < to; i++) {
    const value = values[i] ?? NaN;
    if (value < least) [lowest, least] = [i, value];
    if (value > greatest) [highest, greatest] = [i, value];
  }
  return lowest < 0 || highest < 0 ? [] : [lowest, highest];
}

/** Each stretch keeps its start and every series' peaks, so no spike is lost. */
function keptPlaces(length: number, columns: Values[]): number[] {
  if (length <= MOST_POINTS) return Array.from({ length }, (_, i) => i);
  const stretch = Math.ceil(length / STRETCHES);
  const kept = new Set([length - 1]);
  for (let from = 0; from < length; from += stretch) {
    kept.add(from);
    for (const values of columns) extremes(values, from, Math.min(from + stretch, length)).forEach((i) => kept.add(i));
  }
  return [...kept].sort((a, b) => a - b);
}

/** Keeps six digits of the series' variation, which takes more digits where it varies little around a large value. */
function rounded(values: Values): Values {
  const [low = 0, high = 0] = extremes(values).map((i) => values[i] ?? 0);
  const extra = Math.floor(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low)));
  const digits = DIGITS + (extra > 0 ? Math.min(extra, DIGITS) : 0);
  return values.map((value) => value && Number(value.toPrecision(digits)));
}

export function compact(chart: Chart): Chart {
  const drawable = (value: number | null): number | null =>
    value !== null && Math.abs(value) <= LARGEST_DRAWABLE && (value > 0 || !chart.y.log) ? value : null;
  const columns = chart.series.map(({ values }) => (Array.isArray(values) ? values.map(drawable) : []));
  const kept = keptPlaces(chart.x.values.length, columns);
  return {
    ...chart,
    x: { ...chart.x, values: kept.map((i) => Number(chart.x.values[i].toPrecision(12))) },
    series: chart.series.map((series, index) =>
      Array.isArray(series.values) ? { ...series, values: rounded(kept.map((i) => columns[index][i])) } : series,
    ),
  };
}
