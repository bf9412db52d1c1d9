// A table's column of times, in seconds.
import { InputError } from "../../src/errors.js";
import { isClockOrDate, isMissing } from "./cells.js";
import { parseStamp, secondsOfStamps, type Stamp } from "./dates.js";
import type { Table } from "./table.js";

const UNITS: [RegExp, number][] = [
  [/^(ns|nanos(ec(ond)?s?)?)$/, 1e-9],
  [/^([uµμ]s(ec)?|micros(ec(ond)?s?)?)$/, 1e-6],
  [/^(ms(ecs?)?|millis(ec(ond)?s?)?)$/, 1e-3],
  [/^(s|se[ck]s?|seconds?)$/, 1],
  [/^(min(ute)?s?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, 86_400],
];
const TIME_WORD = /^(t|(date|elapsed|run|sim)?time(stamp)?s?|stamp|date|clock|elapsed|zeit|uhrzeit|temps|tiempo|tid)$/;
/** The years 1982 to 2091, as a spreadsheet counts days. */
const SERIAL_DAYS = [30_000, 70_000];

function wordsOf(name: string): string[] {
  return name
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .toLowerCase()
    .split(/[^\p{L}\d]+/u)
    .filter(Boolean);
}

/** Seconds in a unit of time, or undefined if it is not one. */
function secondsIn(unit: string): number | undefined {
  return UNITS.find(([pattern]) => pattern.test(unit.toLowerCase()))?.[1];
}

function holdsStamps(table: Table, column: number): boolean {
  return isClockOrDate(table.cells(column).find((cell) => !isMissing(cell)) ?? "");
}

/** The column that is named as a time, or holds clock times, among those not `taken`. */
export function findTimeColumn(table: Table, taken: number[] = []): number | undefined {
  const free = table.columns.map((_, i) => i).filter((i) => !taken.includes(i));
  const isNamed = (i: number): boolean => {
    const [first = "", ...rest] = wordsOf(table.columns[i].name);
    const { unit } = table.columns[i];
    // A capital T is more often a temperature.
    if (first === "t" && (unit ? !secondsIn(unit) : table.columns[i].name === "T")) return false;
    const isTime = TIME_WORD.test(first) || (first.length > 3 && secondsIn(first) !== undefined);
    return isTime && rest.every((word) => word === "in" || secondsIn(word) || TIME_WORD.test(word));
  };
  return free.find(isNamed) ?? free.find((i) => holdsStamps(table, i));
}

function stampsOf(table: Table, column: number): (Stamp | undefined)[] {
  return table.cells(column).map((cell, row) => {
    if (isMissing(cell)) return undefined;
    const stamp = isClockOrDate(cell) && parseStamp(cell);
    if (!stamp) throw table.badCell(row, column, "is not a time such as 2024-01-31 14:05:09");
    return stamp;
  });
}

/** A date and a clock time may stand in columns side by side. */
function wholeStamps(table: Table, column: number): (Stamp | undefined)[] {
  const stamps = stampsOf(table, column);
  const { days, clock } = stamps.find(Boolean)!;
  const other = days ? column + 1 : column - 1;
  if ((days && clock !== undefined) || !table.columns[other] || !holdsStamps(table, other)) return stamps;
  const [dates, clocks] = days ? [stamps, stampsOf(table, other)] : [stampsOf(table, other), stamps];
  return clocks.map((stamp, row) => stamp && { ...stamp, days: dates[row]?.days });
}

function secondsOfClocks(table: Table, column: number, unit: string): Float64Array {
  const stamps = wholeStamps(table, column);
  const seconds = secondsOfStamps(stamps);
  const label = `${table.source}: ${table.label(column)}`;
  if (!seconds)
    throw new InputError(`${label} has the day first in some dates and the month in others: use 2024-01-31`);
  if (!stamps.every((stamp) => !stamp || (stamp.isShort && !stamp.days))) return seconds;
  if (/^(h+:mm?|h|hours?)$/i.test(unit)) return seconds;
  if (/^(m+:ss?|min(ute)?s?)$/i.test(unit)) return seconds.map((time) => time / 60);
  throw new InputError(`${label} may be hours and minutes, or minutes and seconds: give --time-unit h or min`);
}

/** With no unit, numbers are seconds, unless their size shows them to be a computer's or a spreadsheet's dates. */
function unitBySize(values: Float64Array): number {
  const known = values.filter(Number.isFinite);
  const [first, step] = [known[0], Math.abs(known[known.length - 1] - known[0]) / (known.length - 1)];
  if (first > 1e11) return first > 1e17 ? 1e-9 : first > 1e14 ? 1e-6 : 1e-3;
  const isRound = (value: number): boolean => Math.abs(value / Number(value.toPrecision(2)) - 1) < 1e-3;
  const isSerial = first > SERIAL_DAYS[0] && first < SERIAL_DAYS[1] && step < 0.5;
  return isSerial && (step < 1e-4 || (isRound(step * 86_400) && !isRound(step))) ? 86_400 : 1;
}

/** Seconds since the first time in the column; NaN where a cell is empty. `unit` overrules the header's. */
export function secondsOf(table: Table, column: number, unit?: string): Float64Array {
  if (holdsStamps(table, column)) return secondsOfClocks(table, column, unit ?? table.columns[column].unit);
  const values = table.numbers(column);
  const stated = unit ?? table.columns[column].unit;
  if (stated && !secondsIn(stated)) {
    const mend = "give --time-unit ms, s, min, h or d";
    throw new InputError(`${table.source}: the unit "${stated}" of ${table.label(column)} is not one of time: ${mend}`);
  }
  const words = wordsOf(table.columns[column].name);
  const scale = secondsIn(stated) ?? words.map(secondsIn).findLast(Boolean) ?? unitBySize(values);
  const first = values.find(Number.isFinite) ?? 0;
  return values.map((value) => (value - first) * scale);
}
