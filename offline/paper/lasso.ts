// The paper's second figure: ADMM on the weighted Lasso  minimise ½‖Ax − b‖² + ‖Wx‖₁  (section 7.1).
import { Matrix } from "ml-matrix";
import { Random } from "../../src/random.js";
import {
  admm,
  converge,
  iterationsNeeded,
  optimalParameters,
  quadratic,
  rateBound,
  weightedL1,
} from "../../src/splitting/index.js";
import type { AdmmProblem, Moduli } from "../../src/splitting/index.js";
import { selectMetric } from "../metric/index.js";
import { spectrum } from "../metric/spectrum.js";

const [ROWS, COLUMNS, ENTRIES_A_ROW] = [300, 200, 10];
export const LASSO_ACCURACY = 1e-5;
const METRIC_EVALUATIONS = 30;

export interface Lasso {
  A: Matrix;
  b: number[];
  weights: number[];
}

/** Iterations until ‖z − z̄‖ has fallen by `LASSO_ACCURACY`, for each multiple of γ*. */
export interface LassoCurve {
  condition: number;
  gammaStar: number;
  actual: number[];
  bound: number[];
}

interface Space {
  metric: Float64Array;
  moduli: Moduli;
}

interface Optimum {
  x: Float64Array;
  multiplier: Float64Array;
}

export function randomLasso(seed: number): Lasso {
  const random = new Random(seed);
  const A = Matrix.random(ROWS, COLUMNS, {
    random: () => (random.uniform() < ENTRIES_A_ROW / COLUMNS ? random.normal() : 0),
  });
  const b = Array.from({ length: ROWS }, () => random.normal());
  return { A, b, weights: Array.from({ length: COLUMNS }, () => random.uniform()) };
}

function optimumOf(problem: AdmmProblem, { metric, moduli }: Space): Optimum {
  const { gamma, alpha } = optimalParameters(moduli);
  const { y, u, converged } = converge(admm(problem, { gamma, alpha, metric }), { tolerance: 1e-13 });
  if (!converged) throw new Error("the Lasso's reference solution did not converge");
  return { x: y, multiplier: u.map((value, i) => gamma * metric[i] * value) };
}

/** Counts for as long as it takes, so a count above the bound would show. */
function countIterations(problem: AdmmProblem, metric: Float64Array, gamma: number, optimum: Optimum): number {
  const fixedPoint = optimum.x.map((value, i) => optimum.multiplier[i] / metric[i] + gamma * value);
  const distance = (z?: Float64Array): number =>
    Math.sqrt(fixedPoint.reduce((sum, value, i) => sum + metric[i] * ((z?.[i] ?? 0) - value) ** 2, 0));
  const goal = LASSO_ACCURACY * distance();
  const iterates = admm(problem, { gamma, alpha: 1, metric });
  let count = 1;
  while (distance(iterates.next().value.z) > goal) count++;
  return count;
}

export function lassoExperiment(
  { A, b, weights }: Lasso,
  multiples: number[],
): { solution: Float64Array; euclidean: LassoCurve; selected: LassoCurve } {
  const H = A.gram().to2DArray();
  const q = A.transposeMultiply(Matrix.columnVector(b)).neg().to1DArray();
  const problem = { f: quadratic(H, q), g: weightedL1(weights) };
  // The constraint is x = y, so the dual's Hessian is H⁻¹.
  const { largest, smallestPositive } = spectrum(A);
  const euclidean = {
    metric: new Float64Array(H.length).fill(1),
    moduli: { sigma: 1 / largest, beta: 1 / smallestPositive },
  };
  const selected = selectMetric({ A: Matrix.eye(H.length).to2DArray(), H }, { maxEvaluations: METRIC_EVALUATIONS });
  const optimum = optimumOf(problem, selected);

  const curve = ({ metric, moduli }: Space): LassoCurve => {
    const gammaStar = optimalParameters(moduli).gamma;
    return {
      condition: moduli.beta / moduli.sigma,
      gammaStar,
      actual: multiples.map((multiple) => countIterations(problem, metric, multiple * gammaStar, optimum)),
      bound: multiples.map((multiple) => iterationsNeeded(rateBound(moduli, multiple * gammaStar, 1), LASSO_ACCURACY)),
    };
  };
  return { solution: optimum.x, euclidean: curve(euclidean), selected: curve(selected) };
}
