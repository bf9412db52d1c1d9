import type { ActiveSet } from "./active-set.js";
import { MOST_REFINEMENTS } from "./attempts.js";
import { FREE, isOnLimit } from "./codes.js";
import type { Entries } from "./entries.js";
import { reals, type Reals } from "./machine.js";
import type { f64, i32 } from "./numbers.js";
import type { Problem } from "./problem.js";
import { FEASIBLE, MOST_DRIFT, OF_LIMIT, PLAINLY, STRICT } from "./tolerances.js";
import { addProducts, clear, copy, findExcess, largestExcess, squaredNorm } from "./vectors.js";

export const EPSILON: f64 = 2.220446049250313e-16;

/** The point that an active set stands for, and the optimality conditions at that point. */
export class Candidate {
  readonly w: Reals;
  /** One number for the host: how far the tolerance lets a solved w, and so any row, be from the optimum. */
  readonly doubt: Reals;
  /** Each row's value, less what a squared soft limit yields: v₀ + Fw − cμ. */
  readonly v: Reals;
  /** |w|. */
  length: f64 = 0;
  tolerance: f64 = STRICT;
  mostMiss: f64 = Infinity;
  /** Two vectors over the members, and one over all rows that is zero between uses. Any phase may borrow them. */
  readonly residual: Reals;
  readonly correction: Reals;
  readonly scattered: Reals;
  private readonly problem: Problem;
  private readonly set: ActiveSet;

  constructor(entries: Entries, problem: Problem, set: ActiveSet) {
    this.w = entries.reals("w");
    this.doubt = entries.reals("doubt");
    this.problem = problem;
    this.set = set;
    this.v = reals(problem.rows);
    this.residual = reals(problem.rows);
    this.correction = reals(problem.rows);
    this.scattered = reals(problem.rows);
  }

  /** Leaves in `correction` the members' multipliers that hold them on their limits. */
  aim(): void {
    const problem = this.problem;
    const set = this.set;
    const members = set.factor.members;
    const size = set.factor.size;
    let pushed = problem.v0;
    if (set.brokenCount > 0) {
      const broken = this.scattered;
      for (let row = 0; row < set.rowEnd; row++) broken[row] = isOnLimit(set.state[row]) ? 0 : set.mu[row];
      problem.F.backward(broken, set.rowEnd, problem.zeros, this.w);
      clear(broken, set.rowEnd);
      problem.F.forward(this.w, problem.variablesBefore[set.rowEnd], problem.v0, this.v, set.rowEnd);
      pushed = this.v;
    }
    const residual = this.residual;
    const limit = set.limit;
    for (let i = 0; i < size; i++) residual[i] = pushed[members[i]] - limit[members[i]];
    set.factor.solve(residual, this.correction);
  }

  /** Sets w = −Fᵀμ and v from it. False if w has overflowed. */
  form(): boolean {
    this.problem.F.backward(this.set.mu, this.set.rowEnd, this.problem.zeros, this.w);
    return this.evaluate();
  }

  /** Refines until the members sit on their limits. False if rounding never lets them. */
  settle(): boolean {
    const problem = this.problem;
    const set = this.set;
    for (let pass = 0; !this.membersAreOnLimits(); pass++) {
      if (pass === MOST_REFINEMENTS) return false;
      set.factor.solve(this.residual, this.correction);
      const members = set.factor.members;
      const size = set.factor.size;
      for (let i = 0; i < size; i++) {
        this.scattered[members[i]] = this.correction[i];
        set.mu[members[i]] += this.correction[i];
      }
      // Correcting w, not forming it again, keeps the rounding of large multipliers out of the rows.
      problem.F.backward(this.scattered, set.rowEnd, this.w, this.w);
      clear(this.scattered, set.rowEnd);
      if (!this.evaluate()) return false;
    }
    return true;
  }

  /** Forms v from w. False if w has overflowed. */
  evaluate(): boolean {
    const problem = this.problem;
    const variableEnd = problem.variablesBefore[this.set.rowEnd];
    this.length = Math.sqrt(squaredNorm(this.w, variableEnd));
    problem.F.forward(this.w, variableEnd, problem.v0, this.v, problem.rows);
    if (problem.squaredRows > 0) addProducts(this.v, -1, problem.compliance, this.set.mu, this.set.rowEnd);
    return this.length < Infinity;
  }

  /** The position of the member whose multiplier lies farthest outside its range, by more than `slack`; or −1. */
  wrongMultiplier(slack: f64): i32 {
    const set = this.set;
    const members = set.factor.members;
    const size = set.factor.size;
    const mu = set.mu;
    const least = set.least;
    const most = set.most;
    let worst = -1;
    let farthest = slack;
    for (let i = 0; i < size; i++) {
      const row = members[i];
      const above = mu[row] - most[row];
      const below = least[row] - mu[row];
      if (above <= farthest && below <= farthest) continue;
      farthest = Math.max(above, below);
      worst = i;
    }
    return worst;
  }

  /** How far the tolerance lets a multiplier be out of its range, or w be from the optimum. */
  slack(): f64 {
    return this.tolerance * this.length;
  }

  /** How many rows disagree with their states. */
  wrongCount(): i32 {
    const v = this.v;
    const floor = this.set.floor;
    const ceiling = this.set.ceiling;
    let count = 0;
    for (let row = 0, rows = this.problem.rows; row < rows; row++) {
      count += (v[row] < floor[row] ? 1 : 0) + (v[row] > ceiling[row] ? 1 : 0);
    }
    return count;
  }

  /** The worst row if it is too wrong for `settle` to mend, so that settling would be wasted; otherwise −1. */
  plainlyWrongRow(): i32 {
    const set = this.set;
    const excess = largestExcess(this.v, set.floor, set.ceiling, this.problem.rows);
    if (excess <= PLAINLY * this.length) return -1;
    const row = findExcess(this.v, set.floor, set.ceiling, excess);
    return this.violation(row) > this.allowance(row) ? row : -1;
  }

  /** The row whose value disagrees most with its state, or −1. */
  wrongRow(): i32 {
    const problem = this.problem;
    const set = this.set;
    while (true) {
      const excess = largestExcess(this.v, set.floor, set.ceiling, problem.rows);
      if (excess === 0) return -1;
      const row = findExcess(this.v, set.floor, set.ceiling, excess);
      const allowed = this.allowance(row);
      if (!(this.violation(row) <= allowed)) return row;
      set.widen(row, 2 * allowed);
    }
  }

  /** The side of the limit that a wrong row has crossed: 1 for the upper, −1 for the lower. */
  side(row: i32): i32 {
    const state = this.set.state[row];
    if (state !== FREE) return state > 0 ? 1 : -1;
    return this.v[row] > this.problem.upper[row] ? 1 : -1;
  }

  violation(row: i32): f64 {
    return Math.abs(this.v[row] - this.problem.limit(row, this.side(row)));
  }

  /** After a solve with the hard limits relaxed: whether they are broken by so little that they count as met. */
  meetsHardLimits(): boolean {
    const problem = this.problem;
    const set = this.set;
    for (let row = 0; row < set.rowEnd; row++) {
      if (set.state[row] === FREE || isOnLimit(set.state[row]) || problem.statedSlope[row] < Infinity) continue;
      const limit = Math.abs(set.limit[row]);
      const size = Math.min(this.length / problem.give[row], limit > 0 ? limit : Infinity);
      if (this.violation(row) > Math.min(FEASIBLE * size, this.mostMiss) + 32 * EPSILON * problem.magnitude(row))
        return false;
    }
    return true;
  }

  /** How far a row may be from where its state says. */
  private leeway(): f64 {
    return Math.min(this.tolerance * this.length, this.mostMiss);
  }

  private allowance(row: i32): f64 {
    const problem = this.problem;
    const limit = Math.abs(problem.limit(row, this.side(row)));
    const relative = this.leeway();
    const capped = limit > 0 ? Math.min(relative, (OF_LIMIT / STRICT) * this.tolerance * limit) : relative;
    return capped + 4 * EPSILON * (limit + Math.abs(problem.v0[row]));
  }

  /** Also leaves each member's distance from its limit in `residual`. */
  membersAreOnLimits(): boolean {
    const limit = this.set.limit;
    const members = this.set.factor.members;
    const size = this.set.factor.size;
    const v = this.v;
    const residual = this.residual;
    const allowed = this.leeway();
    const squared = this.problem.squaredRows > 0;
    let within = 0;
    for (let i = 0; i < size; i++) {
      const value = v[members[i]];
      const distance = value - limit[members[i]];
      residual[i] = distance;
      let terms = Math.abs(value);
      if (squared) terms += Math.abs(this.problem.compliance[members[i]] * this.set.mu[members[i]]);
      within += Math.abs(distance) <= allowed + 4 * EPSILON * terms ? 1 : 0;
    }
    return within === size;
  }

  /**
   * Multipliers far larger than w cancel in −Fᵀμ, and their rounding moves w along the directions that no member
   * pins. Forming w a second time, from multipliers rounded otherwise, shows how far.
   */
  survivesRounding(spare: Reals): boolean {
    const set = this.set;
    const variables = this.problem.variables;
    if (set.brokenCount === 0 && set.factor.pinsEveryVariable()) return true;
    const allowed = MOST_DRIFT * this.length;
    if (100 * EPSILON * Math.sqrt(squaredNorm(set.mu, set.rowEnd)) <= allowed) return true;
    copy(spare, this.w, variables);
    for (let i = 0; i < set.factor.size; i++) set.mu[set.factor.members[i]] *= 1 + 16 * EPSILON;
    if (!this.form() || !this.settle()) return false;
    for (let j = 0; j < variables; j++) if (Math.abs(spare[j] - this.w[j]) > allowed) return false;
    return true;
  }
}
