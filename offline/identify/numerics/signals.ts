// Sums over long signals, which is where identification spends its time.
import { Matrix } from "ml-matrix";

/** Rows of a few dozen signals that stay in the cache together. */
const BLOCK = 1024;
/** Added to what a filter is fed, so that its state never decays into the denormal numbers, which are slow. */
export const TINY = 1e-100;

/** Arrays that are handed out again after `reset`, with whatever they held. */
export class Scratch {
  private readonly arrays: Float64Array[] = [];
  private taken = 0;

  reset(): void {
    this.taken = 0;
  }

  take(length: number): Float64Array {
    const at = this.taken++;
    if (!(this.arrays[at]?.length >= length)) this.arrays[at] = new Float64Array(length);
    return this.arrays[at].subarray(0, length);
  }
}

export function dot(a: Float64Array, b: Float64Array, from = 0, to = Math.min(a.length, b.length)): number {
  let [even, odd, k] = [0, 0, from];
  for (; k + 1 < to; k += 2) {
    even += a[k] * b[k];
    odd += a[k + 1] * b[k + 1];
  }
  return even + odd + (k < to ? a[k] * b[k] : 0);
}

export function energyOf(signals: Float64Array[]): number {
  return signals.reduce((sum, signal) => sum + dot(signal, signal), 0);
}

/** target += factor × signal, for as long as both last. */
export function addScaled(target: Float64Array, factor: number, signal: Float64Array): void {
  const length = Math.min(target.length, signal.length);
  for (let k = 0; k < length; k++) target[k] += factor * signal[k];
}

export function zeroAt(signal: Float64Array, rows: Int32Array): void {
  for (let i = 0; i < rows.length && rows[i] < signal.length; i++) signal[rows[i]] = 0;
}

/** The mean and standard deviation of the values that are not missing. */
export function moments(signals: Float64Array[]): { mean: number; deviation: number; low: number; high: number } {
  let [count, sum, squares, low, high] = [0, 0, 0, Infinity, -Infinity];
  for (const signal of signals) {
    for (const value of signal) {
      if (Number.isNaN(value)) continue;
      count++;
      sum += value;
      low = Math.min(low, value);
      high = Math.max(high, value);
    }
  }
  const mean = sum / count;
  for (const signal of signals) for (const value of signal) if (!Number.isNaN(value)) squares += (value - mean) ** 2;
  return { mean, deviation: high > low ? Math.sqrt(squares / count) : 0, low, high };
}

function addFourDots(
  sums: Float64Array,
  at: number,
  a: Float64Array,
  others: Float64Array[],
  from: number,
  to: number,
): void {
  const [b, c, d, e] = others;
  let [p, q, r, s] = [0, 0, 0, 0];
  for (let k = from; k < to; k++) {
    const value = a[k];
    p += value * b[k];
    q += value * c[k];
    r += value * d[k];
    s += value * e[k];
  }
  sums[at] += p;
  sums[at + 1] += q;
  sums[at + 2] += r;
  sums[at + 3] += s;
}

/** The inner products of the signals over their first `rows`. A signal is zero past its end. */
export function gram(signals: Float64Array[], rows: number): Matrix {
  const count = signals.length;
  const sums = new Float64Array(count * count);
  const fours = signals.map((_, j) => signals.slice(j, j + 4));
  const reach = fours.map((four) => (four.length < 4 ? 0 : Math.min(...four.map(({ length }) => length))));
  for (let from = 0; from < rows; from += BLOCK) {
    signals.forEach((signal, i) => {
      const to = Math.min(from + BLOCK, rows, signal.length);
      for (let j = i; j < count && to > from; j++) {
        if (reach[j] >= to) {
          addFourDots(sums, i * count + j, signal, fours[j], from, to);
          j += 3;
        } else sums[i * count + j] += dot(signal, signals[j], from, Math.min(to, signals[j].length));
      }
    });
  }
  const result = new Matrix(count, count);
  for (let i = 0; i < count; i++) {
    for (let j = i; j < count; j++) result.set(i, j, sums[i * count + j]).set(j, i, sums[i * count + j]);
  }
  return result;
}
