// The matrix loops, in plain TypeScript; `simd/products.ts` has their twins.
import type { Integers, Reals } from "./machine.js";
import type { f64, i32 } from "./numbers.js";

/**
 * y = base + scale·Ax, for the rows before `rowEnd` (rounded up to eight) and the columns before `columnEnd`.
 * A is stored in panels of eight rows, column after column. For each panel, `layout` gives where its values start,
 * and its first and last-plus-one columns that are not zero.
 */
export function multiplyPanels(
  values: Reals,
  layout: Integers,
  rowEnd: i32,
  columnEnd: i32,
  scale: f64,
  x: Reals,
  base: Reals,
  y: Reals,
): void {
  for (let top = 0, panel = 0; top < rowEnd; top += 8, panel += 3) {
    const end = Math.min(layout[panel + 2], columnEnd);
    for (let row = 0; row < 8; row += 2) {
      let first = 0;
      let second = 0;
      for (let column = layout[panel + 1], at = layout[panel] + row; column < end; column++, at += 8) {
        first += values[at] * x[column];
        second += values[at + 1] * x[column];
      }
      y[top + row] = base[top + row] + scale * first;
      y[top + row + 1] = base[top + row + 1] + scale * second;
    }
  }
}

/** y = TᵀTx for a lower triangular T whose rows lie `stride` apart. T is zero outside its triangle. */
export function multiplyTriangles(T: Reals, stride: i32, size: i32, x: Reals, y: Reals): void {
  for (let top = 0; top < size; top += 4) {
    const a = top * stride;
    const b = a + stride;
    const c = b + stride;
    const d = c + stride;
    y[top] = y[top + 1] = y[top + 2] = y[top + 3] = 0;
    const ta = dotInLanes(T, a, x, top + 4);
    const tb = dotInLanes(T, b, x, top + 4);
    const tc = dotInLanes(T, c, x, top + 4);
    const td = dotInLanes(T, d, x, top + 4);
    for (let i = 0; i < top + 4; i++) y[i] += ta * T[a + i] + tb * T[b + i] + (tc * T[c + i] + td * T[d + i]);
  }
}

function dotInLanes(T: Reals, start: i32, x: Reals, length: i32): f64 {
  let even = 0;
  let odd = 0;
  for (let i = 0; i < length; i += 2) {
    even += T[start + i] * x[i];
    odd += T[start + i + 1] * x[i + 1];
  }
  return even + odd;
}

/**
 * A Givens rotation of `carry` with the row of T at `from`, over `length` entries rounded up to two.
 * The rotated row is written at `to`.
 */
export function rotateRows(T: Reals, from: i32, to: i32, carry: Reals, at: i32, length: i32, c: f64, s: f64): void {
  for (let i = 0; i < ((length + 1) & ~1); i++) {
    const kept = carry[at + i];
    const entry = T[from + i];
    carry[at + i] = c * kept + s * entry;
    T[to + i] = c * entry - s * kept;
  }
}
