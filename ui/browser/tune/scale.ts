// Between a slider's positions and its values.
import type { KnobTitle } from "../../tune/messages.js";

/** A logarithmic slider reaches this many decades each way, in so many steps to a decade. */
const [DECADES, STEPS_A_DECADE] = [3, 10];
const LINEAR_STEPS = 100;

export interface Scale {
  /** Positions run from 0 to this. */
  last: number;
  valueAt(position: number): number;
  positionOf(value: number): number;
}

function logarithmic(typical: number, allowsZero: boolean): Scale {
  const middle = DECADES * STEPS_A_DECADE;
  const exact = (position: number): number => typical * 10 ** ((position - middle) / STEPS_A_DECADE);
  return {
    last: 2 * middle,
    valueAt: (at) => (at === middle ? typical : at === 0 && allowsZero ? 0 : Number(exact(at).toPrecision(2))),
    positionOf: (value) => (value > 0 ? middle + STEPS_A_DECADE * Math.log10(value / typical) : 0),
  };
}

function linear(min: number, max: number, given?: number): Scale {
  const rough = (max - min) / LINEAR_STEPS || 1;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = given ?? power * [5, 2, 1].find((digit) => digit * power <= rough * 1.001)!;
  const first = Math.round(min / step);
  return {
    last: Math.round(max / step) - first,
    valueAt: (position) => Number(((first + position) * step).toPrecision(12)),
    positionOf: (value) => value / step - first,
  };
}

/** One that takes in this value. */
export function scaleFor(scale: KnobTitle["scale"], value: number | null): Scale {
  if ("typical" in scale) {
    const isNear = !value || value < 0 || Math.abs(Math.log10(value / scale.typical)) <= DECADES;
    return logarithmic(isNear ? scale.typical : value, scale.allowsZero);
  }
  const [at, reach] = [value ?? scale.max ?? 0, Math.abs(value ?? 0) || 1];
  const { min = at - reach, max = at + reach, step } = scale;
  return linear(Math.min(min, at), Math.max(max, at), step);
}
