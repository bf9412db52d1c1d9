import { integers, reals, type Integers, type Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import { NARROW } from "./counts.js";
import { reduceNarrow } from "./narrow.js";
import { clearRow, gatherRows, padded, scatterRow } from "./row-loops.js";
import { LEAST_SQUARED } from "./tolerances.js";

/**
 * Takes rows to the triangle R of their QR decomposition, and works only on entries that are not zero. Reflections use
 * up a row for each column, which keeps a shift register's zeros. Narrow rows take modified Gram-Schmidt instead, whose
 * R is as good, and whose steps do not wait for a pivot or a square root.
 */
export class Triangle {
  readonly width: i32;
  readonly stride: i32;
  readonly rows: Reals;
  /** Its diagonal is positive, but for rows that are all zero. */
  readonly R: Reals;
  private count: i32 = 0;
  /** The rows that are not yet part of R, and those of them that a reflection touches, with their entries in its column. */
  private readonly waiting: Integers;
  private readonly touched: Integers;
  private readonly entries: Reals;
  private readonly sums: Reals;

  constructor(mostRows: i32, width: i32) {
    this.width = width;
    this.stride = padded(width);
    this.rows = reals(mostRows * padded(width));
    this.R = reals(width * padded(width));
    this.waiting = integers(mostRows);
    this.touched = integers(mostRows);
    this.entries = reals(mostRows);
    this.sums = reals(width);
  }

  /** Where to write this many more rows. */
  take(count: i32): i32 {
    const at = this.count * this.stride;
    this.count += count;
    return at;
  }

  /** Uses up the rows, of which the last `joining` are another triangle's R. */
  reduce(joining: i32): void {
    let left = this.count;
    this.count = 0;
    if (this.width <= NARROW && reduceNarrow(this.rows, left, joining, this.width, this.R, this.sums)) return;
    for (let i = 0; i < left; i++) this.waiting[i] = i * this.stride;
    for (let column = 0; column < this.width; column++) if (this.eliminate(column, left)) left--;
  }

  clear(): void {
    this.count = 0;
    clearRow(this.R, 0, this.width * this.stride);
  }

  /** Writes one row of R. False if that took none of the rows that were `left`. */
  private eliminate(column: i32, left: i32): boolean {
    const rows = this.rows;
    const waiting = this.waiting;
    const sums = this.sums;
    const width = this.width;
    const to = column * this.stride;
    // The largest entry is the pivot, so that a row with a small weight keeps its digits beside one with a vast weight.
    let count = 0;
    let largest: f64 = 0;
    let place = 0;
    for (let i = 0; i < left; i++) {
      const entry = rows[waiting[i] + column];
      if (entry === 0) continue;
      if (Math.abs(entry) > largest) {
        largest = Math.abs(entry);
        place = i;
      }
      this.touched[count] = waiting[i];
      this.entries[count++] = entry;
    }
    gatherRows(sums, rows, this.touched, this.entries, count, column, width);
    const squared = sums[column];
    if (squared < LEAST_SQUARED) {
      for (let j = column; j < width; j++) this.R[to + j] = 0;
      return false;
    }
    const pivot = waiting[place];
    const length = Math.sqrt(squared);
    const away: f64 = width <= NARROW ? 0 : rows[pivot + column] < 0 ? -length : length;
    const toShare = -1 / (squared + away * rows[pivot + column]);
    const toRoot = 1 / length;
    for (let j = column, R = this.R; j < width; j++) {
      R[to + j] = sums[j] * toRoot;
      sums[j] = (sums[j] + away * rows[pivot + j]) * toShare;
    }
    scatterRow(sums, rows, this.touched, this.entries, count, column + 1, width);
    if (width <= NARROW) return false;
    waiting[place] = waiting[left - 1];
    return true;
  }
}
