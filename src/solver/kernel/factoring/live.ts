import type { Admm } from "../admm.js";
import type { Entries } from "../entries.js";
import { reals, type Reals } from "../machine.js";
import type { i32 } from "../numbers.js";
import type { Problem } from "../problem.js";
import { Adjustment } from "./adjustment.js";
import { ALL_CHANGED } from "./codes.js";
import { STEPS_ALONE } from "./counts.js";
import { Refactoring } from "./refactoring.js";

/** Tables that change while the solver runs, as its engine sees them. */
export class LiveTables {
  readonly refactoring: Refactoring;
  /** Null where the host writes the coefficients themselves. */
  readonly adjustment: Adjustment | null;
  /** H and W are made only when a sample turns out to need them. */
  isReadyForAdmm: boolean = false;
  /** The limits in the caller's units. */
  private readonly lower: Reals;
  private readonly upper: Reals;
  private readonly slope: Reals;
  private readonly compliance: Reals;
  /** The units that ADMM's iterates are in. */
  private readonly admmUnit: Reals;

  constructor(entries: Entries) {
    const tables = entries.part("adjustable");
    const refactoring = new Refactoring(entries);
    const adjustment = tables.has("adjustment") ? new Adjustment(tables.part("adjustment"), refactoring) : null;
    const limits = entries.part("limits");
    this.refactoring = refactoring;
    this.adjustment = adjustment;
    this.lower = limits.reals("lower");
    this.upper = limits.reals("upper");
    this.slope = limits.reals("statedSlope");
    this.compliance = limits.reals("compliance");
    this.admmUnit = reals(entries.integer("rows"));
    if (adjustment) adjustment.apply(ALL_CHANGED);
    else refactoring.factor();
  }

  /** How many steps the polish may take alone, before ADMM is worth its tables. */
  stepsBeforeAdmm(): i32 {
    return STEPS_ALONE + this.refactoring.script.states;
  }

  scaleLimits(problem: Problem): void {
    const unit = this.refactoring.units.unit;
    const scale = this.refactoring.units.scale;
    for (let row = 0; row < problem.rows; row++) {
      problem.lower[row] = scale[row] > 0 ? this.lower[row] * scale[row] : -Infinity;
      problem.upper[row] = scale[row] > 0 ? this.upper[row] * scale[row] : Infinity;
      problem.statedSlope[row] = this.slope[row] * unit[row];
      problem.compliance[row] = this.compliance[row] * scale[row] * scale[row];
    }
  }

  /** Makes H, and keeps what the iterates mean in the caller's units. */
  prepareAdmm(admm: Admm, rows: i32): void {
    const unit = this.refactoring.units.unit;
    for (let row = 0; row < rows; row++) {
      const growth = this.admmUnit[row] > 0 ? unit[row] / this.admmUnit[row] : 1;
      admm.y[row] /= growth;
      admm.u[row] *= growth;
      this.admmUnit[row] = unit[row];
    }
    this.refactoring.factorForAdmm(admm.W);
    this.isReadyForAdmm = true;
  }
}
