import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { worstDualRate, worstPrimalRate } from "../../offline/paper/tight-examples.js";
import { Random } from "../../src/random.js";
import {
  admm,
  alphaLimit,
  box,
  contraction,
  converge,
  douglasRachford,
  dualModuli,
  iterationsNeeded,
  optimalParameters,
  point,
  quadratic,
  rateBound,
  softLimit,
  solutionErrorBound,
  weightedL1,
  zero,
} from "../../src/splitting/index.js";
import { randomRotation, randomVector, withEigenvalues } from "../support/random-problems.js";

const MULTIPLES = [0.01, 0.1, 0.5, 1, 2, 10, 100];
const SIZES = { theta: 0.5, norm: 3 };
const distance = (a, b, metric = Array.from(a, () => 1)) =>
  Math.hypot(...Array.from(a, (value, i) => Math.sqrt(metric[i]) * (value - b[i])));

describe("the theory", () => {
  const moduli = { sigma: 1, beta: 9 };

  test("gives the values worked by hand", () => {
    expect(contraction(moduli, 1)).toBeCloseTo(0.8, 15);
    expect(contraction(moduli, 1 / 9)).toBeCloseTo(0.8, 15);
    expect(rateBound(moduli, 1, 0.5)).toBeCloseTo(0.9, 15);
    expect(alphaLimit(moduli, 1 / 3)).toBeCloseTo(4 / 3, 15);
    expect(optimalParameters(moduli)).toEqual({ gamma: 1 / 3, alpha: 1, rate: 0.5 });
    expect(dualModuli(moduli, { theta: 3, norm: 4 })).toEqual({ sigma: 1, beta: 16 });
  });

  test("no γ and α have a better bound than the optimal ones", () => {
    const { gamma, rate } = optimalParameters(moduli);
    const others = MULTIPLES.flatMap((multiple) =>
      [0.5, 0.99, 1, 1.01].map((a) => rateBound(moduli, multiple * gamma, a)),
    );
    expect(Math.min(...others)).toBeCloseTo(rate, 15);
  });

  test.each([
    [0.5, 1 / 1024, 10],
    [0.5, 1e-3, 10],
    [0.5, 9e-4, 11],
    [0, 1e-9, 1],
    [1, 0.5, Infinity],
    [0.9, 1, 0],
  ])("at rate %f, a tolerance of %f needs %f iterations", (rate, tolerance, iterations) => {
    expect(iterationsNeeded(rate, tolerance)).toBe(iterations);
  });

  test("refuses moduli in the wrong order", () => {
    expect(() => contraction({ sigma: 2, beta: 1 }, 1)).toThrow("cannot exceed beta");
  });
});

describe.each([
  ["Douglas-Rachford", (moduli) => moduli, worstPrimalRate],
  ["ADMM", (moduli) => dualModuli(moduli, SIZES), (moduli, gamma, alpha) => worstDualRate(moduli, SIZES, gamma, alpha)],
])("%s on the paper's two-dimensional examples", (_, boundModuli, measure) => {
  const cases = [2, 30, 1e4].flatMap((beta) => {
    const [moduli, seen] = [{ sigma: 0.7, beta }, boundModuli({ sigma: 0.7, beta })];
    return MULTIPLES.map((multiple) => {
      const gamma = multiple * optimalParameters(seen).gamma;
      return { moduli, seen, gamma, limit: alphaLimit(seen, gamma) };
    });
  });

  test("converges at exactly the bound, also for α above 1", () => {
    for (const { moduli, seen, gamma, limit } of cases) {
      for (const alpha of [0.05, 0.5, 0.99, 1, (1 + limit) / 2, 1 + 0.99 * (limit - 1)]) {
        const rate = measure(moduli, gamma, alpha);
        expect(Math.abs(rate - rateBound(seen, gamma, alpha))).toBeLessThan(1e-9);
        expect(rate).toBeLessThan(1);
      }
    }
  });

  test("stands still at α = 2 / (1 + δ), and diverges past it or below 0", () => {
    for (const { moduli, gamma, limit } of cases) {
      expect(measure(moduli, gamma, limit)).toBeCloseTo(1, 9);
      for (const alpha of [1.001 * limit, 2.5, -0.1]) expect(measure(moduli, gamma, alpha)).toBeGreaterThan(1);
    }
  });
});

describe.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10])("on random problem %i", (seed) => {
  const random = new Random(seed);
  const moduli = { sigma: 0.5, beta: 12 };
  const Q = withEigenvalues(random, [0.5, 1, 3, 7, 12]);
  const [q, start] = [randomVector(random, 5), randomVector(random, 5)];
  const g = [box(-0.1, 0.2), weightedL1(0.4), softLimit(0, 0.1, 0.5), zero(), point(1)][seed % 5];
  const metric = start.map(() => Math.exp(random.normal()));
  const roots = metric.map(Math.sqrt);

  /** Each step's distance from the fixed point is within the bound, for several γ and α. */
  function expectEveryStepWithin(seen, run, alsoCheck = () => {}) {
    for (const multiple of [0.2, 1, 5]) {
      const gamma = multiple * optimalParameters(seen).gamma;
      const fixed = converge(run({ gamma, alpha: 1, metric }), { tolerance: 1e-14 });
      expect(fixed.converged).toBe(true);
      for (const alpha of [0.3, 0.5, 1, (1 + alphaLimit(seen, gamma)) / 2]) {
        const iterates = run({ gamma, alpha, metric, start });
        const first = distance(start, fixed.z, metric);
        for (let k = 0, before = first; k < 40; k++) {
          const { x, z } = iterates.next().value;
          expect(distance(z, fixed.z, metric)).toBeLessThanOrEqual(rateBound(seen, gamma, alpha) * before + 1e-11);
          alsoCheck(distance(x, fixed.x, metric), first * solutionErrorBound(seen, gamma, alpha, k));
          before = distance(z, fixed.z, metric);
        }
      }
    }
  }

  test("no step of Douglas-Rachford exceeds the bound on z or on x", () => {
    // In the metric K = EᵀE, the Hessian EᵀQE has the moduli of Q.
    const f = quadratic(Q.clone().mulRowVector(roots).mulColumnVector(roots).to2DArray(), q);
    const run = (options) => douglasRachford({ f, g }, options);
    expectEveryStepWithin(moduli, run, (error, bound) => expect(error).toBeLessThanOrEqual(bound + 1e-11));
  });

  test("no step of ADMM exceeds the dual bound", () => {
    const singular = Matrix.diag([1, 1.2, 1.5, 1.7, 2]);
    const A = randomRotation(random, 5).mmul(singular).divColumnVector(roots).to2DArray();
    const problem = { f: quadratic(Q.to2DArray(), q), g, A, c: randomVector(random, 5) };
    expectEveryStepWithin(dualModuli(moduli, { theta: 1, norm: 2 }), (options) => admm(problem, options));
  });
});
