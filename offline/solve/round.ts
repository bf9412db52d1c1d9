// One round: the exact proximal step from a centre, with its multipliers.
//
// The solver's error is a share of the gradient that it is given. So rows that already carry a multiplier are held on
// their limits, and that multiplier is moved into the gradient, which leaves only the dual residual: each round is then
// also a step of iterative refinement. A row that should not have been held is let go, and the step is taken again.
import { INFEASIBLE, ITERATION_LIMIT, SOLVED } from "../../src/solver/kernel/codes.js";
import { dot } from "../../src/splitting/linear.js";
import { settleConflict, type Conflict } from "./conflicts.js";
import { lagrangianGradient, limitOf, support } from "./residuals.js";
import { addScaled } from "./sparse.js";
import { stepLimits, type Setting, type StepLimits } from "./step-limits.js";
import type { Step, Subproblem } from "./subproblem.js";

/** After this many steps with wrongly held rows, the round holds none. */
const MOST_RELEASES = 6;
/** A round gives up after this many steps, and one more for each row. */
const MOST_STEPS = 40;
/** The most error, as a share of a row's terms, that the polish is taken to gather on its way. */
const SOLVER_NOISE = 1e-9;
const MOST_LOOSENINGS = 3;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

export type RoundResult = { kind: "step"; d: Float64Array; y: Float64Array } | { kind: "iteration-limit" } | Conflict;

/** Is told of each step that the solver takes. */
export type Spend = (step: Step) => void;

/** Moves the multipliers along a ray, which changes no gradient, until a held row's falls to zero. False if none does. */
function releaseAlong(held: Float64Array, ray: Float64Array): boolean {
  let [leaving, length] = [-1, Infinity];
  held.forEach((multiplier, i) => {
    if (multiplier * ray[i] < 0 && -multiplier / ray[i] < length) [leaving, length] = [i, -multiplier / ray[i]];
  });
  if (leaving >= 0) addScaled(held, length, ray)[leaving] = 0;
  return leaving >= 0;
}

/** Whether a ray's gain is within the solver's own error, as it is between rows that leave each other no room. */
function isNoise({ multipliers: ray, terms }: Step, limits: StepLimits): boolean {
  return !(-support(limits, ray).value > SOLVER_NOISE * dot(ray.map(Math.abs), terms));
}

/** Moves the free rows' limits apart, each by a different amount so that no two steps of the polish tie. */
function loosened(looseness: Float64Array, { terms }: Step): Float64Array {
  return looseness.map((before, i) => Math.max(10 * before, SOLVER_NOISE * terms[i] * (1 + ((i * GOLDEN_RATIO) % 1))));
}

export function takeRound(
  setting: Setting,
  subproblem: Subproblem,
  centre: Float64Array,
  multipliers: Float64Array,
  spend: Spend,
): RoundResult {
  const { problem, reduction } = setting;
  const held = new Float64Array(multipliers.length);
  for (const i of reduction.movingRows) held[i] = multipliers[i];
  let looseness: Float64Array = new Float64Array(held.length);
  for (let count = 0, loosenings = 0, releases = 0; count < MOST_STEPS + held.length; count++) {
    const y = held.slice();
    for (const i of reduction.equalities.rows) y[i] = multipliers[i];
    const limits = stepLimits(setting, centre, held, looseness);
    const step = subproblem.step(lagrangianGradient(problem, centre, y), limits.l, limits.u);
    spend(step);
    if (step.outcome === ITERATION_LIMIT) return { kind: "iteration-limit" };
    if (step.outcome === SOLVED) {
      addScaled(y, 1, step.multipliers);
      const wronglyHeld = reduction.movingRows.filter((i) => held[i] * y[i] < 0);
      if (wronglyHeld.length === 0)
        return { kind: "step", d: step.d, y: withoutStraySigns(setting, y, limits, step.d) };
      for (const i of ++releases < MOST_RELEASES ? wronglyHeld : held.keys()) held[i] = 0;
    } else if (step.outcome !== INFEASIBLE || isNoise(step, limits)) {
      if (++loosenings > MOST_LOOSENINGS) break;
      looseness = loosened(looseness, step);
      subproblem.forget();
    } else if (!releaseAlong(held, step.multipliers)) {
      const verdict = settleConflict(setting, step.multipliers, limits);
      if (verdict) return verdict;
    }
  }
  return { kind: "troubled" };
}

/** The solver lets a multiplier pass zero by a rounding error, which would have it push against the far limit. */
function withoutStraySigns({ problem }: Setting, y: Float64Array, limits: StepLimits, d: Float64Array): Float64Array {
  return y.map((multiplier, i) => {
    if (multiplier === 0 || problem.l[i] === problem.u[i]) return multiplier;
    const value = problem.A.rowTimes(i, d).value;
    const distance = (sign: number): number => Math.abs(limitOf(limits, i, sign) - value);
    return distance(multiplier) <= distance(-multiplier) ? multiplier : 0;
  });
}
