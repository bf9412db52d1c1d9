import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { beside, difference, indices, product, rowNorms, subspaces } from "../algebra/matrices.js";
import { balance } from "./plant.js";
import { spectralRadius } from "./poles.js";

/** A direction that is reached by less than this, in balanced units, is not reached. */
const UNREACHED = 1e-11;
/** A state takes part in a mode if it has this share of the mode's largest entry. */
const PROMINENT = 0.3;

export interface Mode {
  /** |λ|: how much it grows in a sample. */
  growth: number;
  /** The states that take most part in it. */
  states: number[];
}

/** An orthonormal basis of what B reaches through A, by block Arnoldi. */
function reachable(A: Matrix, B: Matrix): Matrix {
  // A plant sampled fast is close to the identity, which reaches nothing new.
  const change = difference(A, Matrix.eye(A.rows));
  const size = change.norm();
  const queue = indices(B.columns).map((j) => B.getColumnVector(j));
  let basis = new Matrix(A.rows, 0);
  for (let j = 0; j < queue.length && basis.columns < A.rows; j++) {
    const direction = queue[j];
    const negligible = UNREACHED * (j < B.columns ? direction.norm() : Math.min(1, size));
    for (let pass = 0; pass < 2; pass++) direction.sub(product(basis, product(basis.transpose(), direction)));
    if (!(direction.norm() > negligible)) continue;
    basis = beside([basis, direction.div(direction.norm())]);
    queue.push(product(change, direction));
  }
  return basis;
}

/** The fastest-growing mode of A that B does not move. Transpose A and pass Cᵀ for the one that C does not see. */
export function worstUnreachedMode(A: Matrix, B: Matrix): Mode | null {
  const balanced = balance(A, B, new Matrix(0, A.rows));
  const basis = reachable(balanced.A, balanced.B);
  if (basis.columns === A.rows) return null;
  const rest = subspaces(basis.transpose(), 0.5).nullSpace;
  const modes = new EigenvalueDecomposition(product(rest.transpose(), product(balanced.A.transpose(), rest)));
  const growths = modes.realEigenvalues.map((real, i) => Math.hypot(real, modes.imaginaryEigenvalues[i]));
  const growth = Math.max(...growths);
  // A complex pair's eigenvector is two columns of equal growth.
  const columns = indices(growths.length).filter((i) => growths[i] >= growth * (1 - 1e-9));
  const parts = rowNorms(product(rest, modes.eigenvectorMatrix.subMatrixColumn(columns)));
  // Rounding can scatter the poles of the rotated block, but none truly lies outside A's.
  return {
    growth: Math.min(growth, spectralRadius(A)),
    states: indices(A.rows).filter((i) => parts[i] >= PROMINENT * Math.max(...parts)),
  };
}
