// Sums over long signals.

/** Added to what a filter is fed, so that its state never decays into the denormal numbers, which are slow. */
export const TINY = 1e-100;

/** Arrays that are handed out again after `reset`, with whatever they held. */
export class Scratch {
  /** A weak reference lasts as long as the running job, so nothing is kept once `identify` has returned. */
  private pool = new WeakRef<Float64Array[]>([]);
  private taken = 0;

  reset(): void {
    this.taken = 0;
  }

  take(length: number): Float64Array {
    const arrays = this.pool.deref() ?? (this.pool = new WeakRef<Float64Array[]>([])).deref()!;
    const at = this.taken++;
    if (!(arrays[at]?.length >= length)) arrays[at] = new Float64Array(length);
    return arrays[at].subarray(0, length);
  }
}

export function dot(a: Float64Array, b: Float64Array, from = 0, to = Math.min(a.length, b.length)): number {
  let even = 0;
  let odd = 0;
  let k = from;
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

export function centred(signal: Float64Array): Float64Array {
  const mean = signal.reduce((sum, value) => sum + value, 0) / signal.length;
  return signal.map((value) => value - mean);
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
