// The paper's h(x, l, u, s) = s · (distance of x from [l, u]), summed over the entries, and its two special cases.
import { InputError } from "../../errors.js";
import type { ConvexFunction } from "../convex-function.js";
import { checkValues, commonSize, entryOf, lengthOf, NONNEGATIVE, type Vector } from "../linear.js";

/** Each argument is one number for all entries, or one for each. A limit may be infinite. */
export function softLimit(lower: number | Vector, upper: number | Vector, slope: number | Vector): ConvexFunction {
  const size = commonSize({ lower: lengthOf(lower), upper: lengthOf(upper), slope: lengthOf(slope) });
  checkValues("slope", slope, NONNEGATIVE);
  for (let i = 0; i < (size ?? 1); i++) {
    const [low, high] = [entryOf(lower, i), entryOf(upper, i)];
    if (low <= high && low < Infinity && high > -Infinity) continue;
    throw new InputError(`no number lies between lower[${i}] = ${low} and upper[${i}] = ${high}`);
  }
  return {
    size,
    // Move toward the interval, by no more than step × slope.
    prox: (steps) => (v) =>
      steps.map((step, i) => {
        const nearest = Math.min(Math.max(v[i], entryOf(lower, i)), entryOf(upper, i));
        const reach = step * entryOf(slope, i);
        return Math.min(Math.max(nearest, v[i] - reach), v[i] + reach);
      }),
  };
}

/** The indicator of lower ≤ x ≤ upper: a limit that is infinitely steep. */
export function box(lower: number | Vector, upper: number | Vector): ConvexFunction {
  return softLimit(lower, upper, Infinity);
}

/** Σ weights_i |x_i|: a soft limit around zero. */
export function weightedL1(weights: number | Vector): ConvexFunction {
  checkValues("weights", weights, NONNEGATIVE);
  return softLimit(0, 0, weights);
}
