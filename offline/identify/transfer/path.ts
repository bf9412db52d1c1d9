// One drive's effect on one output: (gain + lead·s) exp(−deadTime·s) / (1 + a₁s + a₂s²), perhaps over s.
// Time is in samples, and the path is sampled exactly, with any fraction of a sample in its dead time.
import { TINY } from "../numerics/signals.js";

export interface Shape {
  lags: 0 | 1 | 2;
  integrates: boolean;
  hasLead: boolean;
}

export const LAG: Shape = { lags: 1, integrates: false, hasLead: false };
export const TWO_LAGS: Shape = { ...LAG, lags: 2 };
export const TWO_LAGS_AND_LEAD: Shape = { ...TWO_LAGS, hasLead: true };
export const INTEGRATOR: Shape = { lags: 0, integrates: true, hasLead: false };
export const LAGGED_INTEGRATOR: Shape = { ...INTEGRATOR, lags: 1 };
export const INTEGRATOR_AND_LEAD: Shape = { ...LAGGED_INTEGRATOR, hasLead: true };

export interface Path {
  shape: Shape;
  /** gain, deadTime, then as the shape has them: log a₁, log(a₂/a₁²), lead. */
  parameters: number[];
}

export interface Terms {
  gain: number;
  deadTime: number;
  a1: number;
  a2: number;
  lead: number;
}

/** y(k) = Σ b[i] u(k − delay − 1 − i) − f[0] y(k − 1) − f[1] y(k − 2). */
export interface Filter {
  delay: number;
  b: number[];
  f: number[];
}

export const DEAD_TIME = 1;
/** A shorter lag is over within a sample. */
const SHORTEST_LAG = 0.1;
/** a₂/a₁² is 1/4ζ², so this allows a damping ζ from 0.005 to 50. */
const WIDEST_RATIO = 1e4;
const EQUAL_LAGS = 0.25 - 1e-9;
const DIFFERENCE_STEP = 1e-4;

export function pathOf(shape: Shape, { gain, deadTime, a1, a2, lead }: Terms): Path {
  const lags = [Math.log(a1), Math.log(a2 / a1 ** 2)].slice(0, shape.lags);
  return { shape, parameters: [gain, deadTime, ...lags, ...(shape.hasLead ? [lead] : [])] };
}

export function termsOf({ shape, parameters }: Path): Terms {
  const a1 = shape.lags > 0 ? Math.exp(parameters[2]) : 0;
  const a2 = shape.lags > 1 ? Math.exp(parameters[3]) * a1 ** 2 : 0;
  return { gain: parameters[0], deadTime: parameters[1], a1, a2, lead: shape.hasLead ? parameters.at(-1)! : 0 };
}

/** What a path may be. */
export interface Limits {
  deadTime: [number, number];
  /** Of its lags together. */
  longestLag: number;
  mayRing: boolean;
}

/** The lower and the upper bounds of a shape's parameters. */
export function boundsOf(shape: Shape, { deadTime, longestLag, mayRing }: Limits): [number[], number[]] {
  const lags = [
    [SHORTEST_LAG, longestLag],
    [1 / WIDEST_RATIO, mayRing ? WIDEST_RATIO : EQUAL_LAGS],
  ];
  const any = [-Infinity, Infinity];
  const logs = lags.slice(0, shape.lags).map((range) => range.map(Math.log));
  const ranges = [any, deadTime, ...logs, ...(shape.hasLead ? [any] : [])];
  return [ranges.map(([low]) => low), ranges.map(([, high]) => high)];
}

/** The time in which the slowest of the lags falls by e. */
export function slowestLag({ a1, a2 }: Terms): number {
  return a1 ** 2 >= 4 * a2 ? (a1 + Math.sqrt(a1 ** 2 - 4 * a2)) / 2 : (2 * a2) / a1;
}

/** In radians a sample; 0 if the path does not ring. */
export function ringing({ a1, a2 }: Terms): number {
  return a1 ** 2 < 4 * a2 ? Math.sqrt(4 * a2 - a1 ** 2) / (2 * a2) : 0;
}

/** exp(−σt) cosh qt and exp(−σt) sinh(qt)/q, for the poles −σ ± q of two lags. */
function modes(terms: Terms, t: number): [number, number] {
  const sigma = terms.a1 / (2 * terms.a2);
  const omega = ringing(terms);
  if (omega > 0)
    return [Math.exp(-sigma * t) * Math.cos(omega * t), (Math.exp(-sigma * t) * Math.sin(omega * t)) / omega];
  const gap = Math.sqrt(Math.max(0, terms.a1 ** 2 - 4 * terms.a2)) / terms.a2;
  const [slow, apart] = [Math.exp(-t / slowestLag(terms)), -Math.expm1(-gap * t)];
  return [slow * (1 - apart / 2), slow * (gap > 0 ? apart / gap : t)];
}

/** The response to a unit step, `t` after the dead time has passed. */
export function stepResponse({ lags, integrates }: Shape, terms: Terms, t: number): number {
  const { gain, lead, a1, a2 } = terms;
  if (lags === 2) {
    const [even, odd] = modes(terms, t);
    return gain * (1 - even - (a1 / (2 * a2)) * odd) + (lead * odd) / a2;
  }
  const risen = lags === 1 ? -Math.expm1(-t / a1) : 1;
  return integrates ? gain * (t - a1 * risen) + lead * risen : gain * risen;
}

export function filterOf(path: Path, delay = Math.floor(path.parameters[DEAD_TIME])): Filter {
  const { shape } = path;
  const terms = termsOf(path);
  const pole = shape.lags === 1 ? Math.exp(-1 / terms.a1) : 0;
  const one = shape.integrates ? 1 : 0;
  const f = shape.lags === 2 ? [-2 * modes(terms, 1)[0], Math.exp(-terms.a1 / terms.a2)] : [-pole - one, pole * one];
  const [h1, h2, h3] = [1, 2, 3].map((k) => stepResponse(shape, terms, k + delay - terms.deadTime));
  const [g1, g2, g3] = [h1, h2 - h1, h3 - h2];
  return { delay, f, b: [g1, g2 + f[0] * g1, g3 + f[0] * g2 + f[1] * g1] };
}

/** How the filter's coefficients change with each of the path's parameters. */
export function filterSlopes({ shape, parameters }: Path): Filter[] {
  const delay = Math.floor(parameters[DEAD_TIME]);
  return parameters.map((value, i) => {
    const at = (step: number): Filter => filterOf({ shape, parameters: parameters.with(i, value + step) }, delay);
    // The step response's formula does not hold before the dead time has passed.
    const back = i === DEAD_TIME ? Math.min(DIFFERENCE_STEP, 1 + delay - value) : DIFFERENCE_STEP;
    const [high, low] = [at(back), at(-DIFFERENCE_STEP)];
    const slope = (key: "b" | "f"): number[] => high[key].map((v, k) => (v - low[key][k]) / (back + DIFFERENCE_STEP));
    return { delay, b: slope("b"), f: slope("f") };
  });
}

/** The filter's output from rest, for the input `drive` + `level`. */
export function simulate(
  { delay, b, f }: Filter,
  drive: Float64Array,
  level: number,
  output: Float64Array,
): Float64Array {
  const [b1, b2, b3] = b;
  const [f1, f2] = f;
  const { length } = output;
  const shift = level + TINY;
  output.fill(0, 0, delay + 1);
  for (let k = delay + 1, u2 = 0, u3 = 0, y1 = 0, y2 = 0; k < length; k++) {
    const u1 = drive[k - delay - 1] + shift;
    const y = b1 * u1 + b2 * u2 + b3 * u3 - f2 * y2 - f1 * y1;
    output[k] = y;
    u3 = u2;
    u2 = u1;
    y2 = y1;
    y1 = y;
  }
  return output;
}
