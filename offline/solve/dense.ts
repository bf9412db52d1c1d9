// The dense work of a subproblem's set-up, on typed rows, where it is several times quicker than on a Matrix.
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { dot, tabulate } from "../../src/splitting/linear.js";
import { indices } from "../algebra/matrices.js";
import type { Products } from "../qp/maps.js";
import { addScaled } from "./sparse.js";

export function rowsOf(matrix: Matrix): Float64Array[] {
  return indices(matrix.rows).map((i) => Float64Array.from(matrix.getRow(i)));
}

export function productsOf(matrix: Matrix): Products {
  const rows = rowsOf(matrix);
  return {
    times: (w) => tabulate(rows.length, (i) => dot(rows[i], w)),
    transposeTimes: (mu) => rows.reduce((sum, row, i) => addScaled(sum, mu[i], row), new Float64Array(matrix.columns)),
  };
}

/** Fᵀ diag(weights) F. */
export function gramOf(F: Matrix, weights: number[]): Matrix {
  const columns = rowsOf(F.transpose());
  const gram = new Matrix(F.columns, F.columns);
  columns.forEach((column, i) => {
    const weighted = column.map((entry, row) => entry * weights[row]);
    const first = Math.max(0, weighted.findIndex(Boolean));
    for (let j = 0; j <= i; j++) {
      const entry = dot(weighted, columns[j], first);
      gram.set(i, j, entry).set(j, i, entry);
    }
  });
  return gram;
}

/** B L⁻ᵀ, where LLᵀ = symmetric + shift·I, or nothing if that is not positive definite. */
export function whitened(B: Matrix, symmetric: Matrix, shift: number): Matrix | undefined {
  if (B.isEmpty()) return B;
  const cholesky = new CholeskyDecomposition(Matrix.eye(symmetric.rows, symmetric.rows, shift).add(symmetric));
  if (!cholesky.isPositiveDefinite()) return undefined;
  const L = rowsOf(cholesky.lowerTriangularMatrix);
  const result = new Matrix(B.rows, B.columns);
  rowsOf(B).forEach((row, i) => {
    const first = row.findIndex((value) => value !== 0);
    if (first >= 0) for (let j = first; j < row.length; j++) row[j] = (row[j] - dot(L[j], row, first, j)) / L[j][j];
    result.setRow(i, row);
  });
  return result;
}
