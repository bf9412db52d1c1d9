// A numerator or a denominator as a product of small sections: a real root, or a conjugate pair.
import { EigenvalueDecomposition } from "ml-matrix";
import { aboutOne, quotientOf, ROUNDING, valueAt, type Polynomial } from "./polynomial.js";
import { factorOf, rootsOf, type Root } from "./roots.js";

export interface Clock {
  time: "continuous" | "discrete";
  /** The sample time, in the plant's own unit. */
  period: number;
}

/** A polynomial in x − centre. */
export interface Section {
  centre: number;
  polynomial: Polynomial;
  /** How fast it moves: in the plant's unit of time or, in z, per sample. 0 for an integrator. */
  rate: number;
  /** Its mode does not die away. */
  lasts: boolean;
}

/** A mode whose decay is less than this share of its rate counts as lasting. A slow lag, however slow, does not. */
const LEAST_DAMPING = 1e-8;
/** Two roots that differ by this share of their rate are one. */
const SAME = 1e-9;
/** Above this degree, a polynomial in z − 1 has lost too many digits. */
const HIGHEST_SHIFTED = 10;
/** A tool that multiplies a model out leaves about this much where an integrator's coefficient should be 0. */
const RESIDUE = 1e-13;

export function isSame(a: Section, b: Section): boolean {
  const near = (x: number, y: number, order: number): boolean => Math.abs(x - y) <= SAME * a.rate ** order;
  const [p, q] = [a.polynomial, b.polynomial];
  return p.length === q.length && near(a.centre, b.centre, 1) && p.every((value, i) => near(value, q[i], i));
}

export function integrator({ time }: Clock): Section {
  return { centre: time === "discrete" ? 1 : 0, polynomial: [1, 0], rate: 0, lasts: true };
}

/** `isPoles` asks that no lasting root be left inside a long section. */
export function sectionsOf(factor: Polynomial, clock: Clock, isPoles: boolean): Section[] {
  if (clock.time === "continuous") return rootsOf(cleaned(factor, 1 / clock.period)).map((at) => section(at, clock));
  const ones: Section[] = [];
  let p = factor;
  while (p.length > 1 && Math.abs(valueAt(p, 1)) <= (ROUNDING / 4) * valueAt(p.map(Math.abs), 1)) {
    ones.push(integrator(clock));
    p = quotientOf(p, [1, -1]);
  }
  // Sampled poles crowd near 1, and only their distances from it tell them apart.
  if (p.length - 1 <= HIGHEST_SHIFTED) return [...ones, ...rootsOf(aboutOne(p)).map((at) => section(at, clock))];
  const roots = isPoles ? companionRoots(p) : [];
  const lasting = roots.map(({ re, im }) => section({ re: re - 1, im }, clock)).filter(({ lasts }) => lasts);
  for (const { centre, polynomial } of lasting) {
    p = quotientOf(p, factorOf({ re: centre, im: Math.sqrt(polynomial[2] ?? 0) }));
  }
  return [...ones, ...lasting, ...(p.length > 1 ? [{ centre: 0, polynomial: p, rate: 1, lasts: false }] : [])];
}

/** `root` is counted from an integrator's pole. */
function section({ re, im }: Root, clock: Clock): Section {
  const centre = integrator(clock).centre + re;
  const growth = clock.time === "discrete" ? re + (re * re + im * im) / 2 : re;
  const polynomial = im === 0 ? [1, 0] : [1, 0, im * im];
  const rate = Math.hypot(re, im);
  return { centre, polynomial, rate, lasts: growth >= -LEAST_DAMPING * rate };
}

/** Makes exact the one or two roots that are 0 but for rounding, judged against the next root or the sampling rate. */
function cleaned(p: Polynomial, samplingRate: number): Polynomial {
  const count = [2, 1].find((zeros) => {
    const last = p.length - 1 - zeros;
    const rate = Math.min(samplingRate, Math.abs(p[last] / p[last - 1]) || Infinity);
    const isResidue = (value: number, i: number): boolean => Math.abs(value / p[last]) <= RESIDUE * rate ** (i + 1);
    return last >= 0 && p.slice(last + 1).every(isResidue);
  });
  return p.map((value, i) => (i < p.length - (count ?? 0) ? value : 0));
}

function companionRoots(p: Polynomial): Root[] {
  const rest = p.slice(1);
  const companion = rest.map((_, i) => rest.map((value, j) => (i === 0 ? -value : Number(i === j + 1))));
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(companion);
  return realEigenvalues.map((re, i) => ({ re, im: imaginaryEigenvalues[i] })).filter(({ im }) => im >= 0);
}
