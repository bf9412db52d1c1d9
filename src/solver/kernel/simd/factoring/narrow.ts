// `Triangle.reduce` for rows of up to eight, which fit in four registers. One pass over the rows takes one column
// out of them and gathers the sums for the next. A zero adds nothing to either, so there is no need to look for zeros.
import { multiplyAdd } from "../lanes";
import { address, Reals } from "../machine";
import { LEAST_SQUARED } from "./tolerances";

/**
 * Each row from `first` to `end` gains its entry before `lead` times the `pairs` at `share`, which start `skip` bytes into
 * a row. Leaves the sums for the column at `lead` in their place.
 */
function pass(pairs: i32, first: usize, end: usize, step: usize, lead: usize, skip: usize, share: usize): void {
  const zero = f64x2.splat(0);
  const ta = v128.load(share);
  const tb = pairs > 1 ? v128.load(share, 16) : zero;
  const tc = pairs > 2 ? v128.load(share, 32) : zero;
  const td = pairs > 3 ? v128.load(share, 48) : zero;
  const ofLead = v128.load64_splat(share + lead - skip);
  const before = lead > 0 ? lead - 8 : 0;
  let a = zero;
  let b = zero;
  let c = zero;
  let d = zero;
  for (let row = first; row < end; row += step) {
    const old = v128.load64_splat(row + before);
    const entry = multiplyAdd(v128.load64_splat(row + lead), old, ofLead);
    const at = row + skip;
    let pair = multiplyAdd(v128.load(at), old, ta);
    v128.store(at, pair);
    a = multiplyAdd(a, entry, pair);
    if (pairs > 1) {
      pair = multiplyAdd(v128.load(at, 16), old, tb);
      v128.store(at, pair, 16);
      b = multiplyAdd(b, entry, pair);
    }
    if (pairs > 2) {
      pair = multiplyAdd(v128.load(at, 32), old, tc);
      v128.store(at, pair, 32);
      c = multiplyAdd(c, entry, pair);
    }
    if (pairs > 3) {
      pair = multiplyAdd(v128.load(at, 48), old, td);
      v128.store(at, pair, 48);
      d = multiplyAdd(d, entry, pair);
    }
  }
  v128.store(share, a);
  if (pairs > 1) v128.store(share, b, 16);
  if (pairs > 2) v128.store(share, c, 32);
  if (pairs > 3) v128.store(share, d, 48);
}

export function reduceNarrow(rows: Reals, count: i32, joining: i32, width: i32, R: Reals, sums: Reals): boolean {
  const step: usize = width > 4 ? 64 : 32;
  const used: usize = ((width + 1) & ~1) << 3;
  const first = address(rows, 0);
  const share = address(sums, 0);
  const zero = f64x2.splat(0);
  let end = first + usize(count - joining) * step;
  for (let j: usize = 0; j < used; j += 16) v128.store(share + j, zero);
  for (let lead: usize = 0, to = address(R, 0); lead < usize(width << 3); lead += 8, to += step) {
    // A triangle's row is zero until its own column.
    if (joining > 0) end += step;
    const skip = lead & ~15;
    const left = used - skip;
    if (left == 16) inline.always(pass(1, first, end, step, lead, skip, share + skip));
    else if (left == 32) inline.always(pass(2, first, end, step, lead, skip, share + skip));
    else if (left == 48) inline.always(pass(3, first, end, step, lead, skip, share + skip));
    else inline.always(pass(4, first, end, step, lead, skip, share + skip));
    const squared = load<f64>(share + lead);
    const isZero = squared < LEAST_SQUARED;
    const toShare = isZero ? zero : f64x2.splat(-1 / squared);
    const toRoot = isZero ? zero : f64x2.splat(1 / sqrt(squared));
    for (let j = skip; j < used; j += 16) {
      const sum = v128.load(share + j);
      v128.store(share + j, f64x2.mul(sum, toShare));
      v128.store(to + j, f64x2.mul(sum, toRoot));
    }
    if (lead != skip) store<f64>(to + skip, 0);
  }
  return true;
}
