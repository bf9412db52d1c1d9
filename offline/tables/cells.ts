// What one cell holds: nothing, a number in some spelling, a time, or text.

export type DecimalMark = "." | ",";

export const PLAIN_NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
/** What loggers, C, Python and spreadsheets write in place of a value. */
const MISSING = /^(|[-–—?]+|[+-]?(nan|inf|infinity|∞|ovf)|n\/?a|null|none|nat|#[\p{L}/0]+[!?]|#n\/a|#nv)$/iu;
const SWITCHES = new Map(Object.entries({ true: "1", on: "1", false: "0", off: "0" }));
/** Digits with any marks, then an exponent and a unit. */
const SPELT_NUMBER = /^([+-]?[.,]?\d(?:[\d.,]|[ '’]\d{3}(?!\d))*)([ed][+-]?\d+)? ?([\p{L}%°‰][^\s,;]{0,11})?$/iu;
const CLOCK_OR_DATE = /^(\d+:\d\d|\d{1,4}([-/.])\d{1,2}\2\d|\d{1,2}[- ]\p{L}{3,9}[- ,]+\d|\p{L}{3,9} \d{1,2},? \d{4})/u;
const GROUPED = { ".": /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/, ",": /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/ };
/** Nothing longer is a value, and no pattern here is tried on it. */
const LONGEST_VALUE = 64;

export interface SpeltNumber {
  /** With its points and commas as they were written. */
  digits: string;
  exponent: string;
  unit: string;
}

export function isMissing(cell: string): boolean {
  return cell.length <= LONGEST_VALUE && MISSING.test(cell);
}

export function speltNumber(cell: string): SpeltNumber | undefined {
  if (cell.length > LONGEST_VALUE) return undefined;
  const text = SWITCHES.get(cell.toLowerCase()) ?? cell.normalize("NFKC").replaceAll("−", "-");
  const [, digits, exponent = "", unit = ""] = SPELT_NUMBER.exec(text) ?? [];
  return digits ? { digits: digits.replace(/[ '’]/g, ""), exponent: exponent.replace(/d/i, "e"), unit } : undefined;
}

/** NaN if the digits make no sense with this mark. */
export function valueOf({ digits, exponent }: SpeltNumber, mark: DecimalMark): number {
  const grouping = mark === "." ? "," : ".";
  if (digits.includes(grouping) && !GROUPED[grouping].test(digits)) return NaN;
  return Number(digits.replaceAll(grouping, "").replace(",", ".") + exponent);
}

/** The decimal mark that a cell proves. `1,234` proves neither. */
export function markShownBy(cell: string): DecimalMark | undefined {
  const number = speltNumber(cell);
  if (!number) return undefined;
  const possible = ([".", ","] as const).filter((mark) => !Number.isNaN(valueOf(number, mark)));
  return possible.length === 1 ? possible[0] : undefined;
}

export function isClockOrDate(cell: string): boolean {
  return cell.length <= LONGEST_VALUE && CLOCK_OR_DATE.test(cell);
}

export function isValue(cell: string): boolean {
  const number = speltNumber(cell);
  if (number && !(Number.isNaN(valueOf(number, ".")) && Number.isNaN(valueOf(number, ",")))) return true;
  return isClockOrDate(cell);
}

/** Up to `count` items, evenly spread. */
export function sampleOf<Item>(items: readonly Item[], count: number): Item[] {
  const stride = Math.max(1, items.length / count);
  return Array.from({ length: Math.min(count, items.length) }, (_, i) => items[Math.floor(i * stride)]);
}
