// The paper's three forms of metric selection (section 6). Each builds a factor of its matrix for the one optimiser.
import { Matrix } from "ml-matrix";
import { InputError } from "../../src/errors.js";
import { checkRows, checkValues, commonSize, type Rows } from "../../src/splitting/linear.js";
import { minimiseEigenvalueRatio, type MetricOptions } from "./optimise.js";
import { independentColumns, inMetric, jacobiMetric, RANK_THRESHOLD, spectrum, symmetricEigen } from "./spectrum.js";

export interface SelectedMetric {
  /** The diagonal of K = EᵀE, to pass to `admm`. */
  metric: Float64Array;
  /** The step size that the paper proposes in that metric, 1 / √(σ̂ β̂). */
  gamma: number;
  /** σ̂ and β̂: the least nonzero and the greatest curvature of the dual function in that metric. */
  moduli: { sigma: number; beta: number };
  /** β̂ / σ̂, without the metric and with it. */
  condition: { before: number; after: number };
}

/** Checks that A has as many columns as each of the others, and turns all of them into matrices. */
function matricesOf(A: Rows, others: Record<string, Rows>): Matrix[] {
  const named = Object.entries({ A, ...others });
  const columns = commonSize(
    Object.fromEntries(named.map(([name, rows]) => [`a row of ${name}`, checkRows(name, rows)])),
  );
  if (A.length === 0 || !columns) throw new InputError("A is empty, so there is no metric to select");
  return named.map(([, rows]) => (rows.length ? new Matrix(rows) : new Matrix(0, columns)));
}

/** A factor of the pseudo-inverse of a symmetric matrix, with a column for each nonzero eigenvalue. */
function inverseFactor(name: string, square: Matrix, definite: boolean): Matrix {
  commonSize({ [name]: square.rows, [`a row of ${name}`]: square.columns });
  const symmetric = Matrix.add(square, square.transpose()).div(2);
  // Scaling to a unit diagonal keeps the units of x out of the rank decision.
  const scale = symmetric.diag().map((value) => (value > 0 ? 1 / Math.sqrt(value) : 1));
  const { values, vectors } = symmetricEigen(symmetric.mulRowVector(scale).mulColumnVector(scale));
  const zero = RANK_THRESHOLD * values[values.length - 1];
  if (definite ? values[0] <= zero : values[0] < -zero) {
    throw new InputError(`${name} must be positive ${definite ? "definite" : "semidefinite"}`);
  }
  const nullity = values.filter((value) => value <= zero).length;
  if (nullity === square.rows) return new Matrix(square.rows, 0);
  const directions = vectors.mulColumnVector(scale);
  const factor = columnsFrom(directions, nullity).divRowVector(values.slice(nullity).map(Math.sqrt));
  if (nullity === 0) return factor;
  // That is a generalised inverse; projected on the matrix's range, it is the pseudo-inverse.
  const range = nullSpace(directions.subMatrix(0, square.rows - 1, 0, nullity - 1).transpose());
  return range.mmul(range.transposeMultiply(factor));
}

function columnsFrom(matrix: Matrix, first: number): Matrix {
  if (first === matrix.columns) return new Matrix(matrix.rows, 0);
  return matrix.subMatrix(0, matrix.rows - 1, first, matrix.columns - 1);
}

/** An orthonormal basis of the vectors that L maps to zero. */
function nullSpace(L: Matrix): Matrix {
  if (L.rows === 0) return Matrix.eye(L.columns);
  const { values, vectors } = symmetricEigen(inMetric(L, jacobiMetric(L)).gram());
  return columnsFrom(vectors.flipRows(), values.filter((value) => value > RANK_THRESHOLD * values.at(-1)!).length);
}

function select(upper: Matrix, lower: Matrix, options: MetricOptions): SelectedMetric {
  checkValues("spread", options.spread ?? 1, { holds: (spread) => spread >= 1, wanted: "1 or more" });
  const moduliIn = (metric?: Float64Array): SelectedMetric["moduli"] => {
    const top = spectrum(upper, metric);
    return { sigma: (lower === upper ? top : spectrum(lower, metric)).smallestPositive, beta: top.largest };
  };
  const metric = minimiseEigenvalueRatio(upper, lower, options);
  const [before, after] = [moduliIn(), moduliIn(metric)];
  const condition = { before: before.beta / before.sigma, after: after.beta / after.sigma };
  return { metric, gamma: 1 / Math.sqrt(after.sigma * after.beta), moduli: after, condition };
}

/**
 * Minimises λmax(EAH⁻¹AᵀEᵀ) / λmin(EAL⁻¹AᵀEᵀ), and with it the bound on ADMM's rate. The curvature of f lies between
 * H and L (by default it is H), and A has full row rank. No row is redundant, so by default the spread has no limit.
 */
export function selectMetric(problem: { A: Rows; H: Rows; L?: Rows }, options: MetricOptions = {}): SelectedMetric {
  const [A, H, L] = matricesOf(problem.A, { H: problem.H, ...(problem.L && { L: problem.L }) });
  const upper = A.mmul(inverseFactor("H", H, true));
  const lower = L ? A.mmul(inverseFactor("L", L, true)) : upper;
  if (independentColumns(lower).columns < A.rows) {
    throw new InputError("the rows of A are dependent, so the rate has no bound: use selectPseudoMetric");
  }
  return select(upper, lower, { ...options, spread: options.spread ?? Infinity });
}

/** Minimises the pseudo condition number of EAQ†AᵀEᵀ, for a semidefinite Q and any A. */
export function selectPseudoMetric(problem: { A: Rows; Q: Rows }, options: MetricOptions = {}): SelectedMetric {
  const [A, Q] = matricesOf(problem.A, { Q: problem.Q });
  const factor = A.mmul(inverseFactor("Q", Q, false));
  return select(factor, factor, options);
}

/** Minimises the pseudo condition number of EAP₁₁AᵀEᵀ, for a quadratic on the affine set Lx = b. */
export function selectAffineMetric(
  problem: { A: Rows; Q: Rows; L: Rows },
  options: MetricOptions = {},
): SelectedMetric {
  const [A, Q, L] = matricesOf(problem.A, { Q: problem.Q, L: problem.L });
  commonSize({ Q: Q.rows, "a row of Q": Q.columns });
  // P₁₁ = Z (ZᵀQZ)⁻¹ Zᵀ for any basis Z of the null space of L.
  const Z = nullSpace(L);
  if (Z.isEmpty()) throw new InputError("Lx = b leaves x no freedom, so there is no metric to select");
  const factor = A.mmul(Z).mmul(inverseFactor("Q, where Lx = 0,", Z.transposeMultiply(Q.mmul(Z)), true));
  return select(factor, factor, options);
}
