import type { Entries } from "./entries.js";
import { reals, type Integers, type Reals } from "./machine.js";
import type { CausalMap } from "./maps.js";
import type { f64, i32 } from "./numbers.js";
import type { Optimum } from "./optimum.js";
import { MOST_OVER_COST, OVER_COST, OVER_SOFT } from "./tolerances.js";
import { copy } from "./vectors.js";

/**
 * minimise ½|w|² + Σ slope·dist(v, [lower, upper])  where  v = v₀ + Fw  and  v₀ = Gθ.
 *
 * FFᵀ is the paper's M = C P11 Cᵀ, with rows scaled so that diag(M) = 1. A hard limit has an infinite slope.
 * A squared soft limit costs dist²/2c instead. It is a hard limit on v − cμ, which adds its compliance c to M's diagonal.
 */
export class Problem {
  readonly rows: i32;
  readonly variables: i32;
  readonly parameters: i32;
  readonly optimum: Optimum;
  readonly F: CausalMap;
  /** How many variables the rows before each row index depend on. */
  readonly variablesBefore: Integers;
  /** The same limit one stage later. */
  readonly nextRow: Integers;
  /** The share of the penalty that a hard row takes when the limits cannot all be met; 0 never gives way. */
  readonly give: Reals;
  /** False where the rows that never give way can always be met together, so that a conflict is rounding. */
  readonly firmRowsMayConflict: boolean;
  readonly theta: Reals;
  readonly lower: Reals;
  readonly upper: Reals;
  readonly statedSlope: Reals;
  readonly slope: Reals;
  /** Zero for all but at most `squaredRows` rows. */
  readonly compliance: Reals;
  readonly squaredRows: i32;
  readonly v0: Reals;
  readonly zeros: Reals;
  relaxed: boolean = false;

  constructor(entries: Entries, optimum: Optimum, F: CausalMap) {
    const rows = entries.integer("rows");
    const variables = entries.integer("variables");
    this.rows = rows;
    this.variables = variables;
    this.parameters = entries.integer("parameters");
    this.optimum = optimum;
    this.F = F;
    this.variablesBefore = entries.integers("variablesBefore");
    this.nextRow = entries.integers("nextRow");
    this.give = entries.reals("give");
    this.firmRowsMayConflict = entries.flag("firmRowsMayConflict");
    this.theta = entries.reals("theta");
    this.lower = entries.reals("lower");
    this.upper = entries.reals("upper");
    this.statedSlope = entries.reals("statedSlope");
    this.slope = reals(rows);
    this.compliance = entries.reals("compliance");
    this.squaredRows = entries.integer("squaredRows");
    this.v0 = reals(rows);
    this.zeros = reals(rows > variables ? rows : variables);
  }

  /** The limit that a row in this state sits on or has broken. */
  limit(row: i32, state: i32): f64 {
    return state > 0 ? this.upper[row] : this.lower[row];
  }

  /** The size of the terms that make up a row's value, and so of its rounding error. */
  magnitude(row: i32): f64 {
    return this.optimum.magnitude(this.theta, row);
  }

  isHard(row: i32): boolean {
    return this.slope[row] === Infinity && this.compliance[row] === 0;
  }

  mayGiveWay(row: i32): boolean {
    return this.give[row] > 0 && this.isHard(row);
  }

  canRelax(): boolean {
    for (let row = 0; row < this.rows; row++) if (this.mayGiveWay(row)) return true;
    return false;
  }

  /** Turns the hard rows that may give way into soft ones, so steep that their violation is minimised first. */
  relax(): void {
    let violation: f64 = 0;
    let nearest: f64 = Infinity;
    let steepest: f64 = 0;
    for (let row = 0; row < this.rows; row++) {
      const below = this.lower[row] - this.v0[row];
      const above = this.v0[row] - this.upper[row];
      const give = this.give[row];
      if (this.slope[row] < Infinity) steepest = Math.max(steepest, this.slope[row]);
      if (!this.isHard(row)) continue;
      violation = Math.max(violation, Math.max(below, above) * (give > 0 ? give : 1));
      // However small the violation, mending it may take an input all the way to a limit.
      const farthest = Math.max(below > -Infinity ? Math.abs(below) : 0, above > -Infinity ? Math.abs(above) : 0);
      if (give === 0 && farthest > 0) nearest = Math.min(nearest, farthest);
    }
    const size = nearest < Infinity ? Math.max(violation, nearest) : violation;
    if (this.squaredRows > 0) steepest = Math.max(steepest, this.steepestSquare(size));
    const penalty = Math.min(Math.max(OVER_COST * size, OVER_SOFT * steepest), MOST_OVER_COST * size);
    for (let row = 0; row < this.rows; row++) {
      if (this.mayGiveWay(row)) this.slope[row] = penalty * this.give[row];
    }
    this.relaxed = true;
  }

  restoreSlopes(): void {
    copy(this.slope, this.statedSlope, this.rows);
    this.relaxed = false;
  }

  /** The largest slope of a squared soft limit that is broken by `size` more than at v₀. */
  private steepestSquare(size: f64): f64 {
    let steepest: f64 = 0;
    for (let row = 0; row < this.rows; row++) {
      if (this.compliance[row] === 0) continue;
      const outside = Math.max(0, Math.max(this.lower[row] - this.v0[row], this.v0[row] - this.upper[row]));
      steepest = Math.max(steepest, (outside + size) / this.compliance[row]);
    }
    return steepest;
  }
}
