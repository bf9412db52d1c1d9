// Memory and the clock, in plain TypeScript. `simd/machine.ts` takes this file's place in the WebAssembly build.
import type { f64, i32 } from "./numbers.js";

export type Reals = Float64Array;
export type Integers = Int32Array;

/** Zeros, with room for the vector loops to run to the end of a block of eight. */
export function reals(length: i32): Reals {
  return new Float64Array((length + 8) & ~7);
}

export function integers(length: i32): Integers {
  return new Int32Array(length);
}

/** For set-up only: a view is an allocation here. */
export function realsFrom(array: Reals, start: i32): Reals {
  return array.subarray(start);
}

export function integersFrom(array: Integers, start: i32): Integers {
  return array.subarray(start);
}

export function milliseconds(): f64 {
  return performance.now();
}
