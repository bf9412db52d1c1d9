import { formatNumber } from "./browser.js";

export { formatNumber };

export function withUnit(label: string, unit: string): string {
  return unit ? `${label} (${unit})` : label;
}

export function formatDuration(seconds: number): string {
  if (seconds < 1e-3) return `${formatNumber(seconds * 1e6)} µs`;
  return seconds < 1 ? `${formatNumber(seconds * 1e3)} ms` : `${formatNumber(seconds)} s`;
}
