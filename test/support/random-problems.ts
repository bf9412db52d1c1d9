import { Matrix, QrDecomposition } from "ml-matrix";

export const randomVector = (random, size) => Array.from({ length: size }, () => random.normal());

export const randomMatrix = (random, rows, columns) =>
  rows && columns ? Matrix.random(rows, columns, { random: () => random.normal() }) : new Matrix(rows, columns);

export const randomRotation = (random, size) => new QrDecomposition(randomMatrix(random, size, size)).orthogonalMatrix;

/** A symmetric matrix with the given eigenvalues. */
export const withEigenvalues = (random, eigenvalues) =>
  randomRotation(random, eigenvalues.length).mmulByTranspose(eigenvalues);

export const largestDifference = (a, b) => Math.max(0, ...Array.from(a, (value, i) => Math.abs(value - b[i])));
