// The Riccati recursion in square-root form. It eliminates the dynamics stage by stage, so it forms no power of A, and
// its orthogonal steps do not care how the columns are scaled, so the user's units do not change the answer.
import type { Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import { addRow, clearRow, scaleRow } from "./row-loops.js";
import type { Rows } from "./rows.js";
import { Triangle } from "./triangle.js";

/** A variable is undetermined when less than this share of its column is its own. */
const UNDETERMINED: f64 = 1e-9;

/**
 * Every row is over [u; z], with `inputs` places for u, of which a stage may use only the first few. From the last
 * stage to the first, call `addCost` for each residual and then `eliminate`.
 */
export class Riccati {
  /** Since `start`: the least share of a variable's column that was its own. */
  leastShare: f64 = 1;
  private readonly inputs: i32;
  private readonly states: i32;
  /** The stage in hand, and the one after it, whose rows in z are the square root of the cost to go. */
  private own: Triangle;
  private later: Triangle;

  constructor(inputs: i32, states: i32, mostResiduals: i32) {
    this.inputs = inputs;
    this.states = states;
    this.own = new Triangle(mostResiduals + states, inputs + states);
    this.later = new Triangle(mostResiduals + states, inputs + states);
  }

  start(): void {
    this.leastShare = 1;
    this.own.clear();
    this.later.clear();
  }

  /** The stage's cost gains half the square of `weight` times this row. */
  addCost(rows: Rows, row: i32, weight: f64): void {
    const own = this.own;
    if (rows.end[row] > 0) scaleRow(own.values, own.nextRow(), weight, rows.values, row * own.stride, own.width);
  }

  /**
   * The next z is the rows of `next` from `top` on. Writes the rows [T K] of `policy` from `to` on, where u = Tw + Kz
   * turns the cost into ½|w|². Gives the first variable that the cost leaves undetermined, or −1.
   */
  eliminate(next: Rows, top: i32, variables: i32, policy: Reals, to: i32): i32 {
    const own = this.own;
    this.addCostToGo(next, top);
    own.reduce();
    this.own = this.later;
    this.later = own;
    return this.solveForVariables(own, variables, policy, to);
  }

  private addCostToGo(next: Rows, top: i32): void {
    const own = this.own;
    const later = this.later;
    const states = this.states;
    for (let i = 0; i < states; i++) {
      const root = later.pivotRow[this.inputs + i];
      if (root < 0) continue;
      const at = own.nextRow();
      clearRow(own.values, at, own.width);
      for (let j = i, from = root + this.inputs; j < states; j++) {
        const entry = later.values[from + j];
        if (entry !== 0) next.addTo(own.values, at, entry, top + j);
      }
    }
  }

  /** Back substitution in R[u; z] = w. */
  private solveForVariables(R: Triangle, variables: i32, policy: Reals, to: i32): i32 {
    const values = R.values;
    let undetermined = -1;
    for (let i = variables - 1; i >= 0; i--) {
      const row = R.pivotRow[i];
      const share = row < 0 ? 0 : this.ownShare(R, i);
      if (share <= UNDETERMINED) undetermined = i;
      if (share < this.leastShare) this.leastShare = share;
      if (row < 0) continue;
      const at = to + i * R.stride;
      const inverse = 1 / values[row + i];
      scaleRow(policy, at, -inverse, values, row, R.width);
      for (let j = 0; j < this.inputs; j++) policy[at + j] = j === i ? inverse : 0;
      for (let j = i + 1; j < variables; j++) {
        addRow(policy, at, -inverse * values[row + j], policy, to + j * R.stride, j, R.width);
      }
    }
    return undetermined;
  }

  private ownShare(R: Triangle, column: i32): f64 {
    if (column === 0) return 1;
    let others: f64 = 0;
    for (let i = 0; i < column; i++) {
      const entry = R.pivotRow[i] < 0 ? 0 : R.values[R.pivotRow[i] + column];
      others += entry * entry;
    }
    const own = R.values[R.pivotRow[column] + column];
    return Math.abs(own) / Math.sqrt(others + own * own);
  }
}
