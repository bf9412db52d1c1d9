// Numbers as people read and type them.
import { formatNumber } from "../report/browser.js";

const BRIEF_CHARACTERS = 7;
/** Each with its seconds, and the fewest of it for which it is used. */
const UNITS = [
  [86_400, "d", 5],
  [3600, "h", 2],
  [60, "min", 2],
  [1, "s", 0.1],
  [1e-3, "ms", 1],
  [1e-6, "µs", 1],
] as const;

/** The largest unit of time that suits this many seconds. */
export function timeUnitFor(seconds: number): (typeof UNITS)[number] {
  return UNITS.find(([size, , fewest]) => seconds >= fewest * size) ?? UNITS[seconds ? 5 : 3];
}

export function duration(seconds: number): string {
  const [size, unit] = timeUnitFor(seconds);
  return `${formatNumber(seconds / size)} ${unit}`;
}

/** With as many decimals as show a thousandth of `span`, so that a changing figure keeps its width. */
export function reading(value: number, span: number): string {
  const decimals = Math.max(0, Math.ceil(3 - Math.log10(span || Math.abs(value) || 1)));
  if (decimals > 7 || Math.abs(value) >= 1e9) return formatNumber(value, 4);
  const text = value.toFixed(decimals);
  return Number(text) === 0 ? text.replace("-", "") : text.replace("-", "−");
}

/** For a box in which it can be edited. A `brief` one has only as many digits as fit, so that none is cut off. */
export function editable(value: number | null, isBrief = false): string {
  if (value === null) return "";
  const isPlain = value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e6);
  const spelt = (digits: number): string => {
    const rounded = Number(value.toPrecision(digits));
    return isPlain ? String(rounded) : rounded.toExponential().replace("+", "");
  };
  if (!isBrief) return spelt(12);
  return [7, 6, 5, 4, 3].map(spelt).find(({ length }) => length <= BRIEF_CHARACTERS) ?? spelt(3);
}

/** Nothing is null. A comma is refused, since 1,500 has two readings. */
export function typedNumber(typed: string, mayBeEmpty: boolean): number | null {
  const text = typed.trim().replaceAll("−", "-");
  if (mayBeEmpty && /^(none)?$/i.test(text)) return null;
  if (/^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) && Number.isFinite(Number(text))) return Number(text);
  throw new Error(`${text ? `“${typed}” is not a number. ` : ""}Type one such as 2.5 or 1e-3.`);
}
