// The little dense linear algebra that the operators need, and the checks on what callers pass.
import { InputError } from "../errors.js";

export type Vector = ArrayLike<number>;
/** A list of rows. */
export type Rows = readonly Vector[];
export type VectorMap = (vector: Vector) => Float64Array;

/** A pivot below this share of its row's largest entry means that the row depends on the others. */
const SINGULAR = 1e-14;

export function tabulate(size: number, entry: (index: number) => number): Float64Array {
  const vector = new Float64Array(size);
  for (let i = 0; i < size; i++) vector[i] = entry(i);
  return vector;
}

export function dot(a: Vector, b: Vector, from = 0, to = a.length): number {
  let sum = 0;
  for (let i = from; i < to; i++) sum += a[i] * b[i];
  return sum;
}

/** One number stands for every entry. */
export function entryOf(values: number | Vector, index: number): number {
  return typeof values === "number" ? values : values[index];
}

/** Multiplication by `rows`, which skips their zeros. */
export function productWith(rows: Rows): VectorMap {
  const places = rows.map((row) => Array.from(row).flatMap((value, j) => (value === 0 ? [] : [j])));
  return (x) => tabulate(rows.length, (i) => places[i].reduce((sum, j) => sum + rows[i][j] * x[j], 0));
}

/** Aᵀ diag(weights), and that times A. */
export function normalEquations(A: Rows, weights: Vector): { project: VectorMap; gram: Float64Array[] } {
  const columns = Array.from(A[0], (_, j) => tabulate(A.length, (i) => A[i][j]));
  const project = productWith(columns.map((column) => column.map((value, i) => value * weights[i])));
  return { project, gram: columns.map(project) };
}

/** Factors a square matrix once, by LU with scaled partial pivoting, and returns its solver. */
export function solverOf(matrix: Rows, ifSingular: string): VectorMap {
  const size = matrix.length;
  const rows = matrix.map((row, source) => {
    const entries = Float64Array.from(row);
    return {
      source,
      entries,
      scale: entries.reduce((most, value) => Math.max(most, Math.abs(value)), Number.MIN_VALUE),
    };
  });
  for (let k = 0; k < size; k++) {
    const strength = (i: number): number => Math.abs(rows[i].entries[k]) / rows[i].scale;
    for (let i = k + 1; i < size; i++) if (strength(i) > strength(k)) [rows[i], rows[k]] = [rows[k], rows[i]];
    if (!(strength(k) > SINGULAR)) throw new InputError(ifSingular);
    const pivot = rows[k].entries;
    for (const { entries } of rows.slice(k + 1)) {
      entries[k] /= pivot[k];
      for (let j = k + 1; j < size; j++) entries[j] -= entries[k] * pivot[j];
    }
  }
  return (right) => {
    const x = new Float64Array(size);
    for (let i = 0; i < size; i++) x[i] = right[rows[i].source] - dot(rows[i].entries, x, 0, i);
    for (let i = size - 1; i >= 0; i--) x[i] = (x[i] - dot(rows[i].entries, x, i + 1)) / rows[i].entries[i];
    return x;
  };
}

interface Rule {
  holds(value: number): boolean;
  wanted: string;
}

const FINITE: Rule = { holds: Number.isFinite, wanted: "a finite number" };
export const POSITIVE: Rule = { holds: (value) => value > 0 && value < Infinity, wanted: "positive and finite" };
export const NONNEGATIVE: Rule = { holds: (value) => value >= 0, wanted: "zero or more" };

export function checkValues(name: string, values: number | Vector, { holds, wanted } = FINITE): void {
  const single = typeof values !== "object" || values === null;
  (single ? [values] : Array.from(values)).forEach((value, i) => {
    if (!holds(value)) throw new InputError(`${single ? name : `${name}[${i}]`} is ${value}, but must be ${wanted}`);
  });
}

/** The length that all the named parts share, if any has one. */
export function commonSize(parts: Record<string, number | undefined>): number | undefined {
  const [first, ...others] = Object.entries(parts).filter(([, size]) => size !== undefined);
  const odd = others.find(([, size]) => size !== first[1]);
  if (odd) throw new InputError(`${odd[0]} has size ${odd[1]}, but ${first[0]} has size ${first[1]}`);
  return first?.[1];
}

export function lengthOf(values?: number | ArrayLike<unknown>): number | undefined {
  return typeof values === "object" ? values.length : undefined;
}

/** Checks that the rows are finite and equally long, and returns that length. */
export function checkRows(name: string, rows: Rows): number | undefined {
  rows.forEach((row, i) => checkValues(`${name}[${i}]`, row));
  return commonSize(Object.fromEntries(rows.map((row, i) => [`${name}[${i}]`, row.length])));
}
