// Reading and comparing traces. It does not import vitest, so benchmarks can use it too.
import { parse } from "csv-parse/sync";

/** The rows of a CSV text, keyed by its header. */
export function parseCsv(text: string): Record<string, string>[] {
  return parse(text, { columns: true });
}

/** The columns of a trace whose names start with `prefix`, as a row of numbers for each sample. */
export function columns(rows: Record<string, string>[], prefix: string) {
  const names = Object.keys(rows[0]).filter((name) => name.startsWith(prefix));
  return rows.map((row) => names.map((name) => Number(row[name])));
}

/** The largest difference between two runs, as a share of each signal's peak in the expected one. */
export function errorOfPeak(actual: ArrayLike<number>[], expected: ArrayLike<number>[]) {
  if (actual.length !== expected.length) return Infinity;
  const errors = Array.from(expected[0], (_, i) => {
    const peak = expected.reduce((most, row) => Math.max(most, Math.abs(row[i])), 0);
    return expected.reduce((most, row, k) => Math.max(most, Math.abs(actual[k][i] - row[i])), 0) / (peak || 1);
  });
  return Math.max(...errors);
}
