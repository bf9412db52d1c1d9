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

export function dotRow(a: Reals, from: i32, x: Reals, length: i32): f64 {
  let sum = f64x2.splat(0);
  let next = address(x, 0);
  for (let at = address(a, from), end = address(a, from + length); at < end; at += 16, next += 16) {
    sum = multiplyAdd(sum, v128.load(at), v128.load(next));
  }
  return f64x2.extract_lane(acrossLanes(sum), 0);
}

export function dotFourRows(a: Reals, top: i32, stride: i32, x: Reals, length: i32, base: Reals, y: Reals): void {
  const step: usize = stride << 3;
  let first = f64x2.splat(0);
  let second = first;
  let third = first;
  let fourth = first;
  for (
    let at = address(a, top * stride), next = address(x, 0), end = address(x, length);
    next < end;
    at += 16, next += 16
  ) {
    const pair = v128.load(next);
    first = multiplyAdd(first, v128.load(at), pair);
    second = multiplyAdd(second, v128.load(at + step), pair);
    third = multiplyAdd(third, v128.load(at + 2 * step), pair);
    fourth = multiplyAdd(fourth, v128.load(at + 3 * step), pair);
  }
  setPair(y, top, f64x2.add(pairAt(base, top), sumsOf(first, second)));
  setPair(y, top + 2, f64x2.add(pairAt(base, top + 2), sumsOf(third, fourth)));
}

/** The sum of a's lanes, beside that of b's. */
function sumsOf(a: v128, b: v128): v128 {
  return f64x2.add(f64x2.shuffle(a, b, 0, 2), f64x2.shuffle(a, b, 1, 3));
}

/** Up to three blocks of four columns of `multiplyRows`; more would spill. Inlining removes the tests of `blocks`. */
function multiplyBlocks(
  blocks: i32,
  to: usize,
  count: i32,
  from: usize,
  aStep: usize,
  inner: usize,
  base: usize,
  step: usize,
): void {
  const zero = f64x2.splat(0);
  for (; count > 0; count--, to += step, from += aStep) {
    let a = zero;
    let b = zero;
    let c = zero;
    let d = zero;
    let e = zero;
    let f = zero;
    for (let next = from, end = from + inner, at = base; next < end; next += 8, at += step) {
      if (load<i64>(next) << 1 == 0) continue;
      const weight = v128.load64_splat(next);
      a = multiplyAdd(a, weight, v128.load(at));
      b = multiplyAdd(b, weight, v128.load(at, 16));
      if (blocks == 1) continue;
      c = multiplyAdd(c, weight, v128.load(at, 32));
      d = multiplyAdd(d, weight, v128.load(at, 48));
      if (blocks == 2) continue;
      e = multiplyAdd(e, weight, v128.load(at, 64));
      f = multiplyAdd(f, weight, v128.load(at, 80));
    }
    v128.store(to, a);
    v128.store(to, b, 16);
    if (blocks == 1) continue;
    v128.store(to, c, 32);
    v128.store(to, d, 48);
    if (blocks == 2) continue;
    v128.store(to, e, 64);
    v128.store(to, f, 80);
  }
}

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
  const first = address(a, from);
  const aStep: usize = aStride << 3;
  const span: usize = inner << 3;
  const step: usize = stride << 3;
  for (let at = address(target, to), rows = address(b, base); length > 0; length -= 12, at += 96, rows += 96) {
    if (length <= 4) inline.always(multiplyBlocks(1, at, count, first, aStep, span, rows, step));
    else if (length <= 8) inline.always(multiplyBlocks(2, at, count, first, aStep, span, rows, step));
    else inline.always(multiplyBlocks(3, at, count, first, aStep, span, rows, step));
  }
}

export function gatherRows(
  sum: Reals,
  rows: Reals,
  starts: Integers,
  weights: Reals,
  count: i32,
  first: i32,
  end: i32,
): void {
  const zero = f64x2.splat(0);
  let j = first & ~1;
  for (; j + 6 < end; j += 8) {
    let a = zero;
    let b = zero;
    let c = zero;
    let d = zero;
    for (let i = 0; i < count; i++) {
      const at = address(rows, starts[i] + j);
      const weight = v128.load64_splat(address(weights, i));
      a = multiplyAdd(a, weight, v128.load(at));
      b = multiplyAdd(b, weight, v128.load(at, 16));
      c = multiplyAdd(c, weight, v128.load(at, 32));
      d = multiplyAdd(d, weight, v128.load(at, 48));
    }
    setPair(sum, j, a);
    setPair(sum, j + 2, b);
    setPair(sum, j + 4, c);
    setPair(sum, j + 6, d);
  }
  for (; j < end; j += 2) {
    let a = zero;
    for (let i = 0; i < count; i++)
      a = multiplyAdd(a, v128.load64_splat(address(weights, i)), pairAt(rows, starts[i] + j));
    setPair(sum, j, a);
  }
}

export function scatterRow(
  share: Reals,
  rows: Reals,
  starts: Integers,
  weights: Reals,
  count: i32,
  first: i32,
  end: i32,
): void {
  for (let i = 0; i < count; i++) {
    const weight = v128.load64_splat(address(weights, i));
    const last = address(rows, starts[i] + end);
    let at = address(rows, starts[i] + (first & ~3));
    for (let next = address(share, first & ~3); at < last; at += 32, next += 32) {
      v128.store(at, multiplyAdd(v128.load(at), weight, v128.load(next)));
      v128.store(at, multiplyAdd(v128.load(at, 16), weight, v128.load(next, 16)), 16);
    }
  }
}
