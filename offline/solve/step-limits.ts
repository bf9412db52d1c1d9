import type { Problem } from "./problem.js";
import type { Reduction } from "./reduction.js";
import { ROUNDING } from "./residuals.js";

/** What the rounds of one solve share. */
export interface Setting {
  problem: Problem;
  reduction: Reduction;
  /** The size of x that rounding and certificates are judged against. */
  reach: number;
  /** How far each row's limits have been moved apart, to settle a conflict too small to matter, and the most they may be. */
  widening: Float64Array;
  mostWidening: Float64Array;
}

export interface StepLimits {
  l: Float64Array;
  u: Float64Array;
}

/** The limits on A·d. A free row may pass its own by a rounding error, or the rounding of x would be a conflict. */
export function stepLimits(
  { problem, widening }: Setting,
  centre: Float64Array,
  held: Float64Array,
  looseness: Float64Array,
): StepLimits {
  const [l, u] = [problem.l.slice(), problem.u.slice()];
  held.forEach((multiplier, i) => {
    const value = problem.A.rowTimes(i, centre);
    const margin = widening[i] + (multiplier === 0 ? ROUNDING * value.size + looseness[i] : 0);
    [l[i], u[i]] = [value.distanceTo(l[i]) - margin, value.distanceTo(u[i]) + margin];
    if (multiplier !== 0) l[i] = u[i] = multiplier > 0 ? u[i] : l[i];
  });
  return { l, u };
}
