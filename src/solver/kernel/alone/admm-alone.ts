import type { Admm } from "../admm.js";
import type { Budget } from "../budget.js";
import { SOLVED } from "../codes.js";
import type { Entries } from "../entries.js";
import { readMinimiser } from "../kinds.js";
import type { Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import type { Problem } from "../problem.js";
import { AdaptiveMetric } from "./adaptive-metric.js";
import { IteratePredictor } from "./iterate-predictor.js";

/** ADMM with no polish: where it starts, its metric, and when it stops. */
export class AdmmAlone {
  readonly iterates: IteratePredictor;
  private readonly problem: Problem;
  private readonly admm: Admm;
  /** Null for the paper's plain method. */
  private readonly metric: AdaptiveMetric | null;
  private readonly share: f64;
  private narrowestRange: f64 = Infinity;
  private tolerance: f64 = 0;

  constructor(entries: Entries, problem: Problem, admm: Admm, budget: Budget) {
    this.iterates = new IteratePredictor(entries, problem, admm);
    this.problem = problem;
    this.admm = admm;
    this.share = entries.real("tolerance");
    this.metric = entries.flag("adaptsMetric")
      ? new AdaptiveMetric(problem, admm, readMinimiser(entries, problem, budget))
      : null;
  }

  followLimits(): void {
    const problem = this.problem;
    this.narrowestRange = Infinity;
    for (let row = 0; row < problem.rows; row++) {
      const range = problem.upper[row] - problem.lower[row];
      const firm = problem.give[row] === 0 && problem.isHard(row);
      if (firm && range > 0 && range < this.narrowestRange) this.narrowestRange = range;
    }
  }

  /** `violation` is the largest in v₀. */
  start(violation: f64): void {
    if (this.iterates.predict()) this.admm.resume();
    else this.admm.startCold();
    this.tolerance = this.share * Math.min(this.narrowestRange, violation);
  }

  iterate(count: i32): i32 {
    const metric = this.metric;
    return metric ? metric.iterate(count, this.tolerance) : this.admm.iterate(count, this.tolerance, false);
  }

  /** Gives the answer, and keeps the iterates for the next sample. */
  finish(w: Reals, outcome: i32): void {
    this.admm.recover(w, outcome === SOLVED);
    this.restoreMetric();
    this.iterates.learn();
  }

  /** The limits cannot be met, so the iterates have run away. */
  abandon(): void {
    this.restoreMetric();
    this.iterates.reset();
  }

  private restoreMetric(): void {
    const metric = this.metric;
    if (metric) metric.restore();
  }
}
