import type { Admm } from "../admm.js";
import type { Entries } from "../entries.js";
import { reals, type Reals } from "../machine.js";
import type { f64 } from "../numbers.js";
import type { Problem } from "../problem.js";

/** The warm start of ADMM alone: as `Predictor` does for the active set, it keeps the iterates or shifts them a stage. */
export class IteratePredictor {
  private hasIterates: boolean = false;
  private hasGuesses: boolean = false;
  private shifting: boolean = true;
  /** The size of each scaled row's unit. A shift keeps values in the plant's own units. */
  private readonly unit: Reals;
  /** ADMM's a = y + u under each guess. */
  private readonly last: Reals;
  private readonly shifted: Reals;
  private readonly problem: Problem;
  private readonly admm: Admm;

  constructor(entries: Entries, problem: Problem, admm: Admm) {
    this.unit = entries.reals("unit");
    this.problem = problem;
    this.admm = admm;
    this.last = reals(problem.rows);
    this.shifted = reals(problem.rows);
  }

  reset(): void {
    this.hasIterates = false;
    this.hasGuesses = false;
    this.shifting = true;
  }

  /** False if there are no iterates to start from. */
  predict(): boolean {
    if (!this.hasIterates) return false;
    const y = this.admm.y;
    const u = this.admm.u;
    const W = this.admm.W;
    for (let row = 0; row < this.problem.rows; row++) {
      const next = this.problem.nextRow[row];
      const ratio = this.unit[next] / this.unit[row];
      const nextY = y[next] * ratio;
      const nextU = (u[next] * W[next]) / (ratio * W[row]);
      this.last[row] = y[row] + u[row];
      this.shifted[row] = nextY + nextU;
      if (!this.shifting) continue;
      y[row] = nextY;
      u[row] = nextU;
    }
    this.hasGuesses = true;
    return true;
  }

  /** After a solve, compares both guesses with where ADMM ended, in its metric. */
  learn(): void {
    this.hasIterates = true;
    if (!this.hasGuesses) return;
    let lead: f64 = 0;
    for (let row = 0; row < this.problem.rows; row++) {
      const a = this.admm.y[row] + this.admm.u[row];
      const ifKept = a - this.last[row];
      const ifShifted = a - this.shifted[row];
      lead += this.admm.W[row] * (ifKept * ifKept - ifShifted * ifShifted);
    }
    this.shifting = lead >= 0;
  }
}
