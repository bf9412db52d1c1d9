// Rank decisions that units cannot sway. A threshold on singular values calls a small number zero, and in a long chain
// or in other units a small number may be all that there is. Here a number is zero when rounding could have made it.
import { Matrix } from "ml-matrix";
import { indices, stack } from "./matrices.js";

/** Each datum, and each product, is taken to be wrong by about this share. A model's own rounding is well within it. */
const DOUBT = 1e-11;
/** A pivot that is in doubt by more than this share gives way to smaller ones, since it passes its doubt on. */
const TRUSTED = 1e-4;

/** Repeatable numbers between −1 and 1, cheap enough for an inner loop. */
export function scatter(): () => number {
  let seed = 1;
  return () => (seed = (Math.imul(seed, 1664525) + 1013904223) | 0) / 2 ** 31;
}

/** Gaussian elimination that carries, beside each entry, its change under two random errors in all that formed it. */
export class Elimination {
  private readonly values: Float64Array[];
  private readonly errors: [Float64Array, Float64Array][];
  private readonly unused: Set<number>;
  private readonly random = scatter();

  /** `terms` is the size of what each entry was formed from, where that is more than the entry: 1 for 1 − 0.999. */
  constructor(matrix: Matrix, terms: Matrix = matrix) {
    const errorsOf = (i: number): Float64Array =>
      Float64Array.from(indices(matrix.columns), (j) => {
        const [size, draw] = [Math.max(Math.abs(terms.get(i, j)), Math.abs(matrix.get(i, j))), this.random()];
        return DOUBT * size * (draw + Math.sign(draw) / 2);
      });
    this.values = indices(matrix.rows).map((i) => Float64Array.from(matrix.getRow(i)));
    this.errors = indices(matrix.rows).map((i) => [errorsOf(i), errorsOf(i)]);
    this.unused = new Set(indices(matrix.rows));
  }

  /** Solves as many of these rows as are independent for variables among these columns, and gives those columns. */
  eliminate(rows: readonly number[], columns: readonly number[]): number[] {
    const taken: number[] = [];
    for (let pivot = this.choose(rows, columns); pivot; pivot = this.choose(rows, columns)) {
      this.substitute(...pivot);
      taken.push(pivot[1]);
    }
    return taken;
  }

  rowsLeft(): number[] {
    return [...this.unused];
  }

  /** These rows, over the variables that are left. What rounding could have made is exactly zero. */
  read(rows: readonly number[], columns: readonly number[]): Matrix {
    const result = new Matrix(rows.length, columns.length);
    rows.forEach((i, r) => columns.forEach((j, c) => result.set(r, c, this.isZero(i, j) ? 0 : this.values[i][j])));
    return result;
  }

  private doubt(i: number, j: number): number {
    return Math.abs(this.errors[i][0][j]) + Math.abs(this.errors[i][1][j]);
  }

  private isZero(i: number, j: number): boolean {
    return !(Math.abs(this.values[i][j]) > this.doubt(i, j));
  }

  private choose(rows: readonly number[], columns: readonly number[]): [number, number] | null {
    let pivot: [number, number] | null = null;
    let best = 0;
    for (const i of rows) {
      if (!this.unused.has(i)) continue;
      for (const j of columns) {
        const size = Math.abs(this.values[i][j]);
        if (size <= best || this.isZero(i, j)) continue;
        const merit = size / (1 + this.doubt(i, j) / (TRUSTED * size));
        if (merit > best) [best, pivot] = [merit, [i, j]];
      }
    }
    return pivot;
  }

  private substitute(row: number, column: number): void {
    this.unused.delete(row);
    const [source, [first, second]] = [this.values[row], this.errors[row]];
    const filled = indices(source.length).filter((j) => j !== column && !this.isZero(row, j));
    for (const i of this.unused) {
      const [target, [ofFirst, ofSecond]] = [this.values[i], this.errors[i]];
      if (!this.isZero(i, column)) {
        const share = target[column] / source[column];
        const firstShare = (ofFirst[column] - share * first[column]) / source[column];
        const secondShare = (ofSecond[column] - share * second[column]) / source[column];
        for (const j of filled) {
          const term = share * source[j];
          target[j] -= term;
          ofFirst[j] -= share * first[j] + firstShare * source[j] + DOUBT * term * this.random();
          ofSecond[j] -= share * second[j] + secondShare * source[j] + DOUBT * term * this.random();
        }
      }
      target[column] = ofFirst[column] = ofSecond[column] = 0;
    }
    source.fill(0);
  }
}

/** Columns that `matrix` takes to zero. Each has a 1 in the row that `free` gives for it, where the others have 0. */
export function nullSpace(matrix: Matrix, terms: Matrix = matrix): { basis: Matrix; free: number[] } {
  const [rows, columns] = [indices(matrix.rows), indices(matrix.columns)];
  // Most matrices have none, which is found out at a third of the cost.
  if (new Elimination(matrix, terms).eliminate(rows, columns).length === columns.length) {
    return { basis: new Matrix(columns.length, 0), free: [] };
  }
  const identity = Matrix.eye(matrix.columns);
  const elimination = new Elimination(stack([matrix, identity]), stack([terms, identity]));
  const bound = elimination.eliminate(rows, columns);
  const free = columns.filter((j) => !bound.includes(j));
  const variables = columns.map((j) => matrix.rows + j);
  return { basis: elimination.read(variables, free), free };
}
