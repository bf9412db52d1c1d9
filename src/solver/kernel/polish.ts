import type { ActiveSet } from "./active-set.js";
import { FEW_WRONG, MOST_CHECKS, SPARE_STEPS, STEPS_PER_ROW } from "./attempts.js";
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
  /** What the last `hold` found. */
  private stray: i32 = -1;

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
    this.stray = this.hold();
    if (this.stray >= 0 || !point.form()) return false;
    if (!point.membersAreOnLimits()) {
      if (point.plainlyWrongRow() >= 0 || !point.settle() || point.wrongMultiplier(point.slack()) >= 0) return false;
    }
    return point.wrongRow() < 0 && point.survivesRounding(this.spare);
  }

  /** After a `confirm` that failed: releases members until every multiplier is in its range, and forms that point. */
  shed(): i32 {
    const set = this.set;
    if (this.stray < 0) return UNFINISHED;
    let limit = UNFINISHED;
    while (this.stray >= 0 && limit === UNFINISHED) {
      set.releaseMember(this.stray, set.mu[set.factor.members[this.stray]] > 0);
      this.stray = this.hold();
      limit = this.budget.spend(POLISH_STEPS);
    }
    this.point.form();
    return limit;
  }

  /** ADMM finds many rows at once, but only roughly. So it pays where the set lacks far more rows than it holds. */
  isNear(): boolean {
    return this.point.wrongCount() <= FEW_WRONG + 2 * (this.set.factor.size + this.set.brokenCount);
  }

  /** From multipliers that are within their ranges. */
  run(): i32 {
    const steps = STEPS_PER_ROW * this.problem.rows + SPARE_STEPS;
    this.set.narrow();
    const outcome = this.descend();
    if (outcome !== UNFINISHED) return outcome;
    this.point.form();
    return this.finish(steps);
  }

  /** From a point that has just been formed. Gives up after about this many steps. */
  finish(steps: i32): i32 {
    const point = this.point;
    const set = this.set;
    const lastStep = this.budget.counts[POLISH_STEPS] + steps;
    for (let checks = 0; checks < MOST_CHECKS && point.length < Infinity; checks++) {
      let outcome = UNFINISHED;
      let row = checks === 0 ? point.plainlyWrongRow() : -1;
      if (row < 0) {
        if (!point.settle()) return INACCURATE;
        const position = point.wrongMultiplier(point.slack());
        if (position >= 0) {
          set.releaseMember(position, set.mu[set.factor.members[position]] > 0);
          outcome = this.descend();
        } else {
          row = point.wrongRow();
          if (row < 0) return point.survivesRounding(this.spare) ? SOLVED : INACCURATE;
        }
      }
      while (row >= 0 && outcome === UNFINISHED) {
        outcome = this.budget.counts[POLISH_STEPS] < lastStep ? this.pivot.enter(row) : INACCURATE;
        if (outcome === UNFINISHED) row = point.wrongRow();
      }
      if (outcome !== UNFINISHED) return outcome;
      // Only a point formed afresh from the multipliers is called solved.
      point.form();
    }
    return INACCURATE;
  }

  /** Gives the members the multipliers that hold them on their limits, and finds the one farthest out of its range. */
  private hold(): i32 {
    const point = this.point;
    const members = this.set.factor.members;
    const size = this.set.factor.size;
    const mu = this.set.mu;
    const correction = point.correction;
    point.aim();
    for (let i = 0; i < size; i++) mu[members[i]] = correction[i];
    return point.wrongMultiplier(0);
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
