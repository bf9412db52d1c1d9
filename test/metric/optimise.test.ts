import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { jacobiMetric, optimalMetric } from "../../offline/metric/optimise.js";
import { spectrum } from "../../offline/metric/spectrum.js";
import { Random } from "../../src/random.js";
import { randomMatrix, randomRotation } from "../support/random-problems.js";

describe("spectrum", () => {
  test("reads the ends of a diagonal matrix, in a metric", () => {
    const { largest, smallestPositive, condition, gammaStar } = spectrum(Matrix.diag([1, 2, 3]), [4, 4, 4]);
    expect([largest, smallestPositive, condition]).toEqual([36, 4, 9]);
    expect(gammaStar).toBeCloseTo(1 / 12, 14);
  });

  test.each([
    ["more rows than columns", [1, 0, 1], [0, 2, 0], [0, 0, 0], [1, 0, 1]],
    ["more columns than rows", [1, 0, 1, 0], [0, 2, 0, 0], [1, 0, 1, 0]],
  ])("leaves out the zero eigenvalues of a factor with %s", (_, ...rows) => {
    const { largest, smallestPositive } = spectrum(new Matrix(rows));
    expect(largest).toBeCloseTo(4, 12);
    expect(smallestPositive).toBeCloseTo(4, 12);
  });

  test("does not take a row in small units for a lost rank", () => {
    const rotation = new Matrix([
      [0.6, 0.8],
      [-0.8, 0.6],
    ]);
    expect(spectrum(Matrix.diag([1, 1e-9]).mmul(rotation)).condition / 1e18).toBeCloseTo(1, 5);
  });
});

describe("optimalMetric", () => {
  test("finds the metric that makes a planted problem perfectly conditioned", () => {
    // F = K^(-1/2) Q with orthonormal columns in Q has Fᵀ K F = I.
    const half = randomRotation(new Random(1), 12).subMatrix(0, 11, 0, 5);
    const factor = half.mulColumnVector(Array.from({ length: 12 }, (_, i) => 2 ** i));
    expect(spectrum(factor, jacobiMetric(factor)).condition).toBeGreaterThan(1.5);
    expect(spectrum(factor, optimalMetric(factor, { spread: 100 })).condition).toBeLessThan(1.001);
  });

  test.each([1, 2, 3])("beats Jacobi and keeps within the spread (seed %i)", (seed) => {
    const factor = randomMatrix(new Random(seed), 30, 12);
    const [jacobi, optimal] = [jacobiMetric(factor), optimalMetric(factor, { spread: 3 })];
    expect(spectrum(factor, optimal).condition).toBeLessThan(spectrum(factor, jacobi).condition);
    const relative = optimal.map((weight, i) => weight / jacobi[i]);
    expect(Math.max(...relative) / Math.min(...relative)).toBeLessThanOrEqual(3 + 1e-12);
  });

  test("does not depend on the rows' units", () => {
    const factor = randomMatrix(new Random(4), 10, 6);
    const units = Array.from({ length: 10 }, (_, i) => 1024 ** (i - 5));
    const rescaled = optimalMetric(factor.clone().mulColumnVector(units));
    expect(rescaled.map((weight, i) => weight * units[i] ** 2)).toEqual(optimalMetric(factor));
  });

  test("has nothing to do without rows", () => {
    expect(optimalMetric(new Matrix(0, 3))).toHaveLength(0);
    expect(spectrum(new Matrix(0, 3)).gammaStar).toBe(1);
  });
});
