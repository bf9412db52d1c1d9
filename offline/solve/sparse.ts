// Products in twice the working precision. A residual is a small difference of large terms: summed plainly, it would be
// their rounding, and could neither be trusted at 1e-9 nor refined away.
import { Matrix } from "ml-matrix";

/** 2²⁷ + 1, which splits a double into two halves whose products are exact. */
const SPLITTER = 134217729;

/** A sum of products that carries its rounding errors along (Ogita, Rump and Oishi's Dot2). */
export class AccurateSum {
  private sum = 0;
  private error = 0;
  /** The sum of the terms' absolute values. */
  size = 0;

  get value(): number {
    return this.sum + this.error;
  }

  add(a: number, b = 1): this {
    const product = a * b;
    const aHigh = SPLITTER * a - (SPLITTER * a - a);
    const bHigh = SPLITTER * b - (SPLITTER * b - b);
    const productError =
      aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
    const sum = this.sum + product;
    const added = sum - this.sum;
    this.error += this.sum - (sum - added) + (product - added) + productError;
    this.sum = sum;
    this.size += Math.abs(product);
    return this;
  }

  /** How far the sum lies below `limit`, without rounding the sum first. */
  distanceTo(limit: number): number {
    return limit - this.sum - this.error;
  }
}

interface SparseRow {
  places: Int32Array;
  values: Float64Array;
}

export class SparseMatrix {
  readonly rows: number;
  private transposed?: SparseMatrix;

  private constructor(
    readonly entries: readonly SparseRow[],
    readonly columns: number,
  ) {
    this.rows = entries.length;
  }

  static of(dense: number[][], columns: number): SparseMatrix {
    const entries = dense.map((row) => {
      const places = Int32Array.from(row.keys()).filter((j) => row[j] !== 0);
      return { places, values: Float64Array.from(places, (j) => row[j]) };
    });
    return new SparseMatrix(entries, columns);
  }

  get transpose(): SparseMatrix {
    if (this.transposed) return this.transposed;
    const columns = Array.from({ length: this.columns }, () => ({ places: [] as number[], values: [] as number[] }));
    this.entries.forEach(({ places, values }, i) =>
      places.forEach((j, k) => {
        columns[j].places.push(i);
        columns[j].values.push(values[k]);
      }),
    );
    const entries = columns.map(({ places, values }) => ({
      places: Int32Array.from(places),
      values: Float64Array.from(values),
    }));
    return (this.transposed = new SparseMatrix(entries, this.rows));
  }

  scaled(rowScale: Float64Array, columnScale: Float64Array): SparseMatrix {
    const entries = this.entries.map(({ places, values }, i) => {
      return { places, values: values.map((value, k) => value * rowScale[i] * columnScale[places[k]]) };
    });
    return new SparseMatrix(entries, this.columns);
  }

  select(rows: readonly number[]): SparseMatrix {
    return new SparseMatrix(
      rows.map((i) => this.entries[i]),
      this.columns,
    );
  }

  withRow(row: number[]): SparseMatrix {
    return new SparseMatrix([...this.entries, ...SparseMatrix.of([row], this.columns).entries], this.columns);
  }

  denseRow(i: number): Float64Array {
    const row = new Float64Array(this.columns);
    this.entries[i].places.forEach((j, k) => (row[j] = this.entries[i].values[k]));
    return row;
  }

  /** Adds row i times x to `sum`. */
  rowTimes(i: number, x: Float64Array, sum = new AccurateSum()): AccurateSum {
    const { places, values } = this.entries[i];
    for (let k = 0; k < places.length; k++) sum.add(values[k], x[places[k]]);
    return sum;
  }

  times(x: Float64Array): Float64Array {
    return new Float64Array(this.rows).map((_, i) => this.rowTimes(i, x).value);
  }

  /** In working precision. */
  timesMatrix(right: Matrix): Matrix {
    const product = new Matrix(this.rows, right.columns);
    const rightRows = right.to2DArray();
    this.entries.forEach(({ places, values }, i) => {
      const row = new Float64Array(right.columns);
      places.forEach((j, k) => addScaled(row, values[k], rightRows[j]));
      product.setRow(i, row);
    });
    return product;
  }
}

/** target += scale · source, from place `from` on. */
export function addScaled(target: Float64Array, scale: number, source: ArrayLike<number>, from = 0): Float64Array {
  if (scale !== 0) for (let j = from; j < source.length; j++) target[j] += scale * source[j];
  return target;
}

export function largestOf(vector: Float64Array): number {
  return vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
}
