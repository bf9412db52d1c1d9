// The inner products of many long signals, which is where identification spends most of its time.
import { Matrix } from "ml-matrix";
import { dot } from "./signals.js";

/** Rows of a few dozen signals that stay in the cache together. */
const BLOCK = 1024;
const TILE = 3;

/** Three signals with three others: six loads feed nine sums, and all of them stay in registers. */
function addTile(
  sums: Float64Array,
  width: number,
  signals: Float64Array[],
  i: number,
  j: number,
  from: number,
  to: number,
): void {
  const [a0, a1, a2] = [signals[i], signals[i + 1], signals[i + 2]];
  const [b0, b1, b2] = [signals[j], signals[j + 1], signals[j + 2]];
  // prettier-ignore
  let s00 = 0, s01 = 0, s02 = 0, s10 = 0, s11 = 0, s12 = 0, s20 = 0, s21 = 0, s22 = 0;
  for (let k = from; k < to; k++) {
    const y0 = b0[k];
    const y1 = b1[k];
    const y2 = b2[k];
    let x = a0[k];
    s00 += x * y0;
    s01 += x * y1;
    s02 += x * y2;
    x = a1[k];
    s10 += x * y0;
    s11 += x * y1;
    s12 += x * y2;
    x = a2[k];
    s20 += x * y0;
    s21 += x * y1;
    s22 += x * y2;
  }
  const tile = [s00, s01, s02, s10, s11, s12, s20, s21, s22];
  for (let n = 0; n < TILE * TILE; n++) sums[(i + Math.floor(n / TILE)) * width + j + (n % TILE)] += tile[n];
}

/** Over the first `rows`. A signal is zero past its end. */
export function gram(given: Float64Array[], rows: number): Matrix {
  const count = given.length;
  const order = given
    .map((_, i) => i)
    .sort((a, b) => Math.min(given[b].length, rows) - Math.min(given[a].length, rows));
  const signals = order.map((i) => given[i]);
  const sums = new Float64Array(count * count);
  for (let from = 0; from < rows; from += BLOCK) {
    const to = Math.min(from + BLOCK, rows);
    const whole = signals.filter(({ length }) => length >= to).length;
    const tiled = whole - (whole % TILE);
    for (let i = 0; i < tiled; i += TILE)
      for (let j = i; j < tiled; j += TILE) addTile(sums, count, signals, i, j, from, to);
    for (let j = tiled; j < count && signals[j].length > from; j++) {
      for (let i = 0; i <= j; i++)
        sums[i * count + j] += dot(signals[i], signals[j], from, Math.min(to, signals[j].length));
    }
  }
  const result = new Matrix(count, count);
  for (let i = 0; i < count; i++) {
    for (let j = i; j < count; j++)
      result.set(order[i], order[j], sums[i * count + j]).set(order[j], order[i], sums[i * count + j]);
  }
  return result;
}
