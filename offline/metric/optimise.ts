// Metric selection: minimise λmax(E U Uᵀ Eᵀ) / λmin>0(E L Lᵀ Eᵀ) over diagonal K = EᵀE.
//
// The search runs over log K. Neither eigenvalue is smooth where it is repeated, which is where the optimum lies, so
// each is replaced by a soft extreme, log λmax ≈ (1/p) log Σ λᵖ, whose sharpness p grows from stage to stage.
import type { Matrix } from "ml-matrix";
import { product } from "../algebra/matrices.js";
import { minimiseInBox, type Evaluation } from "./quasi-newton.js";
import { independentColumns, inMetric, jacobiMetric, symmetricEigen } from "./spectrum.js";

export { jacobiMetric };

/**
 * Where M is rank deficient, the bare minimum drives the weights of redundant rows toward zero, and ADMM all but stops
 * enforcing those rows. Holding the weights near Jacobi's prevents that.
 */
const DEFAULT_SPREAD = 10;
const SHARPNESS = [2, 8, 32, 128, 1024];
const LEAST_EVALUATIONS_A_STAGE = 10;
const MOST_EVALUATIONS = 200;
/** The default budget, in multiplications: about two seconds. */
const WORK_BUDGET = 4.8e8;
/** A condition number this close to 1 cannot be improved in any way that matters. */
const PERFECT = 1 + 4e-5;
/** An eigenvalue with less than this share in a soft extreme is left out of its gradient. */
const NEGLIGIBLE_SHARE = 1e-7;

export interface MetricOptions {
  /** The largest ratio between two weights, each taken relative to its Jacobi weight. */
  spread?: number;
  /** The most eigendecompositions to spend. The default falls with the problem's size. */
  maxEvaluations?: number;
}

interface Decomposed {
  scaled: Matrix;
  values: number[];
  vectors: Matrix;
}

function decompose(factor: Matrix, metric: Float64Array): Decomposed {
  const scaled = inMetric(factor, metric);
  return { scaled, ...symmetricEigen(product(scaled.transpose(), scaled)) };
}

/** (1/p) log Σ λᵖ and its gradient in log K. It tends to log λmax for large p, and to log λmin for large −p. */
function softExtreme({ scaled, values, vectors }: Decomposed, p: number): Evaluation {
  const extreme = values[p > 0 ? values.length - 1 : 0];
  const shares = values.map((value) => (value / extreme) ** p);
  const total = shares.reduce((sum, share) => sum + share);
  const gradient = new Float64Array(scaled.rows);
  if (!(values[0] > 0)) return { value: NaN, gradient };
  // ∂ log λ / ∂ log K_i = (row_i · eigenvector)² / λ
  const felt = shares.flatMap((share, j) => (share > NEGLIGIBLE_SHARE ? [j] : []));
  const along = product(scaled, vectors.subMatrixColumn(felt));
  felt.forEach((j, column) => {
    const weight = shares[j] / total / values[j];
    for (let i = 0; i < along.rows; i++) gradient[i] += weight * along.get(i, column) ** 2;
  });
  return { value: Math.log(extreme) + Math.log(total) / p, gradient };
}

/** The evaluations that fit in a share of the default budget. */
export function affordableEvaluations(factors: Matrix[], share = 1): number {
  const work = factors.reduce((sum, { rows, columns }) => {
    const rank = Math.min(rows, columns);
    return sum + 2 * rows * rank ** 2 + 3.4 * rank ** 3;
  }, 0);
  return Math.min(Math.floor((share * WORK_BUDGET) / work), MOST_EVALUATIONS);
}

/** The diagonal of the best K found. It is never worse than Jacobi's, and depends on nothing but its arguments. */
export function minimiseEigenvalueRatio(upper: Matrix, lower: Matrix, options: MetricOptions = {}): Float64Array {
  const jacobi = jacobiMetric(upper);
  const factors = upper === lower ? [upper] : [upper, lower];
  const budget = options.maxEvaluations ?? affordableEvaluations(factors);
  if (budget < 3) return jacobi;
  const independent = factors.map(independentColumns);
  if (independent.some((factor) => factor.isEmpty())) return jacobi;

  let best = { metric: jacobi, ratio: Infinity };
  let evaluations = 0;
  const evaluate = (logWeights: Float64Array, p: number): Evaluation => {
    evaluations++;
    const metric = jacobi.map((weight, i) => weight * Math.exp(logWeights[i]));
    const [top, bottom = top] = independent.map((factor) => decompose(factor, metric));
    const ratio = top.values[top.values.length - 1] / bottom.values[0];
    if (ratio > 0 && ratio < best.ratio) best = { metric, ratio };
    const [largest, smallest] = [softExtreme(top, p), softExtreme(bottom, -p)];
    const gradient = largest.gradient.map((value, i) => value - smallest.gradient[i]);
    return { value: largest.value - smallest.value, gradient };
  };

  const radius = Math.log(options.spread ?? DEFAULT_SPREAD) / 2;
  const stages = SHARPNESS.slice(0, Math.ceil(budget / LEAST_EVALUATIONS_A_STAGE));
  let logWeights: Float64Array = new Float64Array(jacobi.length);
  for (const [stage, p] of stages.entries()) {
    const stop = evaluations + (budget - evaluations) / (stages.length - stage);
    const mayEvaluate = (): boolean => evaluations < stop && best.ratio > PERFECT;
    if (mayEvaluate()) logWeights = minimiseInBox((x) => evaluate(x, p), logWeights, radius, mayEvaluate);
  }
  return best.metric;
}

/** The diagonal of the K that minimises the pseudo condition number of E M Eᵀ, where M = factor · factorᵀ. */
export function optimalMetric(factor: Matrix, options?: MetricOptions): Float64Array {
  return minimiseEigenvalueRatio(factor, factor, options);
}
