// The equality rows, which the paper keeps inside f. Householder QR of their transpose, with pivoting, which
// ml-matrix lacks, finds the independent ones and an orthonormal basis of the directions that they leave free.
import { Matrix } from "ml-matrix";
import { dot } from "../../src/splitting/linear.js";
import type { Problem } from "./problem.js";
import { addScaled, type SparseMatrix } from "./sparse.js";

/** A scaled row that keeps less than this of its length, beside the equalities, is fixed by them. */
export const DEPENDENT = 1e-12;

export class Equalities {
  /** The independent equality rows, in the order of R's columns. */
  readonly rows: number[] = [];
  private readonly R: Float64Array[] = [];
  /** Unit vectors h of the reflections I − 2hhᵀ. The k-th starts at place k. */
  private readonly reflectors: Float64Array[] = [];
  private readonly variables: number;

  constructor(A: SparseMatrix, candidates: number[]) {
    this.variables = A.columns;
    const waiting = candidates.map((row) => ({ row, column: A.denseRow(row) }));
    for (let k = 0; waiting.length > 0; k++) {
      const lengths = waiting.map(({ column }) => Math.sqrt(dot(column, column, k)));
      const length = lengths.reduce((most, value) => Math.max(most, value));
      if (length <= DEPENDENT) break;
      const [{ row, column }] = waiting.splice(lengths.indexOf(length), 1);
      const diagonal = column[k] > 0 ? -length : length;
      const reflector = column.slice().fill(0, 0, k);
      reflector[k] -= diagonal;
      const norm = Math.sqrt(dot(reflector, reflector, k));
      column[k] = diagonal;
      this.rows.push(row);
      this.R.push(column.slice(0, k + 1));
      this.reflectors.push(reflector.map((value) => value / norm));
      for (const other of waiting) this.reflect(other.column, k);
    }
  }

  /** Z, whose columns span the steps that keep every equality. */
  freeDirections(): Matrix {
    const Z = new Matrix(this.variables, this.variables - this.rows.length);
    for (let j = 0; j < Z.columns; j++) {
      const axis = new Float64Array(this.variables);
      axis[this.rows.length + j] = 1;
      Z.setColumn(j, this.timesQ(axis));
    }
    return Z;
  }

  /** The point nearest x that meets the equalities. */
  project({ A, l }: Problem, x: Float64Array): Float64Array {
    const step = new Float64Array(this.variables);
    this.R.forEach((column, k) => {
      const miss = A.rowTimes(this.rows[k], x).distanceTo(l[this.rows[k]]);
      step[k] = (miss - dot(column, step, 0, k)) / column[k];
    });
    return addScaled(this.timesQ(step), 1, x);
  }

  /** Changes the equalities' entries of y so that they cancel as much of `residual`, which includes Aᵀy, as they can. */
  balance(y: Float64Array, residual: Float64Array): void {
    const rotated = residual.slice();
    for (let k = 0; k < this.rows.length; k++) this.reflect(rotated, k);
    for (let k = this.rows.length - 1; k >= 0; k--) {
      const change = -rotated[k] / this.R[k][k];
      y[this.rows[k]] += change;
      addScaled(rotated, change, this.R[k]);
    }
  }

  private timesQ(vector: Float64Array): Float64Array {
    for (let k = this.rows.length - 1; k >= 0; k--) this.reflect(vector, k);
    return vector;
  }

  private reflect(vector: Float64Array, k: number): void {
    addScaled(vector, -2 * dot(this.reflectors[k], vector, k), this.reflectors[k], k);
  }
}
