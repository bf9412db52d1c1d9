import { EigenvalueDecomposition, inverse, Matrix, pseudoInverse } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { selectAffineMetric, selectMetric, selectPseudoMetric } from "../../offline/metric/index.js";
import { Random } from "../../src/random.js";
import { randomMatrix, withEigenvalues } from "../support/random-problems.js";

/** The nonzero eigenvalues of E A X Aᵀ Eᵀ, formed as the paper writes it. */
function eigenvalues(metric, A, X) {
  const EA = A.clone().mulColumnVector(Array.from(metric, Math.sqrt));
  const M = EA.mmul(X).mmul(EA.transpose());
  const values = new EigenvalueDecomposition(M.add(M.transpose()).div(2), { assumeSymmetric: true }).realEigenvalues;
  return values.filter((value) => value > 1e-9 * values.at(-1));
}

/** The selection reports what the paper's formulas give, and no metric on a grid around Jacobi's is better. */
function expectBest(selected, A, upper, lower, spread) {
  const ratio = (metric) => eigenvalues(metric, A, upper).at(-1) / eigenvalues(metric, A, lower)[0];
  const [beta, sigma] = [eigenvalues(selected.metric, A, upper).at(-1), eigenvalues(selected.metric, A, lower)[0]];
  expect(selected.condition.after / (beta / sigma)).toBeCloseTo(1, 8);
  expect(selected.condition.before / ratio([1, 1, 1])).toBeCloseTo(1, 8);
  expect(selected.gamma * Math.sqrt(beta * sigma)).toBeCloseTo(1, 8);

  const diagonal = A.mmul(upper).mmul(A.transpose()).diag();
  const steps = Array.from({ length: 41 }, (_, i) => spread ** (i / 20 - 1));
  const grid = steps
    .flatMap((a) => steps.map((b) => [1, a, b]))
    .filter((w) => Math.max(...w) <= spread * Math.min(...w));
  const best = Math.min(...grid.map((weights) => ratio(weights.map((weight, i) => weight / diagonal[i]))));
  expect(selected.condition.after).toBeLessThan(1.005 * best);
}

describe.each([1, 2, 3])("seed %i", (seed) => {
  const random = new Random(seed);
  const A = randomMatrix(random, 3, 4).mulColumnVector([1, 5, 0.2]);

  test("the first form minimises the ratio between H's and L's eigenvalues", () => {
    const H = withEigenvalues(random, [1, 2, 3, 9]);
    const L = Matrix.add(H, withEigenvalues(random, [0, 1, 5, 20]));
    const selected = selectMetric({ A: A.to2DArray(), H: H.to2DArray(), L: L.to2DArray() });
    expectBest(selected, A, inverse(H), inverse(L), 30);
  });

  test("the second form minimises the pseudo condition number with Q†", () => {
    const Q = withEigenvalues(random, [0, 0, 1, 50]);
    const dagger = pseudoInverse(Q, 1e-10);
    expectBest(selectPseudoMetric({ A: A.to2DArray(), Q: Q.to2DArray() }), A, dagger, dagger, 10);
  });

  test("the third form minimises the pseudo condition number with P11", () => {
    const [Q, L] = [withEigenvalues(random, [0, 1, 4, 50]), randomMatrix(random, 2, 4)];
    const kkt = Matrix.zeros(6, 6).setSubMatrix(Q, 0, 0).setSubMatrix(L, 4, 0).setSubMatrix(L.transpose(), 0, 4);
    const P11 = inverse(kkt).subMatrix(0, 3, 0, 3);
    expectBest(selectAffineMetric({ A: A.to2DArray(), Q: Q.to2DArray(), L: L.to2DArray() }), A, P11, P11, 10);
  });
});

test("a diagonal problem is conditioned perfectly, whatever its units", () => {
  const { condition } = selectMetric({ A: Matrix.eye(3).to2DArray(), H: Matrix.diag([1e-8, 1, 1e8]).to2DArray() });
  expect(condition.before / 1e16).toBeCloseTo(1, 6);
  expect(condition.after).toBeCloseTo(1, 9);
});

test.each([
  [() => selectMetric({ A: [[1], [2]], H: [[1]] }), "use selectPseudoMetric"],
  [() => selectMetric({ A: [[1]], H: [[0]] }), "H must be positive definite"],
  [() => selectPseudoMetric({ A: [[1]], Q: [[-1]] }), "Q must be positive semidefinite"],
  [() => selectPseudoMetric({ A: [[1, 2]], Q: [[1]] }), "a row of Q has size 1, but a row of A has size 2"],
  [
    () =>
      selectAffineMetric({
        A: [[1, 0]],
        Q: [
          [1, 0],
          [0, 0],
        ],
        L: [[1, 0]],
      }),
    "Q, where Lx = 0, must be positive definite",
  ],
])("a broken assumption is named: %#", (select, message) => {
  expect(select).toThrow(message);
});
