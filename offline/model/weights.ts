// Weights and covariances: a number, a diagonal or a matrix, made into a checked symmetric matrix.
import { EigenvalueDecomposition } from "ml-matrix";
import { InputError } from "../../src/errors.js";
import type { Weight } from "./model.js";
import { checkMatrix, diagonalMatrix, toVector, type Dimension } from "./shapes.js";

type WrittenWeight = number | number[] | number[][];

// Both apply to the matrix scaled to a unit diagonal, so that the user's units do not change the verdict.
const SYMMETRY_TOLERANCE = 1e-6;
const EIGENVALUE_TOLERANCE = 1e-10;

export function toWeight(place: string, given: WrittenWeight | undefined, dimension: Dimension): Weight {
  const isLine =
    isMatrix(given) && dimension.size > 1 && (given.length === 1 || given.every((row) => row.length === 1));
  const written = isLine ? given.flat() : given;
  if (!isMatrix(written)) {
    const diagonal = toVector(place, written ?? 0, dimension);
    diagonal.forEach((value, i) => checkNotNegative(Array.isArray(written) ? `${place}[${i}]` : place, value));
    return diagonalMatrix(diagonal);
  }
  checkMatrix(place, written, dimension, dimension);
  written.forEach((row, i) => checkNotNegative(`${place}[${i}][${i}]`, row[i]));
  checkPairs(place, written);
  const weight = written.map((row, i) => row.map((value, j) => value / 2 + written[j][i] / 2));
  if (smallestScaledEigenvalue(weight) < -EIGENVALUE_TOLERANCE * dimension.size) {
    throw new InputError(
      `${place} is indefinite, but must be positive semidefinite: raise its diagonal, or shrink the other entries`,
    );
  }
  return weight;
}

export function toPositiveDefinite(place: string, written: WrittenWeight, dimension: Dimension): Weight {
  const weight = toWeight(place, written, dimension);
  if (weight.some((row, i) => row[i] === 0) || smallestScaledEigenvalue(weight) < EIGENVALUE_TOLERANCE) {
    throw new InputError(`${place} must be positive definite: give each ${dimension.noun} some noise of its own`);
  }
  return weight;
}

function isMatrix(written: WrittenWeight | undefined): written is number[][] {
  return Array.isArray(written) && Array.isArray(written[0]);
}

function checkNotNegative(place: string, value: number): void {
  if (value >= 0) return;
  throw new InputError(`${place} is negative (${value}), so the matrix is not positive semidefinite: use 0 or more`);
}

/** Each 2 × 2 principal block must be symmetric and semidefinite; when one is not, its entry can be named. */
function checkPairs(place: string, matrix: number[][]): void {
  for (let i = 0; i < matrix.length; i++) {
    for (let j = i + 1; j < matrix.length; j++) {
      const [upper, lower] = [matrix[i][j], matrix[j][i]];
      const largest = Math.sqrt(matrix[i][i]) * Math.sqrt(matrix[j][j]);
      if (Math.abs(upper - lower) > SYMMETRY_TOLERANCE * Math.max(largest, Math.abs(upper))) {
        throw new InputError(
          `${place} is not symmetric: [${i}][${j}] is ${upper} but [${j}][${i}] is ${lower}; make them equal`,
        );
      }
      if (Math.abs(upper) > largest * (1 + SYMMETRY_TOLERANCE)) {
        throw new InputError(
          `${place} is indefinite, but must be positive semidefinite: ` +
            `[${i}][${j}] is ${upper}, and its diagonal allows at most ±${Number(largest.toPrecision(6))}`,
        );
      }
    }
  }
}

function smallestScaledEigenvalue(weight: Weight): number {
  const scale = weight.map((row, i) => Math.sqrt(row[i]) || 1);
  const scaled = weight.map((row, i) => row.map((value, j) => value / (scale[i] * scale[j])));
  return Math.min(...new EigenvalueDecomposition(scaled, { assumeSymmetric: true }).realEigenvalues);
}
