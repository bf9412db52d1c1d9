import { CholeskyDecomposition, inverse, Matrix } from "ml-matrix";
import quadprog from "quadprog";
import { describe, expect, it } from "vitest";
import { INFEASIBLE, SOLVED } from "../../src/solver/kernel/codes.js";
import { Solver } from "../../src/solver/solver.js";
import { LAYOUTS } from "../support/layouts.js";
import { dice } from "../support/random-models.js";
import { largestDifference } from "../support/random-problems.js";

const table = (matrix) => ({ rows: matrix.rows, columns: matrix.columns, values: matrix.to1DArray() });
const dense = (matrix) => ({ states: 0, stages: [table(matrix)] });

/** Stages with three rows to each variable, so that far more rows are broken than w can mend. F's rows have length 1. */
function randomStages(roll, count, states = 2) {
  let z = new Matrix(states, count);
  const rows = [];
  const stages = roll.list(count, (k) => {
    const stage = new Matrix(roll.matrix(states + 3, states + 1, 0.6));
    const result = stage.mmul(new Matrix([...z.to2DArray(), Matrix.eye(count).getRow(k)]));
    for (let i = states; i < stage.rows; i++) {
      const length = Math.hypot(...result.getRow(i));
      stage.mulRow(i, 1 / length);
      rows.push(result.getRow(i).map((entry) => entry / length));
    }
    z = result.subMatrix(0, states - 1, 0, count - 1);
    return table(stage);
  });
  return { F: new Matrix(rows), sweep: { states, stages } };
}

/** Minimises ½|w|² and the limits' costs, where the rows are unit·(θ + Fw) and the answer is w. */
function solverFor({ F, sweep }, limits, { form, factor }, options = {}) {
  const root = new CholeskyDecomposition(Matrix.eye(F.columns).add(F.gram().mul(2))).lowerTriangularMatrix;
  const tables = {
    G: table(Matrix.eye(F.rows)),
    F: form === "dense" ? dense(F) : sweep,
    H: dense(F.mmul(inverse(root).transpose())),
    U: table(new Matrix(F.columns, F.rows)),
    V: dense(Matrix.eye(F.columns)),
    W: limits.map(() => 2),
    unit: limits.map(({ unit }) => unit),
    nextRow: limits.map((_, row) => Math.min(row + 3, F.rows - 3 + (row % 3))),
    give: limits.map(() => 1),
    squaredRows: limits.filter(({ stiffness }) => stiffness).length,
    ...{ firmRowsMayConflict: false, alpha: 0.8, roundLength: 3, factor, headLength: F.columns },
  };
  const solver = new Solver(tables, options);
  limits.forEach(({ min, max, slope, stiffness }, row) => solver.setLimit(row, min, max, slope, stiffness));
  return solver;
}

/** The first row of each stage is hard, and can always be met. `soft` gives the cost of each other one. */
function randomProblem(seed, soft) {
  const roll = dice(seed);
  const stages = randomStages(roll, roll.whole(2, 7));
  const limits = roll.list(stages.F.rows, (row) => {
    const unit = 10 ** roll.between(-1, 1);
    const max = unit * roll.between(0, 1);
    return { unit, min: roll.chance(0.15) ? max : -unit * roll.between(0, 1), max, ...(row % 3 > 0 && soft(roll)) };
  });
  let theta = roll.vector(limits.length, 2);
  const nudged = () => (theta = theta.map((value) => value + roll.between(-0.3, 0.3)));
  return { stages, limits, thetas: roll.list(6, nudged) };
}

/** The same problem with a slack variable for each squared limit, scaled so that the Hessian is the identity. */
function solveWithSlacks(F, limits, theta) {
  const size = F.columns + limits.length;
  const sides = limits.flatMap(({ unit, min, max, stiffness }, row) => {
    const slack = limits.map((_, other) => (other === row && stiffness ? stiffness ** -0.5 : 0));
    const line = [...F.getRow(row).map((entry) => entry * unit), ...slack];
    const atLeast = { line, bound: min - unit * theta[row], isEquality: min === max };
    return min === max ? [atLeast] : [atLeast, { line: line.map((entry) => -entry), bound: unit * theta[row] - max }];
  });
  const [equal, unequal] = [true, false].map((kind) => sides.filter(({ isEquality }) => Boolean(isEquality) === kind));
  const all = [...equal, ...unequal];
  const fromOne = (list) => [undefined, ...list];
  const { solution, message } = quadprog.solveQP(
    fromOne(Matrix.eye(size).to2DArray().map(fromOne)),
    fromOne(new Array(size).fill(0)),
    fromOne(new Matrix(all.map(({ line }) => line)).transpose().to2DArray().map(fromOne)),
    fromOne(all.map(({ bound }) => bound)),
    equal.length,
  );
  expect(message).toBe("");
  return solution.slice(1, F.columns + 1);
}

function solveFor(solver, theta) {
  solver.theta.set(theta);
  return solver.solve();
}

const SEEDS = Array.from({ length: 60 }, (_, seed) => seed);
const squared = (least, most) => (roll) => ({ stiffness: 10 ** roll.between(least, most) });

describe.each(LAYOUTS)("squared soft limits, $form with the $factor factor", (layout) => {
  it("give quadprog's optimum with slack variables, from either kernel", () => {
    let mostOnLimits = 0;
    for (const seed of SEEDS) {
      const { stages, limits, thetas } = randomProblem(seed, squared(-6, 6));
      const [simd, plain] = ["simd", "plain"].map((kernel) => solverFor(stages, limits, layout, { kernel }));
      for (const theta of thetas) {
        expect([solveFor(simd, theta), solveFor(plain, theta)]).toEqual([SOLVED, SOLVED]);
        const expected = solveWithSlacks(stages.F, limits, theta);
        expect(largestDifference(simd.answer, expected)).toBeLessThan(1e-8 * Math.hypot(...expected));
        expect(plain.answer).toEqual(simd.answer);
        mostOnLimits = Math.max(mostOnLimits, simd.state.filter(Boolean).length / stages.F.columns);
      }
    }
    expect(mostOnLimits).toBeGreaterThan(2);
  });

  it("meet the optimality conditions beside soft limits with a slope", () => {
    const mixed = (roll) => (roll.chance(0.5) ? squared(-2, 4)(roll) : { slope: 10 ** roll.between(-1, 2) });
    for (const seed of SEEDS) {
      const { stages, limits, thetas } = randomProblem(seed, mixed);
      const solver = solverFor(stages, limits, layout);
      for (const theta of thetas) {
        expect(solveFor(solver, theta)).toBe(SOLVED);
        const pull = Matrix.rowVector([...solver.mu])
          .mmul(stages.F)
          .neg()
          .to1DArray();
        expect(largestDifference(solver.answer, pull)).toBeLessThan(1e-8 * Math.hypot(...solver.mu));
        const moved = stages.F.mmul(Matrix.columnVector([...solver.answer])).to1DArray();
        const misses = limits.map(({ unit, min, max, slope = Infinity, stiffness = Infinity }, row) => {
          // The force is a subgradient of the cost exactly if the prox takes value + force back to the value.
          const force = solver.mu[row] / unit;
          const pushed = unit * (theta[row] + moved[row]) + force;
          const outside = (pushed - Math.min(Math.max(pushed, min), max)) / (1 + 1 / stiffness);
          return Math.abs(Math.min(Math.max(outside, -slope), slope) - force) / (1 + Math.abs(force));
        });
        expect(Math.max(...misses)).toBeLessThan(1e-8);
      }
    }
  });
});

it("ADMM alone reaches the same optimum, from either kernel", () => {
  for (const seed of SEEDS.slice(0, 20)) {
    const { stages, limits: some, thetas } = randomProblem(seed, squared(-2, 0));
    // A hard row here can have a multiplier of 1e5, which ADMM nears only linearly.
    const limits = some.map((limit) => ({ stiffness: 100, ...limit }));
    const options = { polish: false, tolerance: 1e-9, maxIterations: 1e6 };
    const [simd, plain] = ["simd", "plain"].map((kernel) =>
      solverFor(stages, limits, LAYOUTS[0], { ...options, kernel }),
    );
    expect([solveFor(simd, thetas[0]), solveFor(plain, thetas[0])]).toEqual([SOLVED, SOLVED]);
    const expected = solveWithSlacks(stages.F, limits, thetas[0]);
    expect(largestDifference(simd.answer, expected)).toBeLessThan(1e-6 * Math.hypot(...expected));
    expect(plain.answer).toEqual(simd.answer);
  }
});

describe("three limits on one variable", () => {
  const stages = { F: Matrix.ones(3, 1) };
  const atLeast = (min, more = {}) => ({ unit: 1, min, max: Infinity, ...more });

  it("a new stiffness takes effect at the next solve", () => {
    const solver = solverFor(stages, [atLeast(1, { stiffness: 3 }), atLeast(-9), atLeast(-9)], LAYOUTS[0]);
    for (const stiffness of [3, 9, 1e-12, 1e15]) {
      solver.setLimit(0, 1, Infinity, Infinity, stiffness);
      expect(solver.solve()).toBe(SOLVED);
      expect(solver.answer[0] / (stiffness / (1 + stiffness))).toBeCloseTo(1, 12);
    }
    expect(() => solver.setLimit(1, 0, 1, Infinity, 5)).toThrow(/squaredRows/);
  });

  it("hard limits in conflict are broken least, however a squared one pulls", () => {
    const limits = [atLeast(1), { unit: 1, min: -Infinity, max: 0 }, atLeast(50, { stiffness: 1e6 })];
    const solver = solverFor(stages, limits, LAYOUTS[0]);
    expect(solver.solve()).toBe(INFEASIBLE);
    expect(solver.answer[0]).toBeCloseTo(1, 6);
  });
});
