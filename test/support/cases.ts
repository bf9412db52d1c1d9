import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseCsv, PROJECT } from "./cli.js";

const FOLDER = join(PROJECT, "test/fixtures/cases");

/** Models that come with their exact closed loop. */
export const CASES = readdirSync(FOLDER)
  .filter((file) => file.endsWith(".json"))
  .map((file) => file.replace(/\.json$/, ""));

export const casePath = (name: string) => join(FOLDER, `${name}.json`);

export const readCase = (name: string) => JSON.parse(readFileSync(casePath(name), "utf8"));

/** The columns of a trace whose names start with `prefix`, as a row of numbers for each sample. */
export function columns(rows: Record<string, string>[], prefix: string) {
  const names = Object.keys(rows[0]).filter((name) => name.startsWith(prefix));
  return rows.map((row) => names.map((name) => Number(row[name])));
}

export function exactLoop(name: string) {
  const rows = parseCsv(readFileSync(join(FOLDER, `${name}.csv`), "utf8"));
  return { states: columns(rows, "x."), inputs: columns(rows, "u.") };
}

/** The largest difference between two runs, as a share of each signal's peak in the expected one. */
export function errorOfPeak(actual: ArrayLike<number>[], expected: ArrayLike<number>[]) {
  if (actual.length !== expected.length) return Infinity;
  const errors = Array.from(expected[0], (_, i) => {
    const peak = Math.max(...expected.map((row) => Math.abs(row[i])));
    return Math.max(...expected.map((row, k) => Math.abs(actual[k][i] - row[i]))) / (peak || 1);
  });
  return Math.max(...errors);
}
