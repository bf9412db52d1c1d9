// Short names for two doubles in a 128-bit register.
import { address, Reals } from "./machine";

export function pairAt(array: Reals, index: i32): v128 {
  return v128.load(address(array, index));
}

export function setPair(array: Reals, index: i32, pair: v128): void {
  v128.store(address(array, index), pair);
}

/** sum + a·b, rounded twice as in JavaScript. */
export function multiplyAdd(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

/** The sum of both lanes, in both lanes. */
export function acrossLanes(pair: v128): v128 {
  return f64x2.add(pair, f64x2.shuffle(pair, pair, 1, 0));
}

export function largerLane(pair: v128): f64 {
  return f64x2.extract_lane(f64x2.pmax(pair, f64x2.shuffle(pair, pair, 1, 0)), 0);
}

export function clamp(x: v128, low: v128, high: v128): v128 {
  return f64x2.pmin(f64x2.pmax(x, low), high);
}
