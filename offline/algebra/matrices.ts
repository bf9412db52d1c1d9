// Block operations that, unlike ml-matrix's own, accept empty blocks.
import { EigenvalueDecomposition, Matrix, SingularValueDecomposition } from "ml-matrix";
import type { Table } from "../../src/solver/tables.js";

export function block(source: Matrix, top: number, rows: number, left: number, columns: number): Matrix {
  const result = new Matrix(rows, columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) result.set(i, j, source.get(top + i, left + j));
  return result;
}

export function rowsAt(source: Matrix, indices: readonly number[]): Matrix {
  const result = new Matrix(indices.length, source.columns);
  indices.forEach((from, i) => {
    for (let j = 0; j < source.columns; j++) result.set(i, j, source.get(from, j));
  });
  return result;
}

function place(target: Matrix, source: Matrix, top: number, left: number): void {
  for (let i = 0; i < source.rows; i++) {
    for (let j = 0; j < source.columns; j++) target.set(top + i, left + j, source.get(i, j));
  }
}

export function stack(blocks: readonly Matrix[], columns = blocks[0].columns): Matrix {
  const result = new Matrix(
    blocks.reduce((rows, part) => rows + part.rows, 0),
    columns,
  );
  let top = 0;
  for (const part of blocks) {
    place(result, part, top, 0);
    top += part.rows;
  }
  return result;
}

export function beside(blocks: readonly Matrix[]): Matrix {
  return stack(blocks.map((part) => part.transpose())).transpose();
}

/** `rows` rows that pick the entries from `start` on, out of `columns`. */
export function selector(rows: number, start: number, columns: number): Matrix {
  const result = new Matrix(rows, columns);
  for (let i = 0; i < rows; i++) result.set(i, start + i, 1);
  return result;
}

/** ab, skipping the zeros of a: most of the left factors here are selections. */
export function product(a: Matrix, b: Matrix): Matrix {
  const result = new Matrix(a.rows, b.columns);
  const sum = new Float64Array(b.columns);
  for (let i = 0; i < a.rows; i++) {
    sum.fill(0);
    for (let k = 0; k < a.columns; k++) {
      const entry = a.get(i, k);
      if (entry !== 0) for (let j = 0; j < sum.length; j++) sum[j] += entry * b.get(k, j);
    }
    for (let j = 0; j < sum.length; j++) result.set(i, j, sum[j]);
  }
  return result;
}

export function sum(first: Matrix, ...others: Matrix[]): Matrix {
  return others.reduce((total, term) => total.add(term), first.clone());
}

export function difference(a: Matrix, b: Matrix): Matrix {
  return a.clone().sub(b);
}

export function symmetrised(a: Matrix): Matrix {
  return sum(a, a.transpose()).mul(0.5);
}

/** diag(left)·a·diag(right). */
export function scaled(a: Matrix, left: ArrayLike<number> | null, right: ArrayLike<number> | null = null): Matrix {
  const result = a.clone();
  for (let i = 0; i < a.rows; i++) {
    for (let j = 0; j < a.columns; j++) result.set(i, j, a.get(i, j) * (left?.[i] ?? 1) * (right?.[j] ?? 1));
  }
  return result;
}

export function reciprocals(values: readonly number[]): number[] {
  return values.map((value) => 1 / value);
}

export function indices(count: number): number[] {
  return Array.from({ length: count }, (_, i) => i);
}

export function rowNorms(a: Matrix): number[] {
  return indices(a.rows).map((i) => Math.sqrt(a.getRow(i).reduce((total, entry) => total + entry * entry, 0)));
}

/** A matrix from nested lists, which cannot say how wide they are when they have no rows. */
export function fromLists(lists: number[][], columns: number): Matrix {
  return lists.length > 0 && columns > 0 ? new Matrix(lists) : new Matrix(lists.length, columns);
}

export function toTable(a: Matrix): Table {
  // Adding zero turns −0 into 0, as JSON will, so that a controller gives the same bits from memory and from its file.
  return { rows: a.rows, columns: a.columns, values: a.to1DArray().map((value) => value + 0) };
}

export function fromTable({ rows, columns, values }: Table): Matrix {
  return values.length > 0 ? Matrix.from1DArray(rows, columns, values) : new Matrix(rows, columns);
}

const NEGLIGIBLE_EIGENVALUE = 1e-14;

/** S with SᵀS = weight, of the weight's rank. That rank is judged on a unit diagonal, so units do not change it. */
export function squareRoot(weight: Matrix): Matrix {
  const used = indices(weight.rows).filter((i) => weight.get(i, i) > 0);
  const sizes = used.map((i) => Math.sqrt(weight.get(i, i)));
  const picked = scaled(rowsAt(Matrix.eye(weight.rows), used), sizes);
  if (used.every((i) => used.every((j) => i === j || weight.get(i, j) === 0))) return picked;
  const unit = symmetrised(scaled(weight.selection(used, used), reciprocals(sizes), reciprocals(sizes)));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(unit, { assumeSymmetric: true });
  const kept = indices(used.length).filter((i) => realEigenvalues[i] > NEGLIGIBLE_EIGENVALUE * used.length);
  const roots = kept.map((i) => Math.sqrt(realEigenvalues[i]));
  return product(scaled(rowsAt(eigenvectorMatrix.transpose(), kept), roots), picked);
}

export interface Subspaces {
  rank: number;
  /** Orthonormal columns. */
  nullSpace: Matrix;
  pseudoInverse: Matrix;
}

/** Singular values up to `negligible` count as zero. */
export function subspaces(a: Matrix, negligible: number): Subspaces {
  // ml-matrix gives all of V only for a matrix that is at least as tall as it is wide.
  const tall = stack([a, new Matrix(Math.max(0, a.columns - a.rows), a.columns)]);
  const { leftSingularVectors, diagonal, rightSingularVectors } = new SingularValueDecomposition(tall);
  const rank = diagonal.filter((value) => value > negligible).length;
  const V = scaled(block(rightSingularVectors, 0, a.columns, 0, rank), null, reciprocals(diagonal));
  return {
    rank,
    nullSpace: block(rightSingularVectors, 0, a.columns, rank, a.columns - rank),
    pseudoInverse: product(V, block(leftSingularVectors, 0, a.rows, 0, rank).transpose()),
  };
}
