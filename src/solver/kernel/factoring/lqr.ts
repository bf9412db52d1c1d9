import type { Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import { MOST_NEWTON_STEPS } from "./counts.js";
import { Doubling, relativeSize } from "./doubling.js";
import { grid, type Grid } from "./grid.js";
import { NEARLY_SETTLED, NUDGE, SETTLED, STALLED, STEEP_FALL } from "./tolerances.js";

// The weights of a first gain. Unit weights stabilise all that can be; where a marginal mode cannot be, Q may not see it.
const NUDGED: i32 = 0;
const UNIT: i32 = 1;
const UNIT_ON_INPUTS: i32 = 2;

/**
 * The stabilising solution of P = Q + AᵀPA − AᵀPB(R + BᵀPB)⁻¹BᵀPA. Newton's method finds it from any stabilising gain,
 * and unlike doubling needs neither an invertible R nor a Q that sees every mode. Write A, B, Q and R, and call `solve`.
 */
export class Lqr {
  readonly A: Grid;
  readonly B: Grid;
  readonly Q: Grid;
  readonly R: Grid;
  readonly P: Grid;
  private readonly doubling: Doubling;
  private readonly K: Grid;
  private readonly wide: Grid;
  private readonly tall: Grid;
  private readonly inputCost: Grid;
  private readonly curvature: Grid;

  constructor(states: i32, inputs: i32) {
    this.A = grid(states, states);
    this.B = grid(states, inputs);
    this.Q = grid(states, states);
    this.R = grid(inputs, inputs);
    this.P = grid(states, states);
    this.doubling = new Doubling(states);
    this.K = grid(inputs, states);
    this.wide = grid(inputs, states);
    this.tall = grid(states, inputs);
    this.inputCost = grid(inputs, inputs);
    this.curvature = grid(inputs, inputs);
  }

  /** Works in the given units of [states; inputs]. Gives the last relative change in P: infinite if there is no P. */
  solve(unit: Reals): f64 {
    const states = this.A.rows;
    const inputs = this.R.rows;
    for (let i = 0; i < states; i++) {
      for (let j = 0; j < states; j++) this.A.set(i, j, (this.A.get(i, j) * unit[j]) / unit[i]);
      for (let j = 0; j < states; j++) this.Q.set(i, j, this.Q.get(i, j) * (unit[i] * unit[j]));
      for (let j = 0; j < inputs; j++) this.B.set(i, j, (this.B.get(i, j) * unit[states + j]) / unit[i]);
    }
    for (let i = 0; i < inputs; i++) {
      for (let j = 0; j < inputs; j++) this.R.set(i, j, this.R.get(i, j) * (unit[states + i] * unit[states + j]));
    }
    let change: f64 = Infinity;
    for (let start = NUDGED; start <= UNIT_ON_INPUTS; start++) {
      change = this.findFirstGain(start) ? this.descend() : Infinity;
      if (change <= STALLED || (change < Infinity && start !== NUDGED)) break;
    }
    for (let i = 0; i < states; i++) {
      for (let j = 0; j < states; j++) this.P.set(i, j, this.P.get(i, j) / (unit[i] * unit[j]));
    }
    return change;
  }

  private findFirstGain(start: i32): boolean {
    const doubling = this.doubling;
    const inputCost = this.inputCost;
    const nudge = NUDGE * Math.max(this.Q.norm(this.Q.columns), this.R.norm(this.R.columns));
    doubling.A.copy(this.A, 1);
    doubling.H.copy(this.Q, start === UNIT ? 0 : 1);
    doubling.H.addToDiagonal(start === NUDGED ? nudge : start === UNIT ? 1 : 0);
    inputCost.copy(this.R, start === NUDGED ? 1 : 0);
    inputCost.addToDiagonal(start === NUDGED ? nudge : 1);
    this.curvature.copy(inputCost, 1);
    this.wide.transpose(this.B);
    if (!this.wide.divideBy(this.curvature)) return false;
    doubling.G.multiply(this.B, this.wide);
    doubling.G.symmetrise();
    return doubling.run(true, NEARLY_SETTLED) && this.findGain(inputCost, doubling.H);
  }

  private descend(): f64 {
    const doubling = this.doubling;
    const P = this.P;
    let change: f64 = Infinity;
    for (let step = 0; step < MOST_NEWTON_STEPS; step++) {
      doubling.A.multiply(this.B, this.K);
      doubling.A.copy(doubling.A, -1);
      doubling.A.add(this.A, 1);
      this.tall.transpose(this.K);
      this.wide.multiply(this.R, this.K);
      doubling.H.multiply(this.tall, this.wide);
      doubling.H.symmetrise();
      doubling.H.add(this.Q, 1);
      if (!doubling.run(false, SETTLED)) break;
      const before = change;
      if (step === 0) P.clear();
      P.add(doubling.H, -1);
      change = relativeSize(P, doubling.H);
      P.copy(doubling.H, 1);
      if (!this.findGain(this.R, P)) return Infinity;
      if (change <= SETTLED || (change <= STALLED && change >= before)) break;
      if (change <= NEARLY_SETTLED && change <= STEEP_FALL * before) break;
    }
    return change;
  }

  /** K = (R + BᵀPB)⁻¹BᵀPA. */
  private findGain(R: Grid, P: Grid): boolean {
    this.tall.multiply(P, this.B);
    this.wide.transpose(this.tall);
    this.curvature.multiply(this.wide, this.B);
    this.curvature.add(R, 1);
    this.K.multiply(this.wide, this.A);
    return this.K.divideBy(this.curvature);
  }
}
