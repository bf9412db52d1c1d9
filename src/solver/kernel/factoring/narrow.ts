import type { Reals } from "../machine.js";
import type { i32 } from "../numbers.js";

/** The SIMD twin does `Triangle.reduce` for narrow rows in registers, to the same bits, and then gives true. */
export function reduceNarrow(_rows: Reals, _count: i32, _joining: i32, _width: i32, _R: Reals, _sums: Reals): boolean {
  return false;
}
