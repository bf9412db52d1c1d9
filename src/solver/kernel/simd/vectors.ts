// The SIMD twins of `../vectors.ts`, which says what each one does.
import { acrossLanes, clamp, largerLane, multiplyAdd, pairAt, setPair } from "./lanes";
import { Reals } from "./machine";

export function clear(target: Reals, length: i32): void {
  const zero = f64x2.splat(0);
  for (let i = 0; i < length; i += 4) {
    setPair(target, i, zero);
    setPair(target, i + 2, zero);
  }
}

export function copy(target: Reals, source: Reals, length: i32): void {
  for (let i = 0; i < length; i += 4) {
    setPair(target, i, pairAt(source, i));
    setPair(target, i + 2, pairAt(source, i + 2));
  }
}

export function addScaled(target: Reals, scale: f64, source: Reals, length: i32): void {
  const factor = f64x2.splat(scale);
  for (let i = 0; i < length; i += 2) setPair(target, i, multiplyAdd(pairAt(target, i), factor, pairAt(source, i)));
}

export function addProducts(target: Reals, scale: f64, a: Reals, b: Reals, length: i32): void {
  const factor = f64x2.splat(scale);
  for (let i = 0; i < length; i += 2) {
    setPair(target, i, multiplyAdd(pairAt(target, i), f64x2.mul(factor, pairAt(a, i)), pairAt(b, i)));
  }
}

export function squaredNorm(x: Reals, length: i32): f64 {
  let front = f64x2.splat(0);
  let back = front;
  for (let i = 0; i < length; i += 4) {
    front = multiplyAdd(front, pairAt(x, i), pairAt(x, i));
    back = multiplyAdd(back, pairAt(x, i + 2), pairAt(x, i + 2));
  }
  return f64x2.extract_lane(acrossLanes(f64x2.add(front, back)), 0);
}

function excessAt(v: Reals, floor: Reals, ceiling: Reals, i: i32): v128 {
  const value = pairAt(v, i);
  return f64x2.pmax(f64x2.sub(pairAt(floor, i), value), f64x2.sub(value, pairAt(ceiling, i)));
}

export function largestExcess(v: Reals, floor: Reals, ceiling: Reals, length: i32): f64 {
  let largest = f64x2.splat(0);
  for (let i = 0; i < length; i += 4) {
    largest = f64x2.pmax(largest, f64x2.pmax(excessAt(v, floor, ceiling, i), excessAt(v, floor, ceiling, i + 2)));
  }
  return largerLane(largest);
}

export function findExcess(v: Reals, floor: Reals, ceiling: Reals, excess: f64): i32 {
  const sought = f64x2.splat(excess);
  let i = -2;
  let lanes = 0;
  while (lanes == 0) {
    i += 2;
    lanes = i64x2.bitmask(f64x2.ge(excessAt(v, floor, ceiling, i), sought));
  }
  return i + ctz(lanes);
}

export function averagedResidual(
  share: f64,
  mostWeight: f64,
  v: Reals,
  y: Reals,
  u: Reals,
  W: Reals,
  lower: Reals,
  upper: Reals,
  reach: Reals,
  shrink: Reals | null,
  lastV: Reals,
  lastU: Reals,
  mu: Reals,
  length: i32,
): f64 {
  const one = f64x2.splat(1);
  const most = f64x2.splat(mostWeight);
  const ofOwn = f64x2.splat(share);
  const ofLast = f64x2.splat(1 - share);
  let largest = f64x2.splat(0);
  for (let i = 0; i < length; i += 2) {
    const ownV = pairAt(v, i);
    const ownU = f64x2.add(f64x2.sub(ownV, pairAt(y, i)), pairAt(u, i));
    const meanV = multiplyAdd(f64x2.mul(ofOwn, ownV), ofLast, pairAt(lastV, i));
    const meanU = multiplyAdd(f64x2.mul(ofOwn, ownU), ofLast, pairAt(lastU, i));
    let beyond = beyondProx(f64x2.add(meanV, meanU), pairAt(lower, i), pairAt(upper, i), pairAt(reach, i));
    if (shrink) beyond = f64x2.mul(beyond, pairAt(shrink, i));
    const weight = f64x2.pmin(f64x2.add(one, pairAt(W, i)), most);
    largest = f64x2.pmax(largest, f64x2.mul(weight, f64x2.abs(f64x2.sub(beyond, meanU))));
    setPair(lastV, i, ownV);
    setPair(lastU, i, ownU);
    setPair(mu, i, f64x2.mul(pairAt(W, i), meanU));
  }
  return largerLane(largest);
}

function beyondProx(a: v128, lower: v128, upper: v128, reach: v128): v128 {
  return clamp(f64x2.sub(a, clamp(a, lower, upper)), f64x2.neg(reach), reach);
}

export function relaxAndProject(
  rho: f64,
  v: Reals,
  v0: Reals,
  W: Reals,
  lower: Reals,
  upper: Reals,
  reach: Reals,
  shrink: Reals | null,
  y: Reals,
  u: Reals,
  load: Reals,
  length: i32,
): void {
  const ofV = f64x2.splat(rho);
  const ofY = f64x2.splat(1 - rho);
  for (let i = 0; i < length; i += 2) {
    const a = f64x2.add(multiplyAdd(f64x2.mul(ofV, pairAt(v, i)), ofY, pairAt(y, i)), pairAt(u, i));
    let nextU = beyondProx(a, pairAt(lower, i), pairAt(upper, i), pairAt(reach, i));
    if (shrink) nextU = f64x2.mul(nextU, pairAt(shrink, i));
    const nextY = f64x2.sub(a, nextU);
    setPair(u, i, nextU);
    setPair(y, i, nextY);
    setPair(load, i, f64x2.mul(pairAt(W, i), f64x2.add(f64x2.sub(pairAt(v0, i), nextY), nextU)));
  }
}
