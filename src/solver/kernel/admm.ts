import type { ActiveSet } from "./active-set.js";
import type { Budget } from "./budget.js";
import { ABOVE, AT_LOWER, AT_UPPER, BELOW, FREE, isOnLimit, ITERATIONS, SOLVED, UNFINISHED } from "./codes.js";
import type { Entries } from "./entries.js";
import { integers, reals, type Integers, type Reals } from "./machine.js";
import type { CausalMap } from "./maps.js";
import type { f64, i32 } from "./numbers.js";
import type { Problem } from "./problem.js";
import { addProducts, averagedResidual, clear, copy, relaxAndProject } from "./vectors.js";

/** In a metric that suits the rows, an α near 1 only makes the iterates ring. */
const ADAPTED_ALPHA: f64 = 0.8;
/** Dependent rows that miss each other by a hair trade multipliers for long, and in a vast W that would never pass. */
const MOST_ADAPTED_WEIGHT: f64 = 100;

/** The iteration's first half in a metric other than H's. */
export abstract class CostMinimiser {
  /** False if the time ran out, which leaves it unusable. */
  abstract factor(W: Reals): boolean;

  /** v = v₀ − M(I + WM)⁻¹·load. */
  abstract minimise(load: Reals, v: Reals): void;
}

/**
 * Over-relaxed ADMM in the metric K, with W = γK:
 *
 *     v = v₀ − HHᵀW(v₀ − y + u);   a = 2αv + (1 − 2α)y + u;   y = prox(a);   u = a − y
 *
 * HHᵀ = M(I + WM)⁻¹. H has M's rank and is causal, which makes the two products cheaper than one with a full matrix.
 */
export class Admm {
  private readonly H: CausalMap;
  private minimiser: CostMinimiser | null = null;
  readonly W: Reals;
  private readonly alpha: f64;
  private readonly reach: Reals;
  private readonly shrink: Reals | null;
  private readonly v: Reals;
  readonly y: Reals;
  readonly u: Reals;
  private readonly lastV: Reals;
  private readonly lastU: Reals;
  private readonly mu: Reals;
  private readonly load: Reals;
  private readonly reduced: Reals;
  private readonly guess: Integers;
  private readonly problem: Problem;
  private readonly budget: Budget;

  constructor(entries: Entries, H: CausalMap, problem: Problem, budget: Budget) {
    this.H = H;
    this.W = entries.reals("W");
    this.alpha = entries.real("alpha");
    this.problem = problem;
    this.budget = budget;
    this.reach = reals(problem.rows);
    this.shrink = problem.squaredRows > 0 ? reals(problem.rows) : null;
    this.v = reals(problem.rows);
    this.y = reals(problem.rows);
    this.u = reals(problem.rows);
    this.lastV = reals(problem.rows);
    this.lastU = reals(problem.rows);
    this.mu = reals(problem.rows);
    this.load = reals(problem.rows);
    this.reduced = reals(problem.variables);
    this.guess = integers(problem.rows);
  }

  followSlopes(): void {
    const problem = this.problem;
    const shrink = this.shrink;
    for (let row = 0; row < problem.rows; row++) {
      this.reach[row] = problem.slope[row] / this.W[row];
      if (shrink) shrink[row] = 1 / (1 + problem.compliance[row] * this.W[row]);
    }
  }

  /** Keeps y and the multipliers. With no minimiser, W must be H's own. */
  changeMetric(W: Reals, minimiser: CostMinimiser | null): void {
    for (let row = 0; row < this.problem.rows; row++) {
      this.u[row] *= this.W[row] / W[row];
      this.W[row] = W[row];
    }
    this.minimiser = minimiser;
    this.followSlopes();
    this.resume();
  }

  /** Starts at the unconstrained optimum, brought within the limits, with no multipliers. */
  startCold(): void {
    clear(this.u, this.problem.rows);
    copy(this.y, this.problem.v0, this.problem.rows);
    this.resume();
  }

  /** Starts at an active set's point v, with those of its multipliers that have the right sign. */
  startFrom(set: ActiveSet, v: Reals): void {
    const u = this.u;
    clear(u, this.problem.rows);
    for (let row = 0; row < set.rowEnd; row++) {
      const mu = set.mu[row];
      if (mu > 0 ? set.most[row] > 0 : mu < 0 && set.least[row] < 0) u[row] = mu / this.W[row];
    }
    copy(this.y, v, this.problem.rows);
    if (this.shrink) addProducts(this.y, 1, this.problem.compliance, set.mu, set.rowEnd);
    this.resume();
  }

  /** Starts where the last sample ended. */
  resume(): void {
    this.project(0, this.y);
  }

  /** Runs `count` iterations, or until the residual is within a `tolerance` above 0. A run may carry on from the last. */
  iterate(count: i32, tolerance: f64, carriesOn: boolean): i32 {
    for (let iteration = 0; iteration < count; iteration++) {
      const limit = this.budget.spend(ITERATIONS);
      if (limit !== UNFINISHED) return limit;
      this.minimiseCost();
      if (tolerance > 0 && this.residual(carriesOn || iteration > 0) <= tolerance) return SOLVED;
      this.project(this.minimiser ? 2 * ADAPTED_ALPHA : 2 * this.alpha, this.v);
    }
    return UNFINISHED;
  }

  /** The w that obeys the dynamics exactly: the one that passed the tolerance, or else the next iteration's. */
  recover(w: Reals, converged: boolean): void {
    if (!converged) {
      this.minimiseCost();
      this.residual(false);
    }
    this.problem.F.backward(this.mu, this.problem.rows, this.problem.zeros, w);
  }

  /** Reads each row's state from μ = Wu, which the prox keeps within its range. */
  handOver(set: ActiveSet): void {
    const u = this.u;
    const reach = this.reach;
    const guess = this.guess;
    let rowEnd = this.problem.rows;
    while (rowEnd > 0 && u[rowEnd - 1] === 0) rowEnd--;
    for (let row = 0; row < rowEnd; row++) {
      let state = FREE;
      if (u[row] > 0) state = u[row] < reach[row] ? AT_UPPER : ABOVE;
      else if (u[row] < 0) state = -u[row] < reach[row] ? AT_LOWER : BELOW;
      guess[row] = state;
    }
    set.adopt(guess, rowEnd);
    for (let row = 0; row < rowEnd; row++) if (isOnLimit(set.state[row])) set.mu[row] = this.W[row] * u[row];
  }

  /**
   * As α nears 1, the part of the iterates in M's null space flips sign each iteration and hardly decays. It moves no
   * input, so optimality is tested on the mean of two iterates, where it cancels.
   */
  private residual(averaged: boolean): f64 {
    const problem = this.problem;
    if (!averaged) {
      clear(this.lastV, problem.rows);
      clear(this.lastU, problem.rows);
    }
    return averagedResidual(
      averaged ? 0.5 : 1,
      this.minimiser ? MOST_ADAPTED_WEIGHT : Infinity,
      this.v,
      this.y,
      this.u,
      this.W,
      problem.lower,
      problem.upper,
      this.reach,
      this.shrink,
      this.lastV,
      this.lastU,
      this.mu,
      problem.rows,
    );
  }

  private minimiseCost(): void {
    const problem = this.problem;
    const minimiser = this.minimiser;
    if (minimiser) {
      minimiser.minimise(this.load, this.v);
      return;
    }
    this.H.backward(this.load, problem.rows, problem.zeros, this.reduced);
    this.H.forward(this.reduced, problem.variables, problem.v0, this.v, problem.rows);
  }

  private project(rho: f64, v: Reals): void {
    const problem = this.problem;
    relaxAndProject(
      rho,
      v,
      problem.v0,
      this.W,
      problem.lower,
      problem.upper,
      this.reach,
      this.shrink,
      this.y,
      this.u,
      this.load,
      problem.rows,
    );
  }
}
