// The SIMD twins of `../products.ts`, which says what each one does.
import { acrossLanes, multiplyAdd, pairAt, setPair } from "./lanes";
import { address, Integers, Reals } from "./machine";

export function multiplyPanels(
  values: Reals,
  layout: Integers,
  rowEnd: i32,
  columnEnd: i32,
  scale: f64,
  x: Reals,
  base: Reals,
  y: Reals,
): void {
  const factor = f64x2.splat(scale);
  for (let top = 0, panel = 0; top < rowEnd; top += 8, panel += 3) {
    // A panel's eight sums stay in four registers, so a column costs five loads and no store.
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    let at = address(values, layout[panel]);
    const end = address(x, min(layout[panel + 2], columnEnd));
    for (let next = address(x, layout[panel + 1]); next < end; next += 8, at += 64) {
      const entry = v128.load64_splat(next);
      a = multiplyAdd(a, v128.load(at), entry);
      b = multiplyAdd(b, v128.load(at, 16), entry);
      c = multiplyAdd(c, v128.load(at, 32), entry);
      d = multiplyAdd(d, v128.load(at, 48), entry);
    }
    const from = address(base, top);
    const to = address(y, top);
    v128.store(to, multiplyAdd(v128.load(from), factor, a));
    v128.store(to, multiplyAdd(v128.load(from, 16), factor, b), 16);
    v128.store(to, multiplyAdd(v128.load(from, 32), factor, c), 32);
    v128.store(to, multiplyAdd(v128.load(from, 48), factor, d), 48);
  }
}

export function multiplyTriangles(T: Reals, stride: i32, size: i32, x: Reals, y: Reals): void {
  const zero = f64x2.splat(0);
  for (let top = 0; top < size; top += 4) {
    const a = top * stride;
    const b = a + stride;
    const c = b + stride;
    const d = c + stride;
    setPair(y, top, zero);
    setPair(y, top + 2, zero);
    let ta = zero;
    let tb = zero;
    let tc = zero;
    let td = zero;
    for (let i = 0; i < top + 4; i += 2) {
      const pair = pairAt(x, i);
      ta = multiplyAdd(ta, pairAt(T, a + i), pair);
      tb = multiplyAdd(tb, pairAt(T, b + i), pair);
      tc = multiplyAdd(tc, pairAt(T, c + i), pair);
      td = multiplyAdd(td, pairAt(T, d + i), pair);
    }
    ta = acrossLanes(ta);
    tb = acrossLanes(tb);
    tc = acrossLanes(tc);
    td = acrossLanes(td);
    for (let i = 0; i < top + 4; i += 2) {
      const upper = multiplyAdd(f64x2.mul(ta, pairAt(T, a + i)), tb, pairAt(T, b + i));
      const lower = multiplyAdd(f64x2.mul(tc, pairAt(T, c + i)), td, pairAt(T, d + i));
      setPair(y, i, f64x2.add(pairAt(y, i), f64x2.add(upper, lower)));
    }
  }
}

export function rotateRows(T: Reals, from: i32, to: i32, carry: Reals, at: i32, length: i32, c: f64, s: f64): void {
  const cosine = f64x2.splat(c);
  const sine = f64x2.splat(s);
  for (let i = 0; i < length; i += 2) {
    const kept = pairAt(carry, at + i);
    const entry = pairAt(T, from + i);
    setPair(carry, at + i, multiplyAdd(f64x2.mul(cosine, kept), sine, entry));
    setPair(T, to + i, f64x2.sub(f64x2.mul(cosine, entry), f64x2.mul(sine, kept)));
  }
}
