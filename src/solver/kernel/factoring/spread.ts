import { reals, type Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import { SPARE_COLUMNS } from "./counts.js";
import { clearRow, multiplyRows, padded, squaredRow } from "./row-loops.js";
import type { Rows } from "./rows.js";
import { Triangle } from "./triangle.js";

/**
 * The norms of F's rows, from a square root of the covariance that [u; z] would have if w were white noise. The root
 * gains a column for each variable, and is merged into a triangle only when it is twice as wide as one. Until then it
 * is the map from w itself. From the first stage to the last, call `enter`, `formNext` and `leave`.
 */
export class Spread {
  columns: i32 = 0;
  readonly stride: i32;
  readonly resultsAt: i32;
  private readonly inputs: i32;
  private readonly states: i32;
  private root: Reals;
  private nextRoot: Reals;
  private readonly merged: Triangle;

  /** With `keptColumns`, it has room for that many and no more. */
  constructor(inputs: i32, states: i32, mostResults: i32, keptColumns: i32) {
    const stride = padded(keptColumns > 0 ? keptColumns : 2 * states + inputs + SPARE_COLUMNS);
    this.inputs = inputs;
    this.states = states;
    this.stride = stride;
    this.root = reals((inputs + states + mostResults) * stride);
    this.nextRoot = reals((inputs + states + mostResults) * stride);
    this.resultsAt = (inputs + states) * stride;
    this.merged = new Triangle(stride, states);
  }

  start(): void {
    this.columns = 0;
    clearRow(this.root, 0, (this.inputs + this.states) * this.stride);
    clearRow(this.nextRoot, 0, (this.inputs + this.states) * this.stride);
  }

  /** The stage's u is given by the rows [T K] of `policy` from `from` on. */
  enter(policy: Reals, from: i32, variables: i32): void {
    if (this.columns + variables > this.stride) this.merge();
    const root = this.root;
    const inputs = this.inputs;
    const stride = this.stride;
    const apart = padded(inputs + this.states);
    const old = this.columns;
    this.columns = old + variables;
    multiplyRows(
      root,
      0,
      variables,
      policy,
      from + inputs,
      apart,
      this.states,
      root,
      inputs * stride,
      stride,
      old + variables,
    );
    for (let i = 0; i < variables; i++) {
      for (let j = 0; j < variables; j++) root[i * stride + old + j] = policy[from + i * apart + j];
    }
  }

  norm(results: Reals, result: i32): f64 {
    return Math.sqrt(squaredRow(results, this.resultsAt + result * this.stride, this.columns));
  }

  /** What a row's norm would be if none of its terms cancelled. */
  size(rows: Rows, row: i32): f64 {
    let squared: f64 = 0;
    for (let j = 0; j < rows.width; j++) {
      const entry = rows.values[row * rows.stride + j];
      if (entry !== 0) squared += entry * entry * squaredRow(this.root, j * this.stride, this.columns);
    }
    return Math.sqrt(squared);
  }

  /** The next z is the rows from `top` on. Gives `count` rows after those, times the root, from `resultsAt` on. */
  formNext(rows: Rows, top: i32, count: i32): Reals {
    this.multiply(this.nextRoot, this.inputs * this.stride, rows, top, this.states + count);
    return this.nextRoot;
  }

  leave(): void {
    const root = this.nextRoot;
    this.nextRoot = this.root;
    this.root = root;
  }

  private multiply(target: Reals, to: i32, rows: Rows, top: i32, count: i32): void {
    multiplyRows(
      target,
      to,
      count,
      rows.values,
      top * rows.stride,
      rows.stride,
      rows.width,
      this.root,
      0,
      this.stride,
      this.columns,
    );
  }

  private merge(): void {
    const merged = this.merged;
    const states = this.states;
    const top = this.inputs * this.stride;
    for (let column = 0; column < this.columns; column++) {
      const at = merged.take(1);
      for (let i = 0; i < states; i++) merged.rows[at + i] = this.root[top + i * this.stride + column];
    }
    merged.reduce(0);
    this.start();
    for (let i = 0; i < states; i++) {
      for (let j = 0; j <= i; j++) this.root[top + i * this.stride + j] = merged.R[j * merged.stride + i];
    }
    this.columns = states;
  }
}
