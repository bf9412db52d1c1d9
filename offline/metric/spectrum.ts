// The nonzero eigenvalues of E M Eᵀ, where M = F Fᵀ and K = EᵀE is diagonal. They are those of the smaller Fᵀ K F.
import { EigenvalueDecomposition, Matrix, SingularValueDecomposition } from "ml-matrix";

/** An eigenvalue below this share of the largest counts as zero. It applies to rows of unit length only. */
export const RANK_THRESHOLD = 1e-10;

export interface Spectrum {
  largest: number;
  smallestPositive: number;
  /** The pseudo condition number λmax / λmin>0. */
  condition: number;
  /** The paper's step size, 1 / √(λmax λmin>0). */
  gammaStar: number;
}

/** Eigenvalues in ascending order, with their eigenvectors as columns. */
export function symmetricEigen(symmetric: Matrix): { values: number[]; vectors: Matrix } {
  const decomposition = new EigenvalueDecomposition(symmetric, { assumeSymmetric: true });
  return { values: decomposition.realEigenvalues, vectors: decomposition.eigenvectorMatrix };
}

/** E F: each row times the square root of its weight in the metric. */
export function inMetric(factor: Matrix, metric: ArrayLike<number>): Matrix {
  return factor.clone().mulColumnVector(Array.from(metric, Math.sqrt));
}

/** The metric that gives M a unit diagonal. A zero row, which no weight affects, gets 1. */
export function jacobiMetric(factor: Matrix): Float64Array {
  return Float64Array.from(factor.to2DArray(), (row) => 1 / (row.reduce((sum, value) => sum + value * value, 0) || 1));
}

/**
 * A factor of the same M with independent columns. The rank is decided here, once, on rows of unit length: decided
 * anew in each metric, it would let a metric improve its condition number by pushing an eigenvalue under the threshold.
 */
export function independentColumns(factor: Matrix): Matrix {
  if (factor.isEmpty()) return new Matrix(factor.rows, 0);
  const jacobi = jacobiMetric(factor);
  const scaled = inMetric(factor, jacobi);
  const tall = factor.columns <= factor.rows;
  const { values, vectors } = symmetricEigen((tall ? scaled : scaled.transpose()).gram());
  const kept = values.flatMap((value, index) => (value > RANK_THRESHOLD * values[values.length - 1] ? [index] : []));
  if (kept.length === factor.columns) return factor;
  if (kept.length === 0) return new Matrix(factor.rows, 0);
  const basis = vectors.subMatrixColumn(kept);
  if (tall) return factor.mmul(basis);
  return basis
    .mulRowVector(kept.map((index) => Math.sqrt(values[index])))
    .divColumnVector(Array.from(jacobi, Math.sqrt));
}

export function spectrumBetween(smallestPositive: number, largest: number): Spectrum {
  const gammaStar = 1 / (Math.sqrt(largest) * Math.sqrt(smallestPositive));
  return { largest, smallestPositive, condition: largest / smallestPositive, gammaStar };
}

/** The ends of the spectrum of E M Eᵀ. Without a metric, E = I. An M of rank zero reads as the identity. */
export function spectrum(factor: Matrix, metric?: ArrayLike<number>): Spectrum {
  const independent = independentColumns(factor);
  if (independent.isEmpty()) return spectrumBetween(1, 1);
  const scaled = metric ? inMetric(independent, metric) : independent;
  const { values } = symmetricEigen(scaled.gram());
  const largest = values[values.length - 1];
  if (values[0] > RANK_THRESHOLD * largest) return spectrumBetween(values[0], largest);
  // Squaring has lost the small end, as it does for rows in very different units. The singular values still have it.
  const singular = new SingularValueDecomposition(scaled, {
    computeLeftSingularVectors: false,
    computeRightSingularVectors: false,
  }).diagonal;
  return spectrumBetween(Math.max(singular[scaled.columns - 1], Number.EPSILON * singular[0]) ** 2, largest);
}
