import { integers, reals, type Integers, type Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import { MOST_DENSE_STATES } from "./counts.js";
import { addRow, padded } from "./row-loops.js";

/** A matrix, row after row. A wide one knows where each row's zeros end and begin again. */
export class Rows {
  readonly width: i32;
  readonly stride: i32;
  readonly values: Reals;
  private readonly first: Integers;
  private readonly end: Integers;

  constructor(count: i32, width: i32) {
    this.width = width;
    this.stride = padded(width);
    this.values = reals(count * padded(width));
    this.first = integers(count);
    this.end = integers(count);
  }

  /** Call after writing these rows. */
  findSpans(top: i32, count: i32): void {
    const values = this.values;
    if (this.width <= MOST_DENSE_STATES) return;
    for (let row = top; row < top + count; row++) {
      const at = row * this.stride;
      let first = 0;
      let end = this.width;
      while (end > 0 && values[at + end - 1] === 0) end--;
      while (first < end && values[at + first] === 0) first++;
      this.first[row] = first;
      this.end[row] = end;
    }
  }

  /** The row at `to` gains `scale` times one of a wide matrix's. */
  addTo(target: Reals, to: i32, scale: f64, row: i32): void {
    addRow(target, to, scale, this.values, row * this.stride, this.first[row], this.end[row]);
  }
}
