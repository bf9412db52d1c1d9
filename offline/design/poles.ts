import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { largestEigenvalues } from "../algebra/arnoldi.js";
import { balanced } from "../algebra/balancing.js";
import { complex, modulus, type Complex } from "../algebra/complex.js";
import { difference, indices, rowNorms } from "../algebra/matrices.js";
import { withRepeatsGathered } from "../algebra/repeated.js";

/** Rounding moves a pole that is on the unit circle by less than this. */
export const ON_CIRCLE = 1e-6;
/** All the poles of a larger loop take seconds, and those of its dead times say nothing. */
const LARGEST_DENSE = 220;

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

function isMostlyDelays(A: Matrix): boolean {
  return indices(A.rows).filter((i) => A.getRow(i).filter((entry) => entry !== 0).length === 1).length > A.rows / 2;
}

function polesOfLoop(A: Matrix): Complex[] {
  if (A.rows === 1) return [complex(A.get(0, 0))];
  if (A.rows > LARGEST_DENSE && isMostlyDelays(A)) return largestEigenvalues(A);
  // A plant that is sampled fast is close to the identity, and its poles differ only in what is left.
  const mean = A.trace() / A.rows;
  const rest = balanced(difference(A, Matrix.eye(A.rows, A.rows, mean)));
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(rest);
  const poles = realEigenvalues.map((real, i) => complex(mean + real, imaginaryEigenvalues[i]));
  const varying = Math.max(...rowNorms(rest));
  return withRepeatsGathered(poles, { whole: Math.abs(mean) + varying, varying });
}

/** Group by group, so that stages in series keep their poles exactly. Of long dead times, only the slowest. */
export function polesOf(A: Matrix): Complex[] {
  // The eigenvalue routine would never return.
  if (!Number.isFinite(A.sum())) return [complex(Infinity)];
  return loopsOf(A).flatMap((loop) => polesOfLoop(A.selection(loop, loop)));
}

export function spectralRadius(A: Matrix): number {
  return Math.max(0, ...polesOf(A).map(modulus));
}

export function isUnstable(A: Matrix): boolean {
  return spectralRadius(A) > 1 + ON_CIRCLE;
}
