import { Matrix } from "ml-matrix";
import { beforeAll, expect, test } from "vitest";
import { lassoExperiment, randomLasso } from "../../offline/paper/lasso.js";

const MULTIPLES = [0.01, 0.1, 0.5, 1, 2, 10, 100];
const STAR = MULTIPLES.indexOf(1);
const lasso = randomLasso(1);
let result;

beforeAll(() => {
  result = lassoExperiment(lasso, MULTIPLES);
});

test("the problem has the paper's size and sparsity", () => {
  expect([lasso.A.rows, lasso.A.columns]).toEqual([300, 200]);
  expect(lasso.A.to1DArray().filter(Boolean).length / 300).toBeCloseTo(10, 0);
});

test("the solution that iterations are counted to meets the Lasso's optimality conditions", () => {
  const { A, b, weights } = lasso;
  const residual = A.mmul(Matrix.columnVector([...result.solution])).subColumnVector(b);
  A.transposeMultiply(residual)
    .to1DArray()
    .forEach((gradient, i) => {
      const sign = Math.sign(result.solution[i]);
      const error = sign ? Math.abs(gradient + sign * weights[i]) : Math.abs(gradient) - weights[i];
      expect(error).toBeLessThan(1e-9);
    });
});

test("actual iterations never exceed the bound, from γ*/100 to 100γ*", () => {
  for (const { actual, bound } of [result.euclidean, result.selected]) {
    MULTIPLES.forEach((_, i) => expect(actual[i]).toBeLessThanOrEqual(bound[i]));
  }
});

test("the metric lowers both the bound and the actual iterations at γ*", () => {
  expect(result.selected.bound[STAR]).toBeLessThan(result.euclidean.bound[STAR]);
  expect(result.selected.actual[STAR]).toBeLessThan(result.euclidean.actual[STAR]);
});
