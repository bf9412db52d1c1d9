import { inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { Random } from "../../src/random.js";
import {
  admm,
  box,
  converge,
  douglasRachford,
  point,
  quadratic,
  quadraticOnAffineSet,
  weightedL1,
  zero,
} from "../../src/splitting/index.js";
import { largestDifference, randomMatrix, randomVector, withEigenvalues } from "../support/random-problems.js";

const IDENTITY = Matrix.eye(2).to2DArray();

/** f*(−AᵀKμ) + ⟨c, μ⟩_K for f = ½xᵀQx + qᵀx, less its constant. */
function dualOfQuadratic(Q, q, A, c, metric) {
  const KA = A.clone().mulColumnVector(metric);
  const linear = KA.mmul(inverse(Q)).mmul(Matrix.columnVector(q)).to1DArray();
  return quadratic(
    KA.mmul(inverse(Q)).mmul(KA.transpose()).to2DArray(),
    linear.map((v, i) => v + metric[i] * c[i]),
  );
}

describe.each([0.3, 0.5, 1, 1.05])("with α = %f, ADMM's z is Douglas-Rachford's on the dual", (alpha) => {
  const random = new Random(7);
  const [Q, q, A] = [withEigenvalues(random, [1, 2, 3, 5, 8]), randomVector(random, 5), randomMatrix(random, 3, 5)];
  const [c, start, metric] = [randomVector(random, 3), randomVector(random, 3), [0.5, 1, 4]];
  const options = { gamma: 0.7, alpha, metric, start };

  function expectSameIterates(g, B, d2) {
    const primal = admm({ f: quadratic(Q.to2DArray(), q), g, A: A.to2DArray(), B, c }, options);
    // The paper's dual iteration reflects in d₂ first.
    const dual = douglasRachford({ f: d2, g: dualOfQuadratic(Q, q, A, c, metric) }, options);
    for (let k = 0; k < 30; k++)
      expect(largestDifference(primal.next().value.z, dual.next().value.z)).toBeLessThan(1e-11);
  }

  test("for a weighted l1 norm, whose conjugate is a box", () => {
    const reach = metric.map((weight) => 0.3 / weight);
    expectSameIterates(
      weightedL1(0.3),
      -1,
      box(
        reach.map((value) => -value),
        reach,
      ),
    );
  });

  test("for a quadratic behind a general B", () => {
    const [R, r, B] = [withEigenvalues(random, [1, 4]), randomVector(random, 2), randomMatrix(random, 3, 2)];
    expectSameIterates(quadratic(R.to2DArray(), r), B.to2DArray(), dualOfQuadratic(R, r, B, [0, 0, 0], metric));
  });
});

describe("the solution does not depend on the metric", () => {
  // The point of the simplex that is nearest (1, 0.6, −1).
  const f = quadraticOnAffineSet(Matrix.eye(3).to2DArray(), [-1, -0.6, 1], [[1, 1, 1]], [1]);
  const problem = { f, g: box(0, Infinity) };

  test.each([[[1, 1, 1]], [[0.1, 3, 20]]])("%j", (metric) => {
    expect(largestDifference(converge(douglasRachford(problem, { metric })).y, [0.7, 0.3, 0])).toBeLessThan(1e-7);
    const { x, u } = converge(admm(problem, { metric, gamma: 2 }));
    expect(largestDifference(x, [0.7, 0.3, 0])).toBeLessThan(1e-7);
    expect(
      largestDifference(
        u.map((value, i) => 2 * metric[i] * value),
        [0, 0, -1.3],
      ),
    ).toBeLessThan(1e-7);
  });
});

test("zero behind a tall A and an l1 norm fit a median", () => {
  const { x } = converge(admm({ f: zero(), g: weightedL1(1), A: [[1], [1], [1]], c: [1, 2, 70] }));
  expect(x[0]).toBeCloseTo(2, 6);
});

test("an operator with only a prox works behind orthogonal columns, and is refused behind others", () => {
  const f = quadratic(IDENTITY, [-4, -4]);
  const { x } = converge(
    admm({
      f,
      g: box(-1, 1),
      B: [
        [0, -2],
        [-3, 0],
      ],
    }),
  );
  expect(largestDifference(x, [2, 3])).toBeLessThan(1e-8);
  expect(() =>
    converge(
      admm({
        f,
        g: box(-1, 1),
        B: [
          [1, 1],
          [0, 1],
        ],
      }),
    ),
  ).toThrow("columns of B must be orthogonal");
});

test("converge says so when the iteration diverges or runs out", () => {
  const problem = { f: quadratic(IDENTITY), g: point() };
  expect(converge(douglasRachford(problem, { alpha: 3, start: [1, 1] })).converged).toBe(false);
  const stopped = converge(douglasRachford(problem, { start: [1, 1] }), { maxIterations: 5 });
  expect(stopped).toMatchObject({ converged: false, iterations: 5 });
});

test("converge stops at a solution of zero", () => {
  const { converged, iterations } = converge(douglasRachford({ f: quadratic(IDENTITY), g: zero() }, { start: [1, 1] }));
  expect(converged).toBe(true);
  expect(iterations).toBeLessThan(40);
});

test.each([
  [{ gamma: 0 }, "gamma is 0, but must be positive"],
  [{ metric: [1, -1] }, "metric[1] is -1"],
  [{ start: [1] }, "start has size 1, but f has size 2"],
])("bad options are named: %j", (options, message) => {
  expect(() => converge(admm({ f: quadratic(IDENTITY), g: zero() }, options))).toThrow(message);
});
