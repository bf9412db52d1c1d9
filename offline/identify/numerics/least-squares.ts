// Levenberg and Marquardt's method, with bounds.
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { indices } from "../../algebra/matrices.js";

/** For residuals r whose sensitivity is −J: JᵀJ and Jᵀr. */
export interface NormalEquations {
  hessian: Matrix;
  gradient: number[];
}

export interface LeastSquares {
  lower: number[];
  upper: number[];
  /** The sum of squares. Infinite where the parameters make no model. */
  cost(parameters: number[]): number;
  /** At the parameters that `cost` was last given. */
  linearise(): NormalEquations;
}

const RIDGE = 1e-11;
const FIRST_DAMPING = 1e-5;
const MOST_DAMPING = 1e4;
/** A parameter whose signal has less energy than this moves nothing. */
const NO_EFFECT = 1e-60;

/**
 * Solves (H + damping × diag H) X = right for a semidefinite H, whatever its units.
 * A parameter with no effect gets zero.
 */
export function solveDamped(hessian: Matrix, right: Matrix, damping = RIDGE): Matrix {
  const size = hessian.rows;
  if (size === 0) return right;
  const scales = hessian.diag().map((value) => (value > NO_EFFECT ? 1 / Math.sqrt(value) : 0));
  const unit = new Matrix(size, size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      const value = hessian.get(i, j) * scales[i] * scales[j] || 0;
      unit.set(i, j, value).set(j, i, value);
    }
  }
  for (let ridge = damping; ridge < Infinity; ridge *= 100) {
    for (let i = 0; i < size; i++) unit.set(i, i, 1 + ridge);
    const factor = new CholeskyDecomposition(unit);
    if (factor.isPositiveDefinite()) return factor.solve(right.clone().mulColumnVector(scales)).mulColumnVector(scales);
  }
  return Matrix.zeros(size, right.columns);
}

/** Stops when a step gains less than `share` of the cost. The problem is left evaluated at the result. */
export function minimise(problem: LeastSquares, start: number[], share: number, mostSteps: number): number[] {
  const { lower, upper } = problem;
  const clamp = (value: number, i: number): number => Math.min(Math.max(value, lower[i]), upper[i]);
  let best = start.map(clamp);
  let cost = problem.cost(best);
  let damping = FIRST_DAMPING;
  for (let step = 0; step < mostSteps && Number.isFinite(cost); step++) {
    const { hessian, gradient } = problem.linearise();
    const free = indices(best.length).filter((i) => (gradient[i] > 0 ? best[i] < upper[i] : best[i] > lower[i]));
    if (free.length === 0) break;
    const [reduced, right] = [hessian.selection(free, free), Matrix.columnVector(free.map((i) => gradient[i]))];
    const before = cost;
    let refusals = 0;
    for (; damping < MOST_DAMPING; damping *= 10, refusals++) {
      const move = solveDamped(reduced, right, damping);
      const trial = [...best];
      free.forEach((i, at) => (trial[i] = clamp(best[i] + move.get(at, 0), i)));
      const trialCost = problem.cost(trial);
      if (trialCost < cost) [best, cost] = [trial, trialCost];
      if (cost < before || 2 * move.dot(right) < share * cost) break;
    }
    if (cost === before) {
      problem.cost(best);
      break;
    }
    if (before - cost < share * cost) break;
    damping = Math.max(damping / (refusals > 0 ? 3 : 10), RIDGE);
  }
  return best;
}
