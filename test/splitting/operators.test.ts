import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { Random } from "../../src/random.js";
import {
  box,
  point,
  quadratic,
  quadraticOnAffineSet,
  softLimit,
  squaredLimit,
  weightedL1,
  zero,
} from "../../src/splitting/index.js";
import { largestDifference, randomMatrix, randomVector, withEigenvalues } from "../support/random-problems.js";

/** The naive twin of a separable prox: a ternary search on its definition. */
function searchedProx(cost, step, v) {
  let [low, high] = [-50, 50];
  const total = (x) => cost(x) + (x - v) ** 2 / (2 * step);
  for (let i = 0; i < 200; i++) {
    const third = (high - low) / 3;
    if (total(low + third) < total(high - third)) high -= third;
    else low += third;
  }
  return low;
}

const outside = (x, lower, upper) => Math.max(lower - x, x - upper, 0);

describe("a separable operator's prox is the minimiser in its definition", () => {
  test.each([
    ["zero", zero(), () => 0],
    ["point", point(1.5), (x) => 1e6 * Math.abs(x - 1.5)],
    ["box", box(-1, 2), (x) => 1e6 * outside(x, -1, 2)],
    ["one-sided box", box(-Infinity, 0.5), (x) => 1e6 * outside(x, -Infinity, 0.5)],
    ["weighted l1", weightedL1(0.7), (x) => 0.7 * Math.abs(x)],
    ["soft limit", softLimit(-0.5, 1, 2), (x) => 2 * outside(x, -0.5, 1)],
    ["squared limit", squaredLimit(-0.5, 1, 3), (x) => 1.5 * outside(x, -0.5, 1) ** 2],
    ["infinitely stiff limit", squaredLimit(0, Infinity, Infinity), (x) => 1e6 * outside(x, 0, Infinity)],
  ])("%s", (_, operator, cost) => {
    const random = new Random(1);
    const v = randomVector(random, 60).map((value) => 4 * value);
    const steps = Float64Array.from(v, () => Math.exp(random.normal()));
    const expected = v.map((value, i) => searchedProx(cost, steps[i], value));
    expect(largestDifference(operator.prox(steps)(v), expected)).toBeLessThan(1e-6);
  });

  test("each entry has its own limits and slope", () => {
    const prox = softLimit([0, -1, 0], [1, 1, Infinity], [1, 10, 0.5]).prox(Float64Array.of(1, 1, 2));
    expect([...prox([5, 5, -5])]).toEqual([4, 1, -4]);
  });
});

describe("the quadratic's prox meets its optimality conditions", () => {
  const random = new Random(2);
  const Q = withEigenvalues(random, [0, 0, 1, 4, 30]);
  const [q, v] = [randomVector(random, 5), randomVector(random, 5)];
  const steps = Float64Array.of(0.1, 1, 2, 5, 0.5);
  const gradient = (x) =>
    Q.mmul(Matrix.columnVector([...x]))
      .to1DArray()
      .map((value, i) => value + q[i] + (x[i] - v[i]) / steps[i]);

  test("alone, the gradient vanishes", () => {
    expect(Math.hypot(...gradient(quadratic(Q.to2DArray(), q).prox(steps)(v)))).toBeLessThan(1e-12);
  });

  test("on an affine set, the point is in the set and the gradient is normal to it", () => {
    const normal = randomMatrix(random, 1, 5);
    const x = quadraticOnAffineSet(Q.to2DArray(), q, normal.to2DArray(), [3]).prox(steps)(v);
    expect(normal.dot(Matrix.rowVector([...x]))).toBeCloseTo(3, 12);
    const ratios = gradient(x).map((value, i) => value / normal.get(0, i));
    expect(Math.max(...ratios) - Math.min(...ratios)).toBeLessThan(1e-10);
  });

  test("the paper's example shrinks each axis by 1 / (1 + γλ)", () => {
    const prox = quadratic(Matrix.diag([9, 1]).to2DArray()).prox(Float64Array.of(2, 2));
    expect(largestDifference(prox([1, 1]), [1 / 19, 1 / 3])).toBeLessThan(1e-15);
  });
});

test.each([
  [() => box([0, 2], [1, 1]), "lower[1] = 2 and upper[1] = 1"],
  [() => box([0, 0], [1]), "upper has size 1, but lower has size 2"],
  [() => weightedL1([1, -1]), "weights[1] is -1"],
  [() => quadratic([[1, 0]]), "a row of Q has size 2, but Q has size 1"],
  [() => quadratic([[NaN]]), "Q[0][0] is NaN"],
  [() => quadraticOnAffineSet([[1]], [0], [[1], [2]], [1, 2]).prox(Float64Array.of(1)), "rows of L independent"],
])("a mistake is named: %#", (make, message) => {
  expect(make).toThrow(message);
});
