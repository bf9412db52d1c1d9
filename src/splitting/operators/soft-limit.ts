// The paper's h(x, l, u, s) = s · (distance of x from [l, u]), summed over the entries, its two special cases, and
// the same with the distance squared.
import { InputError } from "../../errors.js";
import type { ConvexFunction } from "../convex-function.js";
import { checkValues, commonSize, entryOf, lengthOf, NONNEGATIVE, type Vector } from "../linear.js";

function checkLimits(lower: number | Vector, upper: number | Vector, size: number | undefined): void {
  for (let i = 0; i < (size ?? 1); i++) {
    const [low, high] = [entryOf(lower, i), entryOf(upper, i)];
    if (low <= high && low < Infinity && high > -Infinity) continue;
    throw new InputError(`no number lies between lower[${i}] = ${low} and upper[${i}] = ${high}`);
  }
}

/** Each argument is one number for all entries, or one for each. A limit may be infinite. */
export function softLimit(lower: number | Vector, upper: number | Vector, slope: number | Vector): ConvexFunction {
  const size = commonSize({ lower: lengthOf(lower), upper: lengthOf(upper), slope: lengthOf(slope) });
  checkValues("slope", slope, NONNEGATIVE);
  checkLimits(lower, upper, size);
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

/** Σ ½ stiffness_i × (distance of x_i from its limits)². An infinite stiffness is a hard limit. */
export function squaredLimit(
  lower: number | Vector,
  upper: number | Vector,
  stiffness: number | Vector,
): ConvexFunction {
  const size = commonSize({ lower: lengthOf(lower), upper: lengthOf(upper), stiffness: lengthOf(stiffness) });
  checkValues("stiffness", stiffness, NONNEGATIVE);
  checkLimits(lower, upper, size);
  return {
    size,
    // Divide the distance from the interval by 1 + step × stiffness.
    prox: (steps) => (v) =>
      steps.map((step, i) => {
        const nearest = Math.min(Math.max(v[i], entryOf(lower, i)), entryOf(upper, i));
        return nearest + (v[i] - nearest) / (1 + step * entryOf(stiffness, i));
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
