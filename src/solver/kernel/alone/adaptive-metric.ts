import type { Admm, CostMinimiser } from "../admm.js";
import { UNFINISHED } from "../codes.js";
import { reals, type Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import type { Problem } from "../problem.js";
import { copy } from "../vectors.js";

/** The compiled metric gets this many iterations, and one for every two variables, which is about what a new one costs. */
const FIRST_ITERATIONS: i32 = 30;
/** The iterations between two changes. A row is judged by the last few, when the change before has been taken up. */
const WINDOW: i32 = 10;
const WATCHED: i32 = 5;
/** Changes can cycle, and ADMM converges in any fixed metric. So after this many, each window is an eighth longer. */
const QUICK_CHANGES: i32 = 25;
/** The most by which a row's W changes at once, and how far it may go from the compiled one. */
const STRIDE: f64 = 5;
const LEAST_SHARE: f64 = 1e-3;
const MOST_SHARE: f64 = 1e6;

/**
 * An iteration moves a multiplier by W times its row's violation, so in a fixed metric ADMM nears a large one only
 * linearly. The best W is infinite for a row on a limit, and zero for one that is free or broken. So in a slow sample,
 * each row's W follows what the row does: up if its multiplier moves, and down if its value does.
 */
export class AdaptiveMetric {
  private readonly problem: Problem;
  private readonly admm: Admm;
  private readonly minimiser: CostMinimiser;
  private readonly compiled: Reals;
  private readonly next: Reals;
  private readonly watchedY: Reals;
  private readonly watchedU: Reals;
  private changes: i32 = 0;
  private window: i32 = 0;

  constructor(problem: Problem, admm: Admm, minimiser: CostMinimiser) {
    this.problem = problem;
    this.admm = admm;
    this.minimiser = minimiser;
    this.compiled = reals(problem.rows);
    this.next = reals(problem.rows);
    this.watchedY = reals(problem.rows);
    this.watchedU = reals(problem.rows);
  }

  /** As `Admm.iterate`, but on to the end of a window. */
  iterate(count: i32, tolerance: f64): i32 {
    const admm = this.admm;
    if (this.changes === 0) this.window = FIRST_ITERATIONS + (this.problem.variables >> 1);
    for (let left = count; left > 0; this.change()) {
      left -= this.window;
      let outcome = admm.iterate(this.window - WATCHED, tolerance, false);
      if (outcome !== UNFINISHED) return outcome;
      copy(this.watchedY, admm.y, this.problem.rows);
      copy(this.watchedU, admm.u, this.problem.rows);
      outcome = admm.iterate(WATCHED, tolerance, true);
      if (outcome !== UNFINISHED) return outcome;
    }
    return UNFINISHED;
  }

  /** Goes back to the compiled metric, with the same multipliers. */
  restore(): void {
    if (this.changes > 0) this.admm.changeMetric(this.compiled, null);
    this.changes = 0;
  }

  private change(): void {
    const admm = this.admm;
    const compiled = this.compiled;
    if (this.changes++ === 0) copy(compiled, admm.W, this.problem.rows);
    this.window = this.changes <= QUICK_CHANGES ? WINDOW : this.window + (this.window >> 3);
    for (let row = 0; row < this.problem.rows; row++) {
      const balance = Math.abs(admm.u[row] - this.watchedU[row]) / Math.abs(admm.y[row] - this.watchedY[row]);
      const factor: f64 = balance >= 0 ? Math.min(Math.max(Math.sqrt(balance), 1 / STRIDE), STRIDE) : 1;
      this.next[row] = Math.min(
        Math.max(admm.W[row] * factor, compiled[row] * LEAST_SHARE),
        compiled[row] * MOST_SHARE,
      );
    }
    if (this.minimiser.factor(this.next)) admm.changeMetric(this.next, this.minimiser);
    else admm.changeMetric(compiled, null);
  }
}
