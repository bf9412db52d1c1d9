import { expect, test } from "vitest";
import { QpSolver } from "../../offline/solve/index.js";
import { Random } from "../../src/random.js";
import { plantedProblem, worstResidual } from "./problems.js";

const SHAPE = { variables: 12, equalities: 2, active: 6, slack: 14 };

test("a small change is settled by the warm start, with no ADMM iteration", () => {
  const { qp } = plantedProblem(1, SHAPE);
  const solver = new QpSolver(qp, { tolerance: 1e-9 });
  expect(solver.solve().iterations).toBeGreaterThan(0);
  const q = qp.q.map((value) => value * (1 + 1e-5));
  const warm = solver.update({ q }).solve();
  expect(warm).toMatchObject({ status: "solved", iterations: 0, polishSteps: 0 });
  expect(worstResidual({ ...qp, q }, warm)).toBeLessThan(1e-9);
});

test.each([12, 5, 0])("every answer in a run of updates is optimal (rank %i)", (rank) => {
  const random = new Random(rank);
  const planted = plantedProblem(2, { ...SHAPE, rank });
  const centre = planted.qp.A.map((row) => row.reduce((sum, value, j) => sum + value * planted.x[j], 0));
  const solver = new QpSolver(planted.qp, { tolerance: 1e-9 });
  for (let k = 0; k < 30; k++) {
    // Rows become equalities, lose their limits and get them back, around a point that stays feasible.
    const room = centre.map((_, i) =>
      i > 16 && k % 7 === 3 ? Infinity : random.uniform() < 0.1 ? 0 : random.uniform(),
    );
    const limit = (side) => centre.map((value, i) => (room[i] < Infinity ? value + side * room[i] : null));
    const change = { q: planted.x.map(() => random.normal() * 10 ** ((k % 5) - 2)), l: limit(-1), u: limit(1) };
    const solution = solver.update(change).solve();
    expect(solution.status).toBe("solved");
    expect(worstResidual({ ...planted.qp, ...change }, solution)).toBeLessThan(1e-9);
  }
});

test("a solver recovers from infeasible and unbounded updates", () => {
  const solver = new QpSolver({ q: [-1], A: [[1], [1]], l: [0, null], u: [null, 2] });
  const outcomes = [-1, 3, null, 4].map((upper) => solver.update({ u: [null, upper] }).solve());
  expect(outcomes.map(({ status }) => status)).toEqual(["infeasible", "solved", "unbounded", "solved"]);
  expect([outcomes[1].x, outcomes[3].x]).toEqual([[expect.closeTo(3, 12)], [expect.closeTo(4, 12)]]);
});

test("a refused update changes nothing, and neither does changing the caller's arrays", () => {
  const qp = { P: [[1]], q: [-5], A: [[1]], l: [0], u: [2] };
  const solver = new QpSolver(qp);
  expect(() => solver.update({ q: [1], l: [3] })).toThrow("l[0] (3) is above u[0] (2)");
  expect(() => solver.update({ q: [1, 2] })).toThrow("q has 2 values, but the problem has 1 variable");
  expect(() => solver.update({ P: [[2]] })).toThrow("P cannot be updated");
  qp.u[0] = 1;
  expect(solver.solve().x[0]).toBeCloseTo(2, 12);
});
