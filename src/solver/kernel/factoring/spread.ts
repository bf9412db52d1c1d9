import { integers, reals, type Integers, type Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import { clearRow, combineRows, padded, squaredRow } from "./row-loops.js";
import type { Rows } from "./rows.js";
import { Triangle } from "./triangle.js";

/** With few states, this many columns are still cheaper to carry than to merge. */
const SPARE_COLUMNS: i32 = 12;

/**
 * The norms of F's rows, from a square root of the covariance that [u; z] would have if w were white noise. The root
 * gains a column for each variable, and is merged into a triangle only when it is twice as wide as one.
 * From the first stage to the last, call `enter`, `norm` for each row, and `leave`.
 */
export class Spread {
  private readonly inputs: i32;
  private readonly states: i32;
  private readonly stride: i32;
  private columns: i32 = 0;
  private root: Reals;
  private nextRoot: Reals;
  private readonly sum: Reals;
  private readonly starts: Integers;
  private readonly weights: Reals;
  private readonly merged: Triangle;

  constructor(inputs: i32, states: i32) {
    const stride = padded(2 * states + inputs + SPARE_COLUMNS);
    this.inputs = inputs;
    this.states = states;
    this.stride = stride;
    this.root = reals((inputs + states) * stride);
    this.nextRoot = reals((inputs + states) * stride);
    this.sum = reals(stride);
    this.starts = integers(inputs + states);
    this.weights = reals(inputs + states);
    this.merged = new Triangle(stride, states);
  }

  start(): void {
    this.columns = 0;
  }

  /** The stage's u is given by the rows [T K] of `policy` from `from` on. */
  enter(policy: Reals, from: i32, variables: i32): void {
    if (this.columns + variables > this.stride) this.merge();
    const root = this.root;
    const inputs = this.inputs;
    const width = inputs + this.states;
    const old = this.columns;
    const columns = old + variables;
    this.columns = columns;
    const used = padded(old);
    if (columns > used) for (let i = 0; i < width; i++) clearRow(root, i * this.stride + used, columns - used);
    for (let i = 0, at = from; i < variables; i++, at += padded(width)) {
      this.combine(root, i * this.stride, policy, at, inputs, width);
      for (let j = 0; j < variables; j++) root[i * this.stride + old + j] = policy[at + j];
    }
  }

  norm(rows: Rows, row: i32): f64 {
    this.combine(this.sum, 0, rows.values, row * rows.stride, rows.first[row], rows.end[row]);
    return Math.sqrt(squaredRow(this.sum, 0, this.columns));
  }

  /** What a row's norm would be if none of its terms cancelled. */
  size(rows: Rows, row: i32): f64 {
    let squared: f64 = 0;
    for (let j = rows.first[row]; j < rows.end[row]; j++) {
      const entry = rows.values[row * rows.stride + j];
      if (entry !== 0) squared += entry * entry * squaredRow(this.root, j * this.stride, this.columns);
    }
    return Math.sqrt(squared);
  }

  /** The next z is the rows of `next` from `top` on. */
  leave(next: Rows, top: i32): void {
    const root = this.nextRoot;
    for (let i = 0, row = top; i < this.states; i++, row++) {
      this.combine(
        root,
        (this.inputs + i) * this.stride,
        next.values,
        row * next.stride,
        next.first[row],
        next.end[row],
      );
    }
    this.nextRoot = this.root;
    this.root = root;
  }

  /** One row over [u; z], times the root. */
  private combine(target: Reals, to: i32, row: Reals, from: i32, first: i32, end: i32): void {
    const starts = this.starts;
    const weights = this.weights;
    let count = 0;
    for (let j = first; j < end; j++) {
      if (row[from + j] === 0) continue;
      starts[count] = j * this.stride;
      weights[count++] = row[from + j];
    }
    combineRows(target, to, this.root, 0, starts, weights, 0, count, this.columns);
  }

  private merge(): void {
    const merged = this.merged;
    const root = this.root;
    const states = this.states;
    const top = this.inputs * this.stride;
    for (let column = 0; column < this.columns; column++) {
      const at = merged.nextRow();
      for (let i = 0; i < states; i++) merged.values[at + i] = root[top + i * this.stride + column];
    }
    merged.reduce();
    for (let i = 0; i < states; i++) {
      const at = top + i * this.stride;
      clearRow(root, at, states);
      for (let j = 0; j <= i; j++) if (merged.pivotRow[j] >= 0) root[at + j] = merged.values[merged.pivotRow[j] + i];
    }
    this.columns = states;
  }
}
