// The slowest modes of a large sparse matrix, such as a loop with long dead times, from products with it alone.
import { EigenvalueDecomposition, type Matrix } from "ml-matrix";
import { complex, type Complex } from "./complex.js";
import { scatter } from "./elimination.js";
import { indices } from "./matrices.js";

const MOST_DIRECTIONS = 100;
/** A mode is found once it misses being one by less than this. */
const FOUND = 1e-7;
const EXHAUSTED = 1e-11;

type Product = (x: Float64Array) => Float64Array;

function productWith(A: Matrix): Product {
  const rows = indices(A.rows).map((i) => {
    const columns = indices(A.columns).filter((j) => A.get(i, j) !== 0);
    return { columns: Int32Array.from(columns), values: Float64Array.from(columns, (j) => A.get(i, j)) };
  });
  return (x) => {
    const y = new Float64Array(x.length);
    rows.forEach(({ columns, values }, i) => {
      for (let k = 0; k < columns.length; k++) y[i] += values[k] * x[columns[k]];
    });
    return y;
  };
}

function dot(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** Scales x to a length of 1, and gives the length that it had. */
function normalise(x: Float64Array): number {
  const length = Math.sqrt(dot(x, x));
  if (length > 0) for (let i = 0; i < x.length; i++) x[i] /= length;
  return length;
}

/** Runs from anywhere until every shift register has emptied. Each state's peak after that is a unit for it. */
function runIn(apply: Product, size: number): { start: Float64Array; units: Float64Array; growth: number } {
  let x: Float64Array = Float64Array.from({ length: size }, scatter());
  const units = new Float64Array(size);
  let logGrowth = 0;
  for (let step = -size; step < size; step++) {
    x = apply(x);
    const length = normalise(x);
    if (step < 0) continue;
    logGrowth += Math.log(length) / size;
    for (let i = 0; i < size; i++) units[i] = Math.max(units[i], Math.abs(x[i]));
  }
  return { start: x, units: units.map((unit) => unit || 1), growth: Math.exp(logGrowth) };
}

/**
 * The largest eigenvalues of A, by Arnoldi's method. One that grows stands apart and is soon found. Where none is found,
 * the decay of a long run stands for them.
 */
export function largestEigenvalues(A: Matrix): Complex[] {
  const apply = productWith(A);
  const { start, units, growth } = runIn(apply, A.rows);
  const basis: Float64Array[] = [];
  const columns: number[][] = [];
  let next: Float64Array = start.map((value, i) => value / units[i]);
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
  if (basis.length === 0) return [complex(0)];
  const all = indices(basis.length);
  const ritz = new EigenvalueDecomposition(all.map((i) => columns.map((column) => column[i] ?? 0)));
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = ritz;
  const found = all.filter((k) => {
    // A complex pair's eigenvector is two neighbouring columns.
    const vector = eigenvectorMatrix.subMatrixColumn([k, k + Math.sign(imaginaryEigenvalues[k])]);
    return left * vector.getRowVector(basis.length - 1).norm() <= FOUND * vector.norm();
  });
  return found.length > 0
    ? found.map((k) => complex(realEigenvalues[k], imaginaryEigenvalues[k]))
    : [complex(Math.min(1, growth))];
}
