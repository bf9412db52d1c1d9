// Numbers, names and tables for people to read.

/** A user's text cannot move the cursor or break a line. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, " ");
}

/** `value` to a few significant digits, and to more if that is needed to resolve a `span` far from zero. */
export function formatNumber(value: number, digits = 4, span = 0): string {
  const extra = span > 0 ? Math.max(0, Math.floor(Math.log10(Math.abs(value) / span))) : 0;
  const rounded = Number(value.toPrecision(Math.min(digits + extra, 15)));
  const size = Math.abs(rounded);
  const isAwkward = size !== 0 && (size < 1e-3 || size >= 1e9);
  return isAwkward ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

export function formatMicroseconds(microseconds: number): string {
  if (microseconds >= 1e6) return `${formatNumber(microseconds / 1e6, 3)} s`;
  return microseconds >= 1e3 ? `${formatNumber(microseconds / 1e3, 3)} ms` : `${formatNumber(microseconds, 3)} µs`;
}

/** Indented lines with their columns aligned. */
export function table(rows: string[][]): string[] {
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  return rows.map((row) => `  ${row.map((cell, i) => cell.padEnd(widths[i])).join("  ")}`.trimEnd());
}
