// Which of a signal's limits bind, judged from its values.
import type { Cell } from "../../live/messages.js";
import type { Tone } from "../dom.js";

/** A value within this share of its signal's span is on the limit. */
const TOUCHING = 1e-5;

export interface Binding {
  text: string;
  tone: Tone;
}

/** The limit that a value is on or beyond. */
export function reached(value: Cell, min: Cell, max: Cell, span: number): Cell {
  if (value === null) return null;
  if (max !== null && value >= max - TOUCHING * span) return max;
  return min !== null && value <= min + TOUCHING * span ? min : null;
}

/** `what` follows "min" or "max", as in "at max move". */
export function bindingOf(value: Cell, min: Cell, max: Cell, span: number, what = ""): Binding[] {
  const side = (limit: Cell): string => (limit === max ? "max" : "min") + what;
  const now = reached(value, min, max, span);
  if (now !== null && Math.abs(value! - now) > 100 * TOUCHING * span) {
    return [{ text: `${value! > now ? "above" : "below"} ${side(now)}`, tone: "bad" }];
  }
  return now === null ? [] : [{ text: `at ${side(now)}`, tone: "warn" }];
}

/** The first limit that the controller expects to reach. The columns are in the order of a row's. */
export function bindingAhead([values = [], , min, max]: Cell[][], span: number): Binding[] {
  const limits = values.map((value, k) => reached(value, min[k], max[k], span));
  const first = limits.findIndex((limit) => limit !== null);
  return first < 0 ? [] : [{ text: `${limits[first] === max[first] ? "max" : "min"} ahead`, tone: "plain" }];
}
