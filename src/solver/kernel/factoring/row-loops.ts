// Loops along the rows of a matrix, in plain TypeScript; `simd/factoring/row-loops.ts` has their twins. A twin widens
// a range of columns to whole blocks, so rows are padded, and nothing reads what lies left of a range's start.
import type { Integers, Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";

/** The stride of rows that hold this many numbers. */
export function padded(length: i32): i32 {
  return (length + 3) & ~3;
}

export function clearRow(target: Reals, to: i32, length: i32): void {
  for (let j = 0; j < padded(length); j++) target[to + j] = 0;
}

/** The row at `to` becomes `scale` times the row at `from`. */
export function scaleRow(target: Reals, to: i32, scale: f64, source: Reals, from: i32, length: i32): void {
  for (let j = 0; j < padded(length); j++) target[to + j] = scale * source[from + j];
}

/** The row at `to` gains `scale` times the row at `from`, which is zero outside the columns from `first` to `end`. */
export function addRow(target: Reals, to: i32, scale: f64, source: Reals, from: i32, first: i32, end: i32): void {
  for (let j = first; j < end; j++) target[to + j] += scale * source[from + j];
}

export function squaredRow(source: Reals, from: i32, length: i32): f64 {
  let even = 0;
  let odd = 0;
  for (let j = 0; j < length; j += 2) {
    even += source[from + j] * source[from + j];
    odd += source[from + j + 1] * source[from + j + 1];
  }
  return even + odd;
}

/** The row at `to` becomes the sum of the `count` rows that begin `starts` after `base`, times the weights from `from` on. */
export function combineRows(
  target: Reals,
  to: i32,
  source: Reals,
  base: i32,
  starts: Integers,
  weights: Reals,
  from: i32,
  count: i32,
  length: i32,
): void {
  for (let j = 0; j < padded(length); j++) {
    let sum = 0;
    for (let i = 0; i < count; i++) sum += weights[from + i] * source[base + starts[i] + j];
    target[to + j] = sum;
  }
}

/** Applies I + scale·vvᵀ to the `count` rows that begin at `starts`, in the columns from `first` to `end`. */
export function reflectRows(
  rows: Reals,
  starts: Integers,
  v: Reals,
  count: i32,
  scale: f64,
  first: i32,
  end: i32,
): void {
  for (let j = first; j < end; j++) {
    let sum = 0;
    for (let i = 0; i < count; i++) sum += v[i] * rows[starts[i] + j];
    sum *= scale;
    for (let i = 0; i < count; i++) rows[starts[i] + j] += v[i] * sum;
  }
}
