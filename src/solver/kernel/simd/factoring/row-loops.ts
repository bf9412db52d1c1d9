// The SIMD twins of `../../factoring/row-loops.ts`, which says what each one does.
import { acrossLanes, multiplyAdd, pairAt, setPair } from "../lanes";
import { address, Integers, Reals } from "../machine";

export function padded(length: i32): i32 {
  return (length + 3) & ~3;
}

export function clearRow(target: Reals, to: i32, length: i32): void {
  const zero = f64x2.splat(0);
  for (let at = address(target, to), end = address(target, to + length); at < end; at += 32) {
    v128.store(at, zero);
    v128.store(at, zero, 16);
  }
}

export function scaleRow(target: Reals, to: i32, scale: f64, source: Reals, from: i32, length: i32): void {
  const factor = f64x2.splat(scale);
  let next = address(source, from);
  for (let at = address(target, to), end = address(target, to + length); at < end; at += 32, next += 32) {
    v128.store(at, f64x2.mul(factor, v128.load(next)));
    v128.store(at, f64x2.mul(factor, v128.load(next, 16)), 16);
  }
}

export function addRow(target: Reals, to: i32, scale: f64, source: Reals, from: i32, first: i32, end: i32): void {
  const factor = f64x2.splat(scale);
  for (let j = first & ~1; j < end; j += 2) {
    setPair(target, to + j, multiplyAdd(pairAt(target, to + j), factor, pairAt(source, from + j)));
  }
}

export function squaredRow(source: Reals, from: i32, length: i32): f64 {
  let sum = f64x2.splat(0);
  for (let j = 0; j < length; j += 2) sum = multiplyAdd(sum, pairAt(source, from + j), pairAt(source, from + j));
  return f64x2.extract_lane(acrossLanes(sum), 0);
}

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
  const zero = f64x2.splat(0);
  let j = 0;
  for (; j + 4 < length; j += 8) {
    let a = zero;
    let b = zero;
    let c = zero;
    let d = zero;
    for (let i = 0; i < count; i++) {
      const at = address(source, base + j + starts[i]);
      const weight = v128.load64_splat(address(weights, from + i));
      a = multiplyAdd(a, weight, v128.load(at));
      b = multiplyAdd(b, weight, v128.load(at, 16));
      c = multiplyAdd(c, weight, v128.load(at, 32));
      d = multiplyAdd(d, weight, v128.load(at, 48));
    }
    const at = address(target, to + j);
    v128.store(at, a);
    v128.store(at, b, 16);
    v128.store(at, c, 32);
    v128.store(at, d, 48);
  }
  if (j >= length) return;
  let a = zero;
  let b = zero;
  for (let i = 0; i < count; i++) {
    const at = address(source, base + j + starts[i]);
    const weight = v128.load64_splat(address(weights, from + i));
    a = multiplyAdd(a, weight, v128.load(at));
    b = multiplyAdd(b, weight, v128.load(at, 16));
  }
  setPair(target, to + j, a);
  setPair(target, to + j + 2, b);
}

export function reflectRows(
  rows: Reals,
  starts: Integers,
  v: Reals,
  count: i32,
  scale: f64,
  first: i32,
  end: i32,
): void {
  const zero = f64x2.splat(0);
  const factor = f64x2.splat(scale);
  let j = first & ~1;
  for (; j + 6 < end; j += 8) {
    let a = zero;
    let b = zero;
    let c = zero;
    let d = zero;
    for (let i = 0; i < count; i++) {
      const at = address(rows, starts[i] + j);
      const weight = v128.load64_splat(address(v, i));
      a = multiplyAdd(a, weight, v128.load(at));
      b = multiplyAdd(b, weight, v128.load(at, 16));
      c = multiplyAdd(c, weight, v128.load(at, 32));
      d = multiplyAdd(d, weight, v128.load(at, 48));
    }
    a = f64x2.mul(a, factor);
    b = f64x2.mul(b, factor);
    c = f64x2.mul(c, factor);
    d = f64x2.mul(d, factor);
    for (let i = 0; i < count; i++) {
      const at = address(rows, starts[i] + j);
      const weight = v128.load64_splat(address(v, i));
      v128.store(at, multiplyAdd(v128.load(at), weight, a));
      v128.store(at, multiplyAdd(v128.load(at, 16), weight, b), 16);
      v128.store(at, multiplyAdd(v128.load(at, 32), weight, c), 32);
      v128.store(at, multiplyAdd(v128.load(at, 48), weight, d), 48);
    }
  }
  if (j + 2 < end) {
    let a = zero;
    let b = zero;
    for (let i = 0; i < count; i++) {
      const at = address(rows, starts[i] + j);
      const weight = v128.load64_splat(address(v, i));
      a = multiplyAdd(a, weight, v128.load(at));
      b = multiplyAdd(b, weight, v128.load(at, 16));
    }
    a = f64x2.mul(a, factor);
    b = f64x2.mul(b, factor);
    for (let i = 0; i < count; i++) {
      const at = address(rows, starts[i] + j);
      const weight = v128.load64_splat(address(v, i));
      v128.store(at, multiplyAdd(v128.load(at), weight, a));
      v128.store(at, multiplyAdd(v128.load(at, 16), weight, b), 16);
    }
    j += 4;
  }
  if (j >= end) return;
  let sum = zero;
  for (let i = 0; i < count; i++) sum = multiplyAdd(sum, v128.load64_splat(address(v, i)), pairAt(rows, starts[i] + j));
  sum = f64x2.mul(sum, factor);
  for (let i = 0; i < count; i++) {
    setPair(rows, starts[i] + j, multiplyAdd(pairAt(rows, starts[i] + j), v128.load64_splat(address(v, i)), sum));
  }
}
