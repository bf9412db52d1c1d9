// The Riccati recursion in square-root form. It eliminates the dynamics stage by stage, so it forms no power of A, and
// its orthogonal steps do not care how the columns are scaled, so the user's units do not change the answer.
import type { Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import { MOST_DENSE_STATES } from "./counts.js";
import { addRow, clearRow, multiplyRows, scaleRow } from "./row-loops.js";
import { type Rows } from "./rows.js";
import { LEAST_OWN_SHARE } from "./tolerances.js";
import { Triangle } from "./triangle.js";

/**
 * Every row is over [u; z], with `inputs` places for u, of which a stage may use only the first few. From the last
 * stage to the first, call `addCost` for each residual and then `eliminate`.
 */
export class Riccati {
  /** Since `start`: the least share of a variable's column that was its own. */
  leastShare: f64 = 1;
  private readonly inputs: i32;
  private readonly states: i32;
  /** The rows of its R that are in z alone are the square root of the cost to go. */
  private readonly triangle: Triangle;
  /** Its R is the cost that `keepCost` was given. */
  private readonly kept: Triangle;

  constructor(inputs: i32, states: i32, mostResiduals: i32) {
    this.inputs = inputs;
    this.states = states;
    this.triangle = new Triangle(mostResiduals + inputs + 2 * states, inputs + states);
    this.kept = new Triangle(mostResiduals, inputs + states);
  }

  start(): void {
    this.leastShare = 1;
    this.triangle.clear();
  }

  /** The stage's cost gains half the squares of `weight` times these rows. */
  addCost(rows: Rows, top: i32, count: i32, weight: f64): void {
    const triangle = this.triangle;
    scaleRow(triangle.rows, triangle.take(count), weight, rows.values, top * rows.stride, count * rows.stride);
  }

  /** Makes these rows a triangle once, for each of the stages that share them to take as its kept cost. */
  keepCost(rows: Rows, top: i32, count: i32): void {
    scaleRow(this.kept.rows, this.kept.take(count), 1, rows.values, top * rows.stride, count * rows.stride);
    this.kept.reduce(0);
  }

  /**
   * The next z is the rows of `next` from `top` on. Writes the rows [T K] of `policy` from `to` on, where u = Tw + Kz
   * turns the cost into ½|w|². Gives the first variable that the cost leaves undetermined, or −1.
   */
  eliminate(next: Rows, top: i32, variables: i32, policy: Reals, to: i32, hasKeptCost: boolean): i32 {
    const triangle = this.triangle;
    const joining = hasKeptCost ? triangle.width : 0;
    this.addCostToGo(next, top);
    scaleRow(triangle.rows, triangle.take(joining), 1, this.kept.R, 0, joining * triangle.stride);
    triangle.reduce(joining);
    return this.solveForVariables(variables, policy, to);
  }

  private addCostToGo(next: Rows, top: i32): void {
    const triangle = this.triangle;
    const R = triangle.R;
    const states = this.states;
    const stride = triangle.stride;
    const root = this.inputs * (stride + 1);
    if (states <= MOST_DENSE_STATES) {
      multiplyRows(
        triangle.rows,
        triangle.take(states),
        states,
        R,
        root,
        stride,
        states,
        next.values,
        top * stride,
        stride,
        stride,
      );
      return;
    }
    for (let i = 0, from = root; i < states; i++, from += stride) {
      if (R[from + i] === 0) continue;
      const at = triangle.take(1);
      clearRow(triangle.rows, at, stride);
      for (let j = i; j < states; j++) if (R[from + j] !== 0) next.addTo(triangle.rows, at, R[from + j], top + j);
    }
  }

  /** Back substitution in R[u; z] = w. */
  private solveForVariables(variables: i32, policy: Reals, to: i32): i32 {
    const R = this.triangle.R;
    const stride = this.triangle.stride;
    let undetermined = -1;
    for (let i = variables - 1; i >= 0; i--) {
      const row = i * stride;
      const share = this.ownShare(i);
      if (share <= LEAST_OWN_SHARE) undetermined = i;
      if (share < this.leastShare) this.leastShare = share;
      const inverse = 1 / R[row + i];
      scaleRow(policy, to + row, -inverse, R, row, stride);
      for (let j = 0; j < this.inputs; j++) policy[to + row + j] = j === i ? inverse : 0;
      for (let j = i + 1; j < variables; j++) {
        addRow(policy, to + row, -inverse * R[row + j], policy, to + j * stride, j, stride);
      }
    }
    return undetermined;
  }

  private ownShare(column: i32): f64 {
    const R = this.triangle.R;
    const stride = this.triangle.stride;
    const own = R[column * stride + column];
    let others: f64 = 0;
    for (let i = 0; i < column; i++) others += R[i * stride + column] * R[i * stride + column];
    return own === 0 ? 0 : others === 0 ? 1 : own / Math.sqrt(others + own * own);
  }
}
