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

export function dotRow(a: Reals, from: i32, x: Reals, length: i32): f64 {
  let even = 0;
  let odd = 0;
  for (let j = 0; j < length; j += 2) {
    even += a[from + j] * x[j];
    odd += a[from + j + 1] * x[j + 1];
  }
  return even + odd;
}

/** y = base + Ax for the four rows from `top` on, which lie `stride` apart. */
export function dotFourRows(a: Reals, top: i32, stride: i32, x: Reals, length: i32, base: Reals, y: Reals): void {
  for (let row = top; row < top + 4; row++) y[row] = base[row] + dotRow(a, row * stride, x, length);
}

/**
 * `count` rows of the target from `to` on become those of a from `from` on, times `inner` rows of b from `base` on.
 * The target's rows are as far apart as b's. Zeros in a cost next to nothing.
 */
export function multiplyRows(
  target: Reals,
  to: i32,
  count: i32,
  a: Reals,
  from: i32,
  aStride: i32,
  inner: i32,
  b: Reals,
  base: i32,
  stride: i32,
  length: i32,
): void {
  for (let row = 0; row < count; row++, to += stride, from += aStride) {
    clearRow(target, to, length);
    for (let i = 0; i < inner; i++) {
      if (a[from + i] !== 0) addRow(target, to, a[from + i], b, base + i * stride, 0, padded(length));
    }
  }
}

/** `sum` becomes the `count` rows that begin at `starts`, times the weights, in the columns from `first` to `end`. */
export function gatherRows(
  sum: Reals,
  rows: Reals,
  starts: Integers,
  weights: Reals,
  count: i32,
  first: i32,
  end: i32,
): void {
  for (let j = first; j < end; j++) sum[j] = 0;
  for (let i = 0; i < count; i++) addRow(sum, 0, weights[i], rows, starts[i], first, end);
}

/** Each of those rows gains its weight times `share`, in the same columns. */
export function scatterRow(
  share: Reals,
  rows: Reals,
  starts: Integers,
  weights: Reals,
  count: i32,
  first: i32,
  end: i32,
): void {
  for (let i = 0; i < count; i++) addRow(rows, starts[i], weights[i], share, 0, first, end);
}
