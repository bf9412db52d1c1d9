import type { ActiveSet } from "./active-set.js";
import type { Budget } from "./budget.js";
import { EPSILON, type Candidate } from "./candidate.js";
import { FREE, INACCURATE, INFEASIBLE, POLISH_STEPS, UNFINISHED } from "./codes.js";
import type { Entries } from "./entries.js";
import { reals, type Reals } from "./machine.js";
import type { f64, i32 } from "./numbers.js";
import type { Problem } from "./problem.js";
import { CLEARLY_INDEPENDENT, DEPENDENT, FEASIBLE } from "./tolerances.js";
import { addScaled, clear, squaredNorm } from "./vectors.js";

/** One step of the dual active-set method: a wrong row's multiplier moves until the row sits on its limit. */
export class Pivot {
  /** After `INFEASIBLE`: a direction of the multipliers along which the dual grows without end. */
  readonly ray: Reals;
  /** The row's projection on the members, and the change in w for a unit of its multiplier. */
  private readonly p: Reals;
  private readonly d: Reals;
  /** 1 + |p|₁. */
  private spread: f64 = 1;
  /** The position of the member that stops a move first, or −1. */
  blocker: i32 = -1;
  private readonly problem: Problem;
  private readonly set: ActiveSet;
  private readonly point: Candidate;
  private readonly budget: Budget;

  constructor(entries: Entries, problem: Problem, set: ActiveSet, point: Candidate, budget: Budget) {
    this.ray = entries.reals("ray");
    this.problem = problem;
    this.set = set;
    this.point = point;
    this.budget = budget;
    this.p = reals(problem.rows);
    this.d = reals(problem.variables);
  }

  enter(row: i32): i32 {
    const set = this.set;
    const point = this.point;
    const side = point.side(row);
    const before = set.state[row];
    // A free row's multiplier grows away from zero; a broken row's shrinks back towards it.
    const rising = side > 0 === (before === FREE);
    const sense: f64 = rising ? 1 : -1;
    let violation = point.violation(row);
    set.mark(row, side);
    let first = true;
    while (true) {
      const limit = this.budget.spend(POLISH_STEPS);
      if (limit !== UNFINISHED) return this.abandon(row, before, limit);
      const pivot = this.project(row);
      const own = rising ? set.most[row] - set.mu[row] : set.mu[row] - set.least[row];
      const full = pivot > 0 ? violation / pivot : Infinity;
      const step = this.longestMove(this.p, -sense, Math.min(own, full), pivot > 0 ? 0 : DEPENDENT * this.spread);
      if (step === Infinity && first && !point.membersAreOnLimits()) {
        // Many steps let w drift off the members, and the drift must not be taken for a conflict.
        set.mark(row, before);
        return point.settle() ? UNFINISHED : INACCURATE;
      }
      if (pivot === 0 && first && this.isRounding(row, violation, step === Infinity)) {
        set.mark(row, before);
        set.widen(row, 2 * violation);
        return UNFINISHED;
      }
      if (step === Infinity) return this.abandon(row, before, this.certify(row, sense));
      if (!(step >= 0)) return this.abandon(row, before, INACCURATE);
      this.move(this.p, -sense * step);
      set.mu[row] += sense * step;
      if (pivot > 0) addScaled(point.w, sense * step, this.d, this.problem.variables);
      violation = Math.max(0, violation - step * pivot);
      if (this.blocker >= 0) {
        set.releaseMember(this.blocker, sense * this.p[this.blocker] < 0);
        first = false;
        continue;
      }
      if (own < full) set.release(row, rising);
      else set.factor.append(row, this.p, pivot);
      return point.evaluate() ? UNFINISHED : INACCURATE;
    }
  }

  /** The ratio test: how far, up to `most`, the members' multipliers can go along sense·direction. */
  longestMove(direction: Reals, sense: f64, most: f64, negligible: f64): f64 {
    const set = this.set;
    const members = set.factor.members;
    const size = set.factor.size;
    const mu = set.mu;
    const lowest = set.least;
    const highest = set.most;
    let longest = most;
    let blocker = -1;
    for (let i = 0; i < size; i++) {
      const row = members[i];
      const rate = sense * direction[i];
      // Testing both ends spares a branch on the rate's sign, which the processor could not predict.
      const travel = longest * rate;
      if (!(travel > highest[row] - mu[row] || travel < lowest[row] - mu[row]) || Math.abs(rate) <= negligible)
        continue;
      const room = ((rate > 0 ? highest[row] : lowest[row]) - mu[row]) / rate;
      if (room > longest) continue;
      longest = room > 0 ? room : 0;
      blocker = i;
    }
    this.blocker = blocker;
    return longest;
  }

  move(direction: Reals, step: f64): void {
    const mu = this.set.mu;
    const members = this.set.factor.members;
    const size = this.set.factor.size;
    for (let i = 0; i < size; i++) mu[members[i]] += step * direction[i];
  }

  /** Finds p and d, and gives the rate at which the row's multiplier moves it, or 0 if it depends on the members. */
  private project(row: i32): f64 {
    const problem = this.problem;
    const factor = this.set.factor;
    const point = this.point;
    factor.column(row, point.residual);
    factor.solve(point.residual, this.p);
    let spread: f64 = 1;
    for (let i = 0; i < factor.size; i++) spread += Math.abs(this.p[i]);
    this.spread = spread;
    if (factor.leavesNoRoomFor(row)) return 0;
    point.scattered[row] = 1;
    let pivot = this.subtractMembers(this.p, problem.zeros) + this.yielding(row);
    const noise = DEPENDENT * DEPENDENT * spread * spread;
    if (pivot > noise && pivot < CLEARLY_INDEPENDENT * CLEARLY_INDEPENDENT * spread * spread) {
      // So short a remainder may be the error of p, which projecting once more removes.
      const rowEnd = this.set.rowEnd;
      problem.F.forward(this.d, problem.variablesBefore[rowEnd], problem.zeros, point.scattered, rowEnd);
      for (let i = 0; i < factor.size; i++) point.residual[i] = -point.scattered[factor.members[i]];
      if (problem.squaredRows > 0) {
        for (let i = 0; i < factor.size; i++) point.residual[i] -= problem.compliance[factor.members[i]] * this.p[i];
      }
      clear(point.scattered, problem.rows);
      factor.solve(point.residual, point.correction);
      for (let i = 0; i < factor.size; i++) this.p[i] += point.correction[i];
      pivot = this.subtractMembers(point.correction, this.d) + this.yielding(row);
    }
    return pivot > noise ? pivot : 0;
  }

  /** d = base − Fᵀ(scattered − shares), with the shares on the members' rows. Gives |d|². */
  private subtractMembers(shares: Reals, base: Reals): f64 {
    const set = this.set;
    const members = set.factor.members;
    const size = set.factor.size;
    const scattered = this.point.scattered;
    for (let i = 0; i < size; i++) scattered[members[i]] = -shares[i];
    this.problem.F.backward(scattered, set.rowEnd, base, this.d);
    clear(scattered, set.rowEnd);
    return squaredNorm(this.d, this.problem.variablesBefore[set.rowEnd]);
  }

  /** What squared soft limits add to |d|² in the pivot. */
  private yielding(row: i32): f64 {
    if (this.problem.squaredRows === 0) return 0;
    const compliance = this.problem.compliance;
    const factor = this.set.factor;
    let sum = compliance[row];
    for (let i = 0; i < factor.size; i++) sum += compliance[factor.members[i]] * this.p[i] * this.p[i];
    return sum;
  }

  /** Whether a dependent row's violation is no more than the members' rounding, passed on to it. */
  private isRounding(row: i32, violation: f64, infeasible: boolean): boolean {
    const problem = this.problem;
    const factor = this.set.factor;
    const length = this.point.length;
    if (violation > this.point.mostMiss + 32 * EPSILON * problem.magnitude(row)) return false;
    if (!infeasible && violation > FEASIBLE * this.spread * length) return false;
    let magnitude = problem.magnitude(row) + this.spread * length;
    for (let i = 0; i < factor.size; i++) magnitude += Math.abs(this.p[i]) * problem.magnitude(factor.members[i]);
    return violation <= 32 * EPSILON * magnitude + (infeasible ? FEASIBLE * length : 0);
  }

  /** The dual grows without end. Where the rows at fault can always be met together, that is rounding. */
  private certify(row: i32, sense: f64): i32 {
    const problem = this.problem;
    const factor = this.set.factor;
    clear(this.ray, problem.rows);
    this.ray[row] = sense;
    let canGiveWay = problem.mayGiveWay(row);
    for (let i = 0; i < factor.size; i++) {
      if (Math.abs(this.p[i]) <= DEPENDENT * this.spread) continue;
      this.ray[factor.members[i]] = -sense * this.p[i];
      if (problem.mayGiveWay(factor.members[i])) canGiveWay = true;
    }
    return canGiveWay || problem.firmRowsMayConflict ? INFEASIBLE : INACCURATE;
  }

  private abandon(row: i32, state: i32, outcome: i32): i32 {
    this.set.mark(row, state);
    return outcome;
  }
}
