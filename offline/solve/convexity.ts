// Refuses a P that is not symmetric and positive semidefinite, beyond what the rounding of its entries explains.
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { InputError } from "../../src/errors.js";

/** The rounding allowed, as a share of a diagonal entry, and of the largest. */
const OF_DIAGONAL = 1e-10;
const OF_LARGEST = 1e-15;

function notConvex(reason: string): InputError {
  return new InputError(`${reason}, so P is not positive semidefinite and the problem is not convex`);
}

/** The diagonal, with its allowance for rounding. */
function checkedDiagonal(P: number[][]): number[] {
  const largest = P.reduce((most, row, i) => Math.max(most, row[i]), 0);
  return P.map((row, i) => {
    const raised = row[i] * (1 + OF_DIAGONAL) + OF_LARGEST * largest;
    if (raised < 0) throw notConvex(`P[${i}][${i}] is negative (${row[i]})`);
    return raised;
  });
}

/** Calls `check` for each pair of mirrored entries, with the largest size that the diagonal allows them. */
function forEachPair(diagonal: number[], check: (i: number, j: number, most: number) => void): void {
  const roots = diagonal.map(Math.sqrt);
  for (let i = 0; i < roots.length; i++) for (let j = i + 1; j < roots.length; j++) check(i, j, roots[i] * roots[j]);
}

export function checkConvex(P: number[][]): void {
  const diagonal = checkedDiagonal(P);
  forEachPair(diagonal, (i, j, most) => {
    if (Math.abs(P[i][j] - P[j][i]) <= OF_DIAGONAL * most) return;
    const entries = `P[${i}][${j}] is ${P[i][j]} but P[${j}][${i}] is ${P[j][i]}`;
    throw new InputError(`${entries}: P must be symmetric, so give both triangles`);
  });
  forEachPair(diagonal, (i, j, most) => {
    if (Math.abs(P[i][j]) > most)
      throw notConvex(`P[${i}][${j}] (${P[i][j]}) outweighs P[${i}][${i}] and P[${j}][${j}]`);
  });
  const coupled = P.flatMap((row, i) => (row.some((value, j) => j !== i && value !== 0) ? [i] : []));
  if (coupled.length === 0) return;
  const block = new Matrix(coupled.map((i) => coupled.map((j) => (i === j ? diagonal[i] : (P[i][j] + P[j][i]) / 2))));
  const failed =
    coupled[new CholeskyDecomposition(block).lowerTriangularMatrix.diag().findIndex((pivot) => !(pivot > 0))];
  if (failed !== undefined)
    throw notConvex(`the block from P[0][0] to P[${failed}][${failed}] has a negative eigenvalue`);
}
