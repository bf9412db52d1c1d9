// ADMM's first half, v = v₀ − M(I + WM)⁻¹·load, for a W that has no table H.
import { CostMinimiser } from "../admm.js";
import type { Budget } from "../budget.js";
import { addRow, dotRow, padded } from "../factoring/row-loops.js";
import { FilterFactor } from "../filter-factor.js";
import { reals, type Reals } from "../machine.js";
import type { i32 } from "../numbers.js";
import type { Problem } from "../problem.js";
import type { SweepMap } from "../sweep-map.js";

/** By the Cholesky factor L of I + FᵀWF, which takes any kind of F. */
export class CholeskyMinimiser extends CostMinimiser {
  private readonly problem: Problem;
  private readonly budget: Budget;
  private readonly stride: i32;
  /** Below the diagonal, and the diagonal's inverse. */
  private readonly L: Reals;
  private readonly inverse: Reals;
  private readonly w: Reals;
  private readonly weighted: Reals;

  constructor(problem: Problem, budget: Budget) {
    super();
    this.problem = problem;
    this.budget = budget;
    this.stride = padded(problem.variables);
    this.L = reals(problem.variables * padded(problem.variables));
    this.inverse = reals(problem.variables);
    this.w = reals(problem.variables);
    this.weighted = reals(problem.rows);
  }

  factor(W: Reals): boolean {
    const problem = this.problem;
    const w = this.w;
    const weighted = this.weighted;
    for (let k = 0; k < problem.variables; k++) {
      if (this.budget.isLate()) return false;
      for (let j = 0; j < problem.variables; j++) w[j] = j === k ? -1 : 0;
      problem.F.forward(w, k + 1, problem.zeros, weighted, problem.rows);
      for (let row = 0; row < problem.rows; row++) weighted[row] *= W[row];
      problem.F.backward(weighted, problem.rows, problem.zeros, w);
      this.substitute(k);
      let pivot = 1 + w[k];
      for (let j = 0; j < k; j++) {
        this.L[k * this.stride + j] = w[j];
        pivot -= w[j] * w[j];
      }
      // The matrix is at least I, so only rounding makes a pivot less than 1.
      this.inverse[k] = 1 / Math.sqrt(Math.max(pivot, 1));
    }
    return true;
  }

  minimise(load: Reals, v: Reals): void {
    const problem = this.problem;
    const w = this.w;
    problem.F.backward(load, problem.rows, problem.zeros, w);
    this.substitute(problem.variables);
    for (let k = problem.variables - 1; k >= 0; k--) {
      w[k] *= this.inverse[k];
      addRow(w, 0, -w[k], this.L, k * this.stride, 0, k);
    }
    problem.F.forward(w, problem.variables, problem.v0, v, problem.rows);
  }

  /** w = L⁻¹w, over the first `count` entries. */
  private substitute(count: i32): void {
    const w = this.w;
    for (let k = 0; k < count; k++) w[k] = (w[k] - dotRow(this.L, k * this.stride, w, k)) * this.inverse[k];
  }
}

/** Linear in the horizon: M + W⁻¹ is the covariance of rows that are all measured, each with a noise of 1/W. */
export class FilterMinimiser extends CostMinimiser {
  private readonly problem: Problem;
  private readonly noise: Reals;
  private readonly filter: FilterFactor;
  private readonly mu: Reals;
  private readonly w: Reals;

  constructor(problem: Problem) {
    super();
    const noise = reals(problem.rows);
    this.problem = problem;
    this.noise = noise;
    this.filter = new FilterFactor(problem, problem.F as SweepMap, noise);
    this.mu = reals(problem.rows);
    this.w = reals(problem.variables);
  }

  factor(W: Reals): boolean {
    this.filter.restart();
    for (let row = 0; row < this.problem.rows; row++) {
      this.noise[row] = 1 / W[row];
      this.filter.append(row, this.mu, 1);
    }
    return true;
  }

  minimise(load: Reals, v: Reals): void {
    const problem = this.problem;
    const mu = this.mu;
    for (let row = 0; row < problem.rows; row++) mu[row] = load[row] * this.noise[row];
    this.filter.solve(mu, mu);
    problem.F.backward(mu, problem.rows, problem.zeros, this.w);
    problem.F.forward(this.w, problem.variables, problem.v0, v, problem.rows);
  }
}
