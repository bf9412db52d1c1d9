// Keeps a page small and drawable whatever the run: diverged, or far from the origin.
import type { Chart, Values } from "./types.js";

/** uPlot has no ticks beyond this. */
const LARGEST_DRAWABLE = 1e30;
const DIGITS = 6;

/** Keeps six digits of the series' variation, which takes more digits where it varies little around a large value. */
function rounded(values: Values): Values {
  const low = values.reduce<number>((least, value) => Math.min(least, value ?? least), Infinity);
  const high = values.reduce<number>((greatest, value) => Math.max(greatest, value ?? greatest), -Infinity);
  const extra = Math.floor(Math.log10(Math.max(Math.abs(low), Math.abs(high)) / (high - low)));
  const digits = DIGITS + (extra > 0 ? Math.min(extra, DIGITS) : 0);
  return values.map((value) => value && Number(value.toPrecision(digits)));
}

export function compact(chart: Chart): Chart {
  const drawable = (value: number | null): number | null =>
    value !== null && Math.abs(value) <= LARGEST_DRAWABLE && (value > 0 || !chart.y.log) ? value : null;
  return {
    ...chart,
    x: { ...chart.x, values: chart.x.values.map((x) => Number(x.toPrecision(12))) },
    series: chart.series.map((series) =>
      Array.isArray(series.values) ? { ...series, values: rounded(series.values.map(drawable)) } : series,
    ),
  };
}
