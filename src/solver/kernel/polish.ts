import type { ActiveSet } from "./active-set.js";
import { MOST_CHECKS, SPARE_STEPS, STEPS_PER_ROW } from "./attempts.js";
import type { Budget } from "./budget.js";
import type { Candidate } from "./candidate.js";
import { INACCURATE, POLISH_STEPS, SOLVED, UNFINISHED } from "./codes.js";
import { reals, type Reals } from "./machine.js";
import type { i32 } from "./numbers.js";
import type { Pivot } from "./pivot.js";
import type { Problem } from "./problem.js";

/** From multipliers within their ranges to the exact optimum, by dual active-set steps. */
export class Polish {
  private readonly problem: Problem;
  private readonly set: ActiveSet;
  private readonly point: Candidate;
  private readonly pivot: Pivot;
  private readonly budget: Budget;
  private readonly spare: Reals;

  constructor(problem: Problem, set: ActiveSet, point: Candidate, pivot: Pivot, budget: Budget) {
    this.problem = problem;
    this.set = set;
    this.point = point;
    this.pivot = pivot;
    this.budget = budget;
    this.spare = reals(problem.variables);
  }

  /** Whether the set as it stands gives the optimum. */
  confirm(): boolean {
    const point = this.point;
    const factor = this.set.factor;
    const mu = this.set.mu;
    point.aim();
    for (let i = 0; i < factor.size; i++) mu[factor.members[i]] = point.correction[i];
    return (
      point.form() &&
      point.settle() &&
      point.wrongRow() < 0 &&
      point.wrongMultiplier() < 0 &&
      point.survivesRounding(this.spare)
    );
  }

  run(): i32 {
    return this.runFor(STEPS_PER_ROW * this.problem.rows + SPARE_STEPS);
  }

  /** The same with no help from ADMM, from the multipliers of a `confirm` that failed. */
  runAlone(steps: i32): i32 {
    const set = this.set;
    for (let i = 0; i < set.factor.size; i++) {
      const row = set.factor.members[i];
      const mu = set.mu[row];
      set.mu[row] = Math.abs(mu) < Infinity ? Math.min(Math.max(mu, set.least[row]), set.most[row]) : 0;
    }
    return this.runFor(steps);
  }

  private runFor(steps: i32): i32 {
    const point = this.point;
    const set = this.set;
    const lastStep = this.budget.counts[POLISH_STEPS] + steps;
    set.narrow();
    let outcome = this.descend();
    for (let checks = 0; outcome === UNFINISHED; checks++) {
      // Only a point formed afresh from the multipliers is called solved.
      if (!point.form() || checks === MOST_CHECKS) return INACCURATE;
      let row = checks === 0 ? point.plainlyWrongRow() : -1;
      if (row < 0) {
        if (!point.settle()) return INACCURATE;
        const position = point.wrongMultiplier();
        if (position >= 0) {
          set.releaseMember(position, set.mu[set.factor.members[position]] > 0);
          outcome = this.descend();
          continue;
        }
        row = point.wrongRow();
        if (row < 0) return point.survivesRounding(this.spare) ? SOLVED : INACCURATE;
      }
      while (row >= 0 && outcome === UNFINISHED) {
        outcome = this.budget.counts[POLISH_STEPS] < lastStep ? this.pivot.enter(row) : INACCURATE;
        if (outcome === UNFINISHED) row = point.wrongRow();
      }
    }
    return outcome;
  }

  /** Moves the multipliers to those that hold the members on their limits, and releases each that blocks the way. */
  private descend(): i32 {
    const set = this.set;
    const pivot = this.pivot;
    const way = this.point.correction;
    while (true) {
      this.point.aim();
      for (let i = 0; i < set.factor.size; i++) way[i] -= set.mu[set.factor.members[i]];
      pivot.move(way, pivot.longestMove(way, 1, 1, 0));
      if (pivot.blocker < 0) return UNFINISHED;
      set.releaseMember(pivot.blocker, way[pivot.blocker] > 0);
      const limit = this.budget.spend(POLISH_STEPS);
      if (limit === UNFINISHED) continue;
      this.problem.F.backward(set.mu, set.rowEnd, this.problem.zeros, this.point.w);
      return limit;
    }
  }
}
