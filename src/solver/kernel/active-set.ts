import type { Budget } from "./budget.js";
import { ABOVE, BELOW, FACTOR_UPDATES, FREE, isOnLimit } from "./codes.js";
import type { Entries } from "./entries.js";
import type { Factor } from "./factor.js";
import { reals, type Integers, type Reals } from "./machine.js";
import type { f64, i32 } from "./numbers.js";
import type { Problem } from "./problem.js";
import { copy } from "./vectors.js";

/** Each row's state and multiplier: free with μ = 0, on a limit, or broken with |μ| equal to its slope. */
export class ActiveSet {
  readonly state: Integers;
  readonly mu: Reals;
  readonly factor: Factor;
  /** The interval in which each row's value agrees with its state. */
  readonly floor: Reals;
  readonly ceiling: Reals;
  /** For a row that is not free: its limit, and the range of its multiplier while it sits there. */
  readonly limit: Reals;
  readonly least: Reals;
  readonly most: Reals;
  brokenCount: i32 = 0;
  /** Every row from here on is free. */
  rowEnd: i32 = 0;
  private widened: boolean = false;
  private readonly problem: Problem;
  private readonly budget: Budget;

  constructor(entries: Entries, problem: Problem, factor: Factor, budget: Budget) {
    this.state = entries.integers("state");
    this.mu = entries.reals("mu");
    this.problem = problem;
    this.factor = factor;
    this.budget = budget;
    this.floor = reals(problem.rows);
    this.ceiling = reals(problem.rows);
    this.limit = reals(problem.rows);
    this.least = reals(problem.rows);
    this.most = reals(problem.rows);
  }

  /** Sets a row's state. A row on a limit keeps its multiplier, and the caller keeps the factor in step. */
  mark(row: i32, state: i32): void {
    const problem = this.problem;
    const before = this.state[row];
    if (before === ABOVE || before === BELOW) this.brokenCount--;
    this.state[row] = state;
    const lower = problem.lower[row];
    const upper = problem.upper[row];
    if (state === FREE) {
      this.floor[row] = lower;
      this.ceiling[row] = upper;
      this.mu[row] = 0;
      return;
    }
    const slope = problem.slope[row];
    this.floor[row] = state === ABOVE ? upper : -Infinity;
    this.ceiling[row] = state === BELOW ? lower : Infinity;
    this.limit[row] = state > 0 ? upper : lower;
    // An equality's multiplier may have either sign.
    this.least[row] = state > 0 && lower < upper ? 0 : -slope;
    this.most[row] = state < 0 && lower < upper ? 0 : slope;
    if (row >= this.rowEnd) this.rowEnd = row + 1;
    if (isOnLimit(state)) return;
    this.mu[row] = state > 0 ? slope : -slope;
    this.brokenCount++;
  }

  /** Takes a row off its limit, because its multiplier has risen or fallen to the end of its range. */
  release(row: i32, rising: boolean): void {
    const end = rising ? this.most[row] : this.least[row];
    this.mark(row, end === 0 ? FREE : rising ? ABOVE : BELOW);
  }

  releaseMember(position: i32, rising: boolean): void {
    this.release(this.factor.members[position], rising);
    this.factor.remove(position);
  }

  /** Lets a row's value stray this much farther, until `refresh`. */
  widen(row: i32, margin: f64): void {
    this.floor[row] -= margin;
    this.ceiling[row] += margin;
    this.widened = true;
  }

  narrow(): void {
    if (this.widened) this.refresh();
  }

  /** Follows a change of limits or slopes. A row whose state no longer exists is set free. */
  refresh(): void {
    const problem = this.problem;
    const factor = this.factor;
    for (let position = factor.size - 1; position >= 0; position--) {
      const row = factor.members[position];
      if (!this.allows(row, this.state[row])) factor.remove(position);
    }
    copy(this.floor, problem.lower, problem.rows);
    copy(this.ceiling, problem.upper, problem.rows);
    for (let row = 0; row < this.rowEnd; row++) {
      const state = this.state[row];
      if (state !== FREE) this.mark(row, this.allows(row, state) ? state : FREE);
    }
    this.widened = false;
  }

  /** Takes on the guessed states, with as few changes to the factor as it can. Dependent rows are set free. */
  adopt(guess: Integers, guessEnd: i32): void {
    const factor = this.factor;
    const state = this.state;
    for (let position = factor.size - 1; position >= 0; position--) {
      const row = factor.members[position];
      const wanted = row < guessEnd ? guess[row] : FREE;
      if (wanted === state[row] || (isOnLimit(wanted) && this.allows(row, wanted))) continue;
      factor.remove(position);
      this.mark(row, FREE);
      this.budget.count(FACTOR_UPDATES);
    }
    const end = guessEnd > this.rowEnd ? guessEnd : this.rowEnd;
    for (let row = 0; row < end; row++) {
      let wanted = row < guessEnd ? guess[row] : FREE;
      if (wanted === state[row]) continue;
      if (!this.allows(row, wanted)) wanted = FREE;
      if (isOnLimit(wanted) && !isOnLimit(state[row])) {
        if (!factor.admit(row)) wanted = FREE;
        this.budget.count(FACTOR_UPDATES);
      }
      this.mark(row, wanted);
    }
    for (let row = factor.prune(); row >= 0; row = factor.prune()) this.mark(row, FREE);
    while (this.rowEnd > 0 && state[this.rowEnd - 1] === FREE) this.rowEnd--;
  }

  clear(): void {
    if (this.rowEnd === 0) return;
    this.factor.clear();
    for (let row = 0; row < this.rowEnd; row++) if (this.state[row] !== FREE) this.mark(row, FREE);
    this.rowEnd = 0;
  }

  private allows(row: i32, state: i32): boolean {
    if (state === FREE) return true;
    const problem = this.problem;
    return Math.abs(problem.limit(row, state)) < Infinity && (isOnLimit(state) || problem.slope[row] < Infinity);
  }
}
