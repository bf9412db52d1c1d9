// The Riccati recursion in square-root form. It eliminates the dynamics stage by stage, so it forms no power of A, and
// its orthogonal steps do not care how the columns are scaled, so the user's units do not change the answer.
import { Matrix, QrDecomposition } from "ml-matrix";
import { beside, block, product, rowNorms, scaled, stack, sum } from "../algebra/matrices.js";
import { UndeterminedError, type StagedProblem } from "./stages.js";

/** A variable is undetermined when less than this share of its column is its own. */
const UNDETERMINED = 1e-9;

/** u = Kz + Tw + feedforward·θ, which turns the cost into ½|w|² and a constant. */
export interface Policy {
  K: Matrix;
  T: Matrix;
  feedforward: Matrix;
}

/** The triangle R of a = QR, and Q where it is asked for. */
export function triangulate(a: Matrix): QrDecomposition {
  return new QrDecomposition(stack([a, new Matrix(Math.max(0, a.columns - a.rows), a.columns)]));
}

function invertUpperTriangle(R: Matrix): Matrix {
  const inverse = new Matrix(R.rows, R.rows);
  for (let j = 0; j < R.rows; j++) {
    for (let i = j; i >= 0; i--) {
      let entry = i === j ? 1 : 0;
      for (let k = i + 1; k <= j; k++) entry -= R.get(i, k) * inverse.get(k, j);
      inverse.set(i, j, entry / R.get(i, i));
    }
  }
  return inverse;
}

/** With `rowWeights`, each stage's rows join its cost, times those weights, and the parameters are left out. */
export function solveRiccati(problem: StagedProblem, rowWeights?: number[][]): Policy[] {
  const { states, stages } = problem;
  const parameters = rowWeights ? 0 : problem.parameters;
  const policies: Policy[] = [];
  // The cost to go is ½|root·z + shift·θ|².
  let root = new Matrix(0, states);
  let shift = new Matrix(0, parameters);
  for (let k = stages.length - 1; k >= 0; k--) {
    const { variables, next, cost, rows } = stages[k];
    const width = states + variables;
    const needed = (a: Matrix): Matrix => block(a, 0, a.rows, 0, width + parameters);
    const toGo = sum(product(root, needed(next)), beside([new Matrix(root.rows, width), shift]));
    const all = stack([needed(cost), toGo, ...(rowWeights ? [scaled(needed(rows), rowWeights[k])] : [])]);
    const ofVariables = block(all, 0, all.rows, states, variables);
    const qr = triangulate(beside([ofVariables, block(all, 0, all.rows, 0, states)]));
    const R = qr.upperTriangularMatrix;
    rowNorms(ofVariables.transpose()).forEach((norm, j) => {
      if (!rowWeights && Math.abs(R.get(j, j)) <= UNDETERMINED * norm) throw new UndeterminedError(k, j);
    });
    const Qt = parameters > 0 ? block(qr.orthogonalMatrix, 0, all.rows, 0, width).transpose() : new Matrix(width, 0);
    const rotated = product(Qt, block(all, 0, all.rows, width, parameters));
    const T = invertUpperTriangle(block(R, 0, variables, 0, variables));
    policies[k] = {
      K: product(T, block(R, 0, variables, variables, states)).neg(),
      T,
      feedforward: product(T, block(rotated, 0, variables, 0, parameters)).neg(),
    };
    root = block(R, variables, states, variables, states);
    shift = block(rotated, variables, states, 0, parameters);
  }
  return policies;
}

/** A stage's expression over [z; u], rewritten over [z; w]. */
export function underPolicy(expression: Matrix, { K, T }: Policy): Matrix {
  const ofVariables = block(expression, 0, expression.rows, K.columns, K.rows);
  const ofStates = block(expression, 0, expression.rows, 0, K.columns);
  return beside([ofStates.add(product(ofVariables, K)), product(ofVariables, T)]);
}
