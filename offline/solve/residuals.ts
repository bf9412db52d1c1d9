// The optimality conditions and the two certificates, on the scaled problem. Nothing is reported that fails these.
import { dot } from "../../src/splitting/linear.js";
import type { Problem } from "./problem.js";
import type { Scaling } from "./scaling.js";
import { AccurateSum, largestOf } from "./sparse.js";

/** Without a tolerance, a residual must be within the first of these, or within the second share of its terms. */
export const DEFAULT_TOLERANCE = 1e-9;
const DEFAULT_SHARE = 1e-12;
/**
 * Far along an unbounded direction the terms are so large that anything would pass. So the second is capped at this
 * share of what the terms add up to: a row's value, the cost's gradient, or the objective.
 */
const DEFAULT_CAP = 1e-6;
/** The share of its terms that a residual keeps when x and y are right to the last bit or two. */
export const ROUNDING = 2 * Number.EPSILON;

/** How nearly Aᵀy must vanish in a proof of infeasibility, and Pd and the rise of Ad in a proof of unboundedness. */
const INFEASIBLE_RAY = 1e-9;
const UNBOUNDED_RAY = 1e-12;
/** A ray's gain must be this many times what its own error could account for. */
const MARGIN = 100;

export interface Residuals {
  /** How far Ax lies outside [l, u]. */
  primal: number;
  /** |Px + q + Aᵀy|∞. */
  dual: number;
  /** |xᵀPx + qᵀx + uᵀy₊ + lᵀy₋|. */
  gap: number;
}

export interface Assessment {
  objective: number;
  residuals: Residuals;
  /** The largest ratio of a residual to what is allowed of it: at most 1 in an answer. */
  shortfall: number;
  /** Whether every residual is no more than the rounding of its terms. */
  exact: boolean;
  /** The change in the objective that rounding hides. */
  resolution: number;
}

function gradientSums({ P, q, A }: Problem, x: Float64Array, y: Float64Array): AccurateSum[] {
  return Array.from(q, (value, j) => A.transpose.rowTimes(j, y, P.rowTimes(j, x).add(value)));
}

/** Px + q + Aᵀy. */
export function lagrangianGradient(problem: Problem, x: Float64Array, y: Float64Array): Float64Array {
  return Float64Array.from(gradientSums(problem, x, y), (sum) => sum.value);
}

/** The limit that a multiplier of this sign pushes against. */
export function limitOf({ l, u }: Pick<Problem, "l" | "u">, row: number, multiplier: number): number {
  return multiplier > 0 ? u[row] : multiplier < 0 ? l[row] : 0;
}

/** uᵀy₊ + lᵀy₋: the most that yᵀAx can be within the limits. Not finite where y pushes against no limit. */
export function support(limits: Pick<Problem, "l" | "u">, y: Float64Array): AccurateSum {
  return y.reduce((sum, multiplier, i) => sum.add(multiplier, limitOf(limits, i, multiplier)), new AccurateSum());
}

/** The residuals of a scaled point, in the user's units. */
export function assess(
  problem: Problem,
  scaling: Scaling,
  x: Float64Array,
  y: Float64Array,
  tolerance?: number,
): Assessment {
  const { P, q, A, l, u } = problem;
  const Px = P.times(x);
  const slope = Math.max(largestOf(Px), largestOf(q));
  const objective = Px.reduce((sum, value, j) => sum.add(x[j], value / 2).add(x[j], q[j]), new AccurateSum()).value;
  const residuals = { primal: 0, dual: 0, gap: 0 };
  const [worst, largestTerms] = [{ ...residuals }, { ...residuals }];
  let shortfall = 0;
  const note = (kind: keyof Residuals, residual: number, terms: number, total: number, unit: number): void => {
    const most = DEFAULT_CAP * Math.max(1, Math.abs(total) / unit);
    const allowed = tolerance ?? Math.max(DEFAULT_TOLERANCE, Math.min((DEFAULT_SHARE * terms) / unit, most));
    shortfall = Math.max(shortfall, residual / unit / allowed);
    residuals[kind] = Math.max(residuals[kind], residual / unit);
    worst[kind] = Math.max(worst[kind], residual);
    largestTerms[kind] = Math.max(largestTerms[kind], terms);
  };
  // The gap is xᵀ(Px + q + Aᵀy) + Σ y_i (limit_i − (Ax)_i), whose terms are small where those of its definition cancel.
  let [gap, gapTerms] = [0, 0];
  gradientSums(problem, x, y).forEach((sum, j) => {
    note("dual", Math.abs(sum.value), sum.size, slope, scaling.variables[j]);
    gap += x[j] * sum.value;
    gapTerms += Math.abs(x[j]) * sum.size;
  });
  y.forEach((multiplier, i) => {
    if (l[i] === -Infinity && u[i] === Infinity) return;
    const value = A.rowTimes(i, x);
    note("primal", Math.max(value.distanceTo(l[i]), -value.distanceTo(u[i])), value.size, value.value, scaling.rows[i]);
    gap += multiplier * value.distanceTo(limitOf(problem, i, multiplier));
  });
  note("gap", Math.abs(gap), gapTerms, objective, 1);
  const exact = (["primal", "dual", "gap"] as const).every((kind) => worst[kind] <= ROUNDING * largestTerms[kind]);
  return {
    objective,
    residuals,
    shortfall: Number.isNaN(shortfall) ? Infinity : shortfall,
    exact,
    resolution: ROUNDING * gapTerms,
  };
}

/** Aᵀy = 0 and uᵀy₊ + lᵀy₋ < 0, so no x of about the size `reach`, or far beyond it, meets the limits. */
export function provesInfeasible(problem: Problem, y: Float64Array, reach: number): boolean {
  const error = problem.A.transpose.times(y);
  const { value, size } = support(problem, y);
  const doubt = error.reduce((sum, entry) => sum + Math.abs(entry) * reach, Number.EPSILON * size);
  return largestOf(error) <= INFEASIBLE_RAY * largestOf(y) && -value > MARGIN * doubt;
}

/** Pd = 0, qᵀd < 0, and no limit stands in the way of d. */
export function provesUnbounded({ P, q, A, l, u }: Problem, d: Float64Array): boolean {
  const allowed = UNBOUNDED_RAY * largestOf(d);
  if (!(-dot(q, d) > MARGIN * allowed * largestOf(q))) return false;
  if (P.times(d).some((value, j) => Math.abs(value) > allowed * largestOf(P.entries[j].values))) return false;
  return A.times(d).every((rate, i) => Math.abs(rate) <= allowed || !Number.isFinite(limitOf({ l, u }, i, rate)));
}
