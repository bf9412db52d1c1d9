// C(zI − A)⁻¹ at many points z. A is brought to Hessenberg form once, and each point then costs n² and not n³.
import { Matrix } from "ml-matrix";
import type { Complex } from "./complex.js";
import { indices } from "./matrices.js";

/** A complex row. */
export type Row = Record<"real" | "imaginary", Float64Array>;

export const zeroRow = (length: number): Row => ({
  real: new Float64Array(length),
  imaginary: new Float64Array(length),
});

/** target += (real + i·imaginary)·source, from `start` on. */
export function addMultiple(target: Row, real: number, imaginary: number, source: Row, start = 0): void {
  for (let j = start; j < target.real.length; j++) {
    target.real[j] += real * source.real[j] - imaginary * source.imaginary[j];
    target.imaginary[j] += real * source.imaginary[j] + imaginary * source.real[j];
  }
}

function scale(row: Row, column: number): void {
  const [real, imaginary] = [row.real[column], row.imaginary[column]];
  const size = real * real + imaginary * imaginary;
  for (let j = column; j < row.real.length; j++) {
    const [a, b] = [row.real[j], row.imaginary[j]];
    row.real[j] = (a * real + b * imaginary) / size;
    row.imaginary[j] = (b * real - a * imaginary) / size;
  }
}

/** Solves in place the rows [square, right], where the square is zero more than `band` places below its diagonal. */
export function solveRows(rows: Row[], band = rows.length): Row[] {
  const size = rows.length;
  const sizeAt = (i: number, j: number): number => Math.abs(rows[i].real[j]) + Math.abs(rows[i].imaginary[j]);
  for (let j = 0; j < size; j++) {
    const end = Math.min(size, j + band + 1);
    for (let i = j + 1; i < end; i++) if (sizeAt(i, j) > sizeAt(j, j)) [rows[i], rows[j]] = [rows[j], rows[i]];
    scale(rows[j], j);
    for (let i = j + 1; i < end; i++) addMultiple(rows[i], -rows[i].real[j], -rows[i].imaginary[j], rows[j], j);
  }
  for (let j = size - 1; j > 0; j--) {
    for (let i = 0; i < j; i++) addMultiple(rows[i], -rows[i].real[j], -rows[i].imaginary[j], rows[j], size);
  }
  return rows.map(({ real, imaginary }) => ({ real: real.subarray(size), imaginary: imaginary.subarray(size) }));
}

/** QᵀAQ and Q, by Householder's reflections. */
function hessenberg(A: Matrix): { H: number[][]; Q: Matrix } {
  const [H, Q] = [A.to2DArray(), Matrix.eye(A.rows).to2DArray()];
  for (let k = 0; k + 2 < A.rows; k++) {
    const v = H.map((row, i) => (i > k ? row[k] : 0));
    if (v.every((entry, i) => i === k + 1 || entry === 0)) continue;
    v[k + 1] += (v[k + 1] < 0 ? -1 : 1) * Math.hypot(...v);
    const length = Math.hypot(...v) / Math.SQRT2;
    v.forEach((entry, i) => (v[i] = entry / length));
    const shares = v.map((_, j) => v.reduce((total, entry, i) => total + entry * H[i][j], 0));
    H.forEach((row, i) => shares.forEach((share, j) => (row[j] -= v[i] * share)));
    for (const row of [...H, ...Q]) {
      const share = v.reduce((total, entry, j) => total + entry * row[j], 0);
      v.forEach((entry, j) => (row[j] -= share * entry));
    }
  }
  return { H, Q: new Matrix(Q) };
}

export class Resolvent {
  /** `at` answers in the coordinates Qᵀx. */
  readonly Q: Matrix;
  private readonly rows: Float64Array[];

  constructor(A: Matrix, C: Matrix) {
    const { H, Q } = hessenberg(A.transpose());
    const right = C.mmul(Q);
    this.Q = Q;
    this.rows = indices(A.rows).map((i) => Float64Array.from([...H[i].map((entry) => -entry), ...right.getColumn(i)]));
  }

  /** For each coordinate, how the rows of C respond to a drive on it. */
  at(z: Complex): Row[] {
    const rows = this.rows.map((values, i) => {
      const row = { real: values.slice(), imaginary: new Float64Array(values.length) };
      row.real[i] += z.real;
      row.imaginary[i] = z.imaginary;
      return row;
    });
    return solveRows(rows, 1);
  }
}
