// The slowest modes of a large sparse matrix, such as a loop with long dead times, from products with it alone.
import { EigenvalueDecomposition, type Matrix } from "ml-matrix";
import { dot } from "../../src/splitting/linear.js";
import { complex, modulus, type Complex } from "./complex.js";
import { scatter } from "./elimination.js";
import { indices } from "./matrices.js";

const MOST_DIRECTIONS = 80;
const MOST_RUNS = 4;
/** A mode is found once it misses being one by less than this. */
const FOUND = 1e-7;
/** A run that shrinks to this share in its second half hides no mode that grows. */
const DECAYED = 0.01;
const EXHAUSTED = 1e-11;

type Product = (x: Float64Array) => Float64Array;

function productWith(A: Matrix): Product {
  const rows = indices(A.rows).map((i) => {
    const columns = indices(A.columns).filter((j) => A.get(i, j) !== 0);
    return { columns: Int32Array.from(columns), values: Float64Array.from(columns, (j) => A.get(i, j)) };
  });
  return (x) => {
    const y = new Float64Array(x.length);
    for (let i = 0; i < y.length; i++) {
      const { columns, values } = rows[i];
      let total = 0;
      for (let k = 0; k < columns.length; k++) total += values[k] * x[columns[k]];
      y[i] = total;
    }
    return y;
  };
}

/** Scales x to a length of 1, and gives the length that it had. */
function normalise(x: Float64Array): number {
  const length = Math.sqrt(dot(x, x));
  if (length > 0) for (let i = 0; i < x.length; i++) x[i] /= length;
  return length;
}

type Run = { end: Float64Array; units: Float64Array; growth: number; hasDecayed: boolean };

/** Lets the faster modes die away. Each state's peak in the second half is a unit for it. */
function runOn(apply: Product, x: Float64Array, half: number): Run {
  const units = new Float64Array(x.length);
  let logGrowth = 0;
  for (let step = -half; step < half; step++) {
    x = apply(x);
    const length = normalise(x);
    if (step < 0) continue;
    logGrowth += Math.log(length) / half;
    for (let i = 0; i < x.length; i++) units[i] = Math.max(units[i], Math.abs(x[i]));
  }
  return {
    end: x,
    units: units.map((unit) => unit || 1),
    growth: Math.exp(logGrowth),
    hasDecayed: logGrowth * half < Math.log(DECAYED),
  };
}

/** The modes that are left in the end of a run, largest first, by Arnoldi's method. */
function modesIn(apply: Product, { end, units }: Run): { value: Complex; isFound: boolean }[] {
  const basis: Float64Array[] = [];
  const columns: number[][] = [];
  let next: Float64Array = end.map((value, i) => value / units[i]);
  let left = normalise(next);
  while (left > EXHAUSTED && basis.length < MOST_DIRECTIONS) {
    basis.push(next);
    next = apply(next.map((value, i) => value * units[i])).map((value, i) => value / units[i]);
    const column = basis.map(() => 0);
    for (let pass = 0; pass < 2; pass++) {
      for (const [k, direction] of basis.entries()) {
        const share = dot(direction, next);
        column[k] += share;
        for (let i = 0; i < next.length; i++) next[i] -= share * direction[i];
      }
    }
    left = normalise(next);
    columns.push([...column, left]);
  }
  if (basis.length === 0) return [{ value: complex(0), isFound: true }];
  const all = indices(basis.length);
  const ritz = new EigenvalueDecomposition(all.map((i) => columns.map((column) => column[i] ?? 0)));
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = ritz;
  const modes = all.map((k) => {
    // A complex pair's eigenvector is two neighbouring columns.
    const vector = eigenvectorMatrix.subMatrixColumn([k, k + Math.sign(imaginaryEigenvalues[k])]);
    const isFound = left * vector.getRowVector(basis.length - 1).norm() <= FOUND * vector.norm();
    return { value: complex(realEigenvalues[k], imaginaryEigenvalues[k]), isFound };
  });
  return modes.sort((a, b) => modulus(b.value) - modulus(a.value));
}

/**
 * The largest eigenvalues of A. The first run empties every shift register, and longer ones follow until the largest is
 * found or the run has died away. One that grows stands apart by then, so where none is found, the decay of the run stands for them.
 */
export function largestEigenvalues(A: Matrix): Complex[] {
  const apply = productWith(A);
  let run = runOn(apply, Float64Array.from({ length: A.rows }, scatter()), A.rows);
  let modes = modesIn(apply, run);
  for (let runs = 1; runs < MOST_RUNS && !modes[0].isFound && !run.hasDecayed; runs++) {
    run = runOn(apply, run.end, A.rows * 3 ** runs);
    modes = modesIn(apply, run);
  }
  const found = modes.flatMap(({ value, isFound }) => (isFound ? [value] : []));
  return found.length > 0 ? found : [complex(Math.min(1, run.growth))];
}
