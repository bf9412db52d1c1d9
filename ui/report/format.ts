import { formatNumber } from "./browser.js";

export { formatNumber };

export function withUnit(label: string, unit: string): string {
  return unit ? `${label} (${unit})` : label;
}

/** The unit in which a run's times read best. */
export function timeUnitOf(sampleTime: number): { name: string; seconds: number } {
  if (sampleTime >= 300) return { name: "h", seconds: 3600 };
  return sampleTime >= 30 ? { name: "min", seconds: 60 } : { name: "s", seconds: 1 };
}

export function formatDuration(seconds: number): string {
  if (seconds < 1e-3) return `${formatNumber(seconds * 1e6)} µs`;
  return seconds < 1 ? `${formatNumber(seconds * 1e3)} ms` : `${formatNumber(seconds)} s`;
}
