import type { ActiveSet } from "./active-set.js";
import { integers, type Integers } from "./machine.js";
import type { i32 } from "./numbers.js";
import type { Problem } from "./problem.js";

/**
 * Guesses a sample's active set from the last one. In a steady manoeuvre the set stays put in the horizon; near an
 * event it moves a stage closer each sample. Whichever fitted the last change better is tried next.
 */
export class Predictor {
  private shifting: boolean = true;
  private readonly last: Integers;
  private readonly shifted: Integers;
  private rowEnd: i32 = 0;
  private readonly problem: Problem;
  private readonly set: ActiveSet;

  constructor(problem: Problem, set: ActiveSet) {
    this.problem = problem;
    this.set = set;
    this.last = integers(problem.rows);
    this.shifted = integers(problem.rows);
  }

  reset(): void {
    this.shifting = true;
    this.rowEnd = 0;
  }

  predict(): void {
    if (this.shifting && this.remember()) this.set.adopt(this.shifted, this.rowEnd);
  }

  /** The same, after the factor has lost its members. */
  predictAfresh(): void {
    this.remember();
    this.set.clear();
    this.set.adopt(this.shifting ? this.shifted : this.last, this.rowEnd);
  }

  /** The guess was wrong; call before the set changes. */
  missed(): void {
    if (!this.shifting) this.remember();
  }

  /** After a miss, compares both guesses with the set that was right. */
  learn(): void {
    const state = this.set.state;
    let lead = 0;
    for (let row = 0; row < this.rowEnd; row++) {
      if (this.shifted[row] === state[row]) lead++;
      if (this.last[row] === state[row]) lead--;
    }
    this.shifting = lead >= 0;
  }

  /** Keeps both guesses, and says whether they differ. */
  private remember(): boolean {
    const state = this.set.state;
    const nextRow = this.problem.nextRow;
    const last = this.last;
    const shifted = this.shifted;
    const rowEnd = this.set.rowEnd;
    let differences = 0;
    for (let row = 0; row < rowEnd; row++) {
      const kept = state[row];
      const moved = state[nextRow[row]];
      last[row] = kept;
      shifted[row] = moved;
      differences |= kept ^ moved;
    }
    this.rowEnd = rowEnd;
    return differences !== 0;
  }
}
