import { integers, reals, type Integers, type Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import { padded, reflectRows } from "./row-loops.js";

/** The reciprocal of a squared length below this could overflow, so such a column counts as zero. */
const LEAST_SQUARED: f64 = 1e-290;

/** Takes rows, and reflects them into the triangle R of their QR decomposition. It works only on entries that are not zero. */
export class Triangle {
  readonly width: i32;
  readonly stride: i32;
  readonly values: Reals;
  /** After `reduce`: where the row of R that begins in each column lies, or −1. Left of that column, it is not zeroed. */
  readonly pivotRow: Integers;
  count: i32 = 0;
  /** The rows that are not yet part of R, and those of them that a reflection touches. */
  private readonly waiting: Integers;
  private readonly touched: Integers;
  private readonly v: Reals;

  constructor(mostRows: i32, width: i32) {
    this.width = width;
    this.stride = padded(width);
    this.values = reals(mostRows * padded(width));
    this.pivotRow = integers(width);
    this.waiting = integers(mostRows);
    this.touched = integers(mostRows);
    this.v = reals(mostRows);
  }

  /** Where to write one more row. */
  nextRow(): i32 {
    const at = this.count * this.stride;
    this.waiting[this.count++] = at;
    return at;
  }

  /** Leaves room for new rows, which overwrite R. */
  reduce(): void {
    const values = this.values;
    const waiting = this.waiting;
    const touched = this.touched;
    const v = this.v;
    const width = this.width;
    let left = this.count;
    for (let column = 0; column < width; column++) {
      // The largest entry is the pivot, so that a row with a small weight keeps its digits beside one with a vast weight.
      let count = 0;
      let squared: f64 = 0;
      let largest: f64 = 0;
      let pivot = 0;
      let place = 0;
      for (let i = 0; i < left; i++) {
        const at = waiting[i];
        const entry = values[at + column];
        if (entry === 0) continue;
        const square = entry * entry;
        if (!(square <= largest)) {
          largest = square;
          pivot = count;
          place = i;
        }
        squared += square;
        touched[count] = at;
        v[count++] = entry;
      }
      this.pivotRow[column] = -1;
      if (squared < LEAST_SQUARED) continue;
      this.pivotRow[column] = touched[pivot];
      waiting[place] = waiting[--left];
      if (count === 1) continue;
      const diagonal = v[pivot] > 0 ? -Math.sqrt(squared) : Math.sqrt(squared);
      v[pivot] -= diagonal;
      reflectRows(values, touched, v, count, 1 / (diagonal * v[pivot]), column + 1, width);
      values[touched[pivot] + column] = diagonal;
    }
    this.count = 0;
  }

  clear(): void {
    this.count = 0;
    for (let column = 0; column < this.width; column++) this.pivotRow[column] = -1;
  }
}
