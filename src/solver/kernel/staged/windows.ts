// Loops over a run of numbers that starts anywhere. The SIMD twin rounds in the same order.
import type { Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";

export function dotAt(a: Reals, aStart: i32, b: Reals, bStart: i32, length: i32): f64 {
  let first: f64 = 0;
  let second: f64 = 0;
  let third: f64 = 0;
  let fourth: f64 = 0;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    first += a[aStart + i] * b[bStart + i];
    second += a[aStart + i + 1] * b[bStart + i + 1];
    third += a[aStart + i + 2] * b[bStart + i + 2];
    fourth += a[aStart + i + 3] * b[bStart + i + 3];
  }
  let sum = first + third + (second + fourth);
  for (; i < length; i++) sum += a[aStart + i] * b[bStart + i];
  return sum;
}

export function addScaledAt(target: Reals, start: i32, scale: f64, source: Reals, from: i32, length: i32): void {
  for (let i = 0; i < length; i++) target[start + i] += scale * source[from + i];
}
