import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { indices } from "../algebra/matrices.js";
import { balance } from "./plant.js";

export interface Pole {
  real: number;
  imaginary: number;
}

/** For each state, the bits of those that act on it, however indirectly, and its own: Warshall's closure. */
function sourcesOf(A: Matrix): bigint[] {
  const states = indices(A.rows);
  const bits = states.map((i) => 1n << BigInt(i));
  const sources = states.map((i) => states.reduce((set, j) => (A.get(i, j) === 0 ? set : set | bits[j]), bits[i]));
  for (const via of states) for (const i of states) if (sources[i] & bits[via]) sources[i] |= sources[via];
  return sources;
}

/** The groups of states that all act on each other. */
function loopsOf(A: Matrix): number[][] {
  const sources = sourcesOf(A);
  return [...new Set(sources)].map((set) => indices(A.rows).filter((i) => sources[i] === set));
}

/** 1 where a column of `drives` has a path to a state, and 0 where it has none. */
export function pathsFrom(A: Matrix, drives: Matrix): Matrix {
  const entered = indices(drives.columns).map((j) =>
    drives.getColumn(j).reduce((set, entry, i) => (entry === 0 ? set : set | (1n << BigInt(i))), 0n),
  );
  return new Matrix(sourcesOf(A).map((sources) => entered.map((set) => (sources & set ? 1 : 0))));
}

/** Group by group: in a chain of n like stages taken whole, rounding would move the poles by its n-th root. */
export function polesOf(A: Matrix): Pole[] {
  return loopsOf(A).flatMap((loop) => {
    const balanced = balance(A.selection(loop, loop), new Matrix(loop.length, 0), new Matrix(0, loop.length)).A;
    const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(balanced);
    return realEigenvalues.map((real, i) => ({ real, imaginary: imaginaryEigenvalues[i] }));
  });
}

export function spectralRadius(A: Matrix): number {
  return Math.max(...polesOf(A).map(({ real, imaginary }) => Math.hypot(real, imaginary)));
}
