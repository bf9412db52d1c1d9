// The SIMD twins of `../../staged/windows.ts`.
import { acrossLanes, multiplyAdd, pairAt, setPair } from "../lanes";
import { Reals } from "../machine";

export function dotAt(a: Reals, aStart: i32, b: Reals, bStart: i32, length: i32): f64 {
  let front = f64x2.splat(0);
  let back = front;
  let i = 0;
  for (; i + 4 <= length; i += 4) {
    front = multiplyAdd(front, pairAt(a, aStart + i), pairAt(b, bStart + i));
    back = multiplyAdd(back, pairAt(a, aStart + i + 2), pairAt(b, bStart + i + 2));
  }
  let sum = f64x2.extract_lane(acrossLanes(f64x2.add(front, back)), 0);
  for (; i < length; i++) sum += a[aStart + i] * b[bStart + i];
  return sum;
}

export function addScaledAt(target: Reals, start: i32, scale: f64, source: Reals, from: i32, length: i32): void {
  const factor = f64x2.splat(scale);
  let i = 0;
  for (; i + 2 <= length; i += 2) {
    setPair(target, start + i, multiplyAdd(pairAt(target, start + i), factor, pairAt(source, from + i)));
  }
  if (i < length) target[start + i] += scale * source[from + i];
}
