import { reals, type Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import { addRow, clearRow, multiplyRows, padded, scaleRow } from "./row-loops.js";

/** A small dense matrix, row after row. Each operation leaves its result here, and takes no operand that is this one. */
export class Grid {
  readonly rows: i32;
  readonly columns: i32;
  readonly stride: i32;
  readonly values: Reals;

  constructor(rows: i32, columns: i32, values: Reals) {
    this.rows = rows;
    this.columns = columns;
    this.stride = padded(columns);
    this.values = values;
  }

  get(row: i32, column: i32): f64 {
    return this.values[row * this.stride + column];
  }

  set(row: i32, column: i32, value: f64): void {
    this.values[row * this.stride + column] = value;
  }

  clear(): void {
    clearRow(this.values, 0, this.rows * this.stride);
  }

  copy(a: Grid, scale: f64): void {
    scaleRow(this.values, 0, scale, a.values, 0, this.rows * this.stride);
  }

  add(a: Grid, scale: f64): void {
    addRow(this.values, 0, scale, a.values, 0, 0, this.rows * this.stride);
  }

  addToDiagonal(value: f64): void {
    for (let i = 0; i < this.rows; i++) this.set(i, i, this.get(i, i) + value);
  }

  /** Only as many of a's columns as b has rows are read. */
  multiply(a: Grid, b: Grid): void {
    multiplyRows(this.values, 0, this.rows, a.values, 0, a.stride, b.rows, b.values, 0, b.stride, b.columns);
  }

  /** The row at `to` becomes `count` rows from `top` on, times the weights from `from` on. */
  weighRows(target: Reals, to: i32, top: i32, weights: Reals, from: i32, count: i32): void {
    multiplyRows(target, to, 1, weights, from, 0, count, this.values, top * this.stride, this.stride, this.columns);
  }

  transpose(a: Grid): void {
    for (let i = 0; i < this.rows; i++) for (let j = 0; j < this.columns; j++) this.set(i, j, a.get(j, i));
  }

  symmetrise(): void {
    for (let i = 0; i < this.rows; i++) {
      for (let j = 0; j < i; j++) {
        const mean = this.get(i, j) / 2 + this.get(j, i) / 2;
        this.set(i, j, mean);
        this.set(j, i, mean);
      }
    }
  }

  /** Replaces this by a⁻¹ times it, by elimination with row exchanges, which destroys a. False if a is singular. */
  divideBy(a: Grid): boolean {
    const size = a.rows;
    for (let column = 0; column < size; column++) {
      let pivot = column;
      for (let i = column + 1; i < size; i++)
        if (Math.abs(a.get(i, column)) > Math.abs(a.get(pivot, column))) pivot = i;
      if (!(Math.abs(a.get(pivot, column)) > 0)) return false;
      a.exchangeRows(column, pivot);
      this.exchangeRows(column, pivot);
      for (let i = column + 1; i < size; i++) {
        const share = -a.get(i, column) / a.get(column, column);
        if (share === 0) continue;
        a.addToRow(i, share, column);
        this.addToRow(i, share, column);
      }
    }
    for (let i = size - 1; i >= 0; i--) {
      for (let j = i + 1; j < size; j++) this.addToRow(i, -a.get(i, j), j);
      scaleRow(this.values, i * this.stride, 1 / a.get(i, i), this.values, i * this.stride, this.columns);
    }
    return true;
  }

  addToRow(row: i32, scale: f64, other: i32): void {
    addRow(this.values, row * this.stride, scale, this.values, other * this.stride, 0, this.columns);
  }

  /** The largest sum of a row's first few entries, without their signs. It is NaN if any of them is. */
  norm(columns: i32): f64 {
    let largest: f64 = 0;
    for (let i = 0; i < this.rows; i++) {
      let sum: f64 = 0;
      for (let j = 0; j < columns; j++) sum += Math.abs(this.get(i, j));
      largest = Math.max(largest, sum);
    }
    return largest;
  }

  private exchangeRows(one: i32, other: i32): void {
    for (let j = 0; one !== other && j < this.columns; j++) {
      const entry = this.get(one, j);
      this.set(one, j, this.get(other, j));
      this.set(other, j, entry);
    }
  }
}

export function grid(rows: i32, columns: i32): Grid {
  return new Grid(rows, columns, reals(rows * padded(columns)));
}
