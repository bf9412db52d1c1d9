// The roots of a real polynomial, by Laguerre's method. They are divided out from the smallest up, so that they multiply
// back to the polynomial even when they are many decades apart, or repeated.
import { derivativeOf, quotientOf, ROUNDING, valueAt, type Polynomial } from "./polynomial.js";

/** A real root, or with `im` above 0 a conjugate pair. */
export type Root = { re: number; im: number };

const MOST_STEPS = 200;
/** Roots that coefficients this far off would make equal are one repeated root. */
const REPEATED = 8 * ROUNDING;

const size = ({ re, im }: Root): number => Math.hypot(re, im);
const scale = ({ re, im }: Root, by: number): Root => ({ re: re * by, im: im * by });
const plus = (a: Root, b: Root, sign = 1): Root => ({ re: a.re + sign * b.re, im: a.im + sign * b.im });
const times = (a: Root, b: Root): Root => ({ re: a.re * b.re - a.im * b.im, im: a.re * b.im + a.im * b.re });
const over = (a: Root, b: Root): Root => scale(times(a, scale({ re: b.re, im: -b.im }, 1 / size(b))), 1 / size(b));
const polar = (radius: number, angle: number): Root => ({ re: radius * Math.cos(angle), im: radius * Math.sin(angle) });

export function factorOf({ re, im }: Root): Polynomial {
  return im === 0 ? [1, -re] : [1, -2 * re, re * re + im * im];
}

export function rootsOf(polynomial: Polynomial): Root[] {
  const roots: Root[] = [];
  for (let p = polynomial; p.length > 1;) {
    const { root, count } = withMultiplicity(p, refine(p, { re: 0, im: 0 }));
    for (let i = 0; i < count; i++) {
      roots.push(root);
      p = quotientOf(p, factorOf(root));
    }
  }
  return roots;
}

function at(p: Polynomial, x: Root): Root {
  return p.reduce((value, re) => plus(times(value, x), { re, im: 0 }), { re: 0, im: 0 });
}

function vanishes(p: Polynomial, x: Root, share: number): boolean {
  return size(at(p, x)) <= share * valueAt(p.map(Math.abs), size(x));
}

function refine(p: Polynomial, start: Root): Root {
  const n = p.length - 1;
  if (n === 1) return { re: 0 - p[1] / p[0], im: 0 };
  const [slope, curve] = [derivativeOf(p), derivativeOf(derivativeOf(p))];
  let x = start;
  for (let step = 1; step <= MOST_STEPS && !vanishes(p, x, Number.EPSILON); step++) {
    const value = at(p, x);
    const G = over(at(slope, x), value);
    const square = scale(plus(scale(times(G, G), n - 1), scale(over(at(curve, x), value), n), -1), n - 1);
    const spread = polar(Math.sqrt(size(square)), Math.atan2(square.im, square.re) / 2);
    const [larger] = [plus(G, spread), plus(G, spread, -1)].sort((a, b) => size(b) - size(a));
    // Some root is within this distance. A shorter step now and then breaks a cycle.
    const reach = Math.abs(size(value) / p[0]) ** (1 / n);
    const move = size(larger) * reach > n / 2 ? over({ re: n, im: 0 }, larger) : polar(reach, step);
    x = plus(x, scale(move, step % 10 === 0 ? 0.4 : 1), -1);
    if (size(move) <= Number.EPSILON * size(x)) break;
  }
  return vanishes(p, { re: x.re, im: 0 }, ROUNDING) && Math.abs(x.im) < 0.5 * Math.abs(x.re)
    ? { re: x.re, im: 0 }
    : { re: x.re, im: Math.abs(x.im) };
}

/** A root that is repeated m times is a simple root of the derivative of order m − 1, where it is found exactly. */
function withMultiplicity(p: Polynomial, first: Root): { root: Root; count: number } {
  const derivatives = [p];
  let root = first;
  for (let next = derivativeOf(p); next.length > 1 && vanishes(next, root, 1e-3); next = derivativeOf(next)) {
    const better = refine(next, root);
    const fits = (derivatives.length + 1) * (better.im === 0 ? 1 : 2) < p.length;
    const isNear = size(plus(better, root, -1)) <= 0.5 * size(root);
    if (!fits || !isNear || !derivatives.every((lower) => vanishes(lower, better, REPEATED))) break;
    root = better;
    derivatives.push(next);
  }
  return { root, count: derivatives.length };
}
