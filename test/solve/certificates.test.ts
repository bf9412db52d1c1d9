import { describe, expect, test } from "vitest";
import { solve } from "../../offline/solve/index.js";
import { infeasibilityProof, madeInfeasible, madeUnbounded, plantedProblem, unboundednessProof } from "./problems.js";

function expectInfeasible(qp) {
  const { status, x, y, objective } = solve(qp);
  expect([status, x, objective]).toEqual(["infeasible", null, null]);
  const { error, gain } = infeasibilityProof(qp, y);
  expect(error).toBeLessThan(1e-12);
  expect(gain).toBeGreaterThan(1e-8);
}

function expectUnbounded(qp) {
  const { status, x, y, objective } = solve(qp);
  expect([status, y, objective]).toEqual(["unbounded", null, null]);
  const { error, gain } = unboundednessProof(qp, x);
  expect(error).toBeLessThan(1e-10);
  expect(gain).toBeGreaterThan(1e-6);
}

describe.each([
  ["strictly convex", { variables: 10, equalities: 2, active: 5, slack: 10 }],
  ["semidefinite and ill conditioned", { variables: 10, rank: 6, condition: 1e6, active: 5, slack: 10 }],
  ["linear and degenerate", { variables: 8, rank: 0, equalities: 1, active: 6, weak: 8, repeats: 6 }],
])("%s", (_, shape) => {
  test.each([1, 2, 3, 4, 5])("limits in conflict have a certificate (seed %i)", (seed) => {
    expectInfeasible(madeInfeasible(plantedProblem(seed, shape), 10 ** -seed));
  });

  test.each([1, 2, 3, 4, 5])("a cost without a floor has a certificate (seed %i)", (seed) => {
    expectUnbounded(madeUnbounded(plantedProblem(seed, shape), seed));
  });
});

describe("by hand", () => {
  const cost = {
    P: [
      [1, 0],
      [0, 0],
    ],
    q: [0, -1],
  };

  test.each([
    ["a zero row", [[0, 0]], [1], [2]],
    [
      "two equalities",
      [
        [1, 1],
        [2, 2],
      ],
      [1, 3],
      [1, 3],
    ],
    [
      "a row that the equalities fix",
      [
        [1, 0],
        [0, 1],
        [1, 1],
      ],
      [1, 1, null],
      [1, 1, 1.5],
    ],
    [
      "a duplicate row, although the cost has no floor either",
      [
        [1, 0],
        [1, 0],
      ],
      [1, null],
      [null, 0],
    ],
  ])("infeasible by %s", (_, A, l, u) => {
    expectInfeasible({ ...cost, A, l, u });
  });

  test.each([
    ["no rows", [], [], []],
    ["a limit on the other side", [[0, 1]], [5], [null]],
    [
      "a limit to slide along",
      [
        [1, 0],
        [1, -1],
      ],
      [2, null],
      [3, 0],
    ],
  ])("unbounded with %s", (_, A, l, u) => {
    expectUnbounded({ ...cost, A, l, u });
  });

  test("a small conflict is found although the cost has no floor either", () => {
    expectInfeasible({
      P: [
        [0, 0],
        [0, 0],
      ],
      q: [1, -1],
      A: [
        [1, 0],
        [1, 0],
      ],
      l: [1, null],
      u: [null, 1 - 1e-6],
    });
  });

  test.each([1, 2, 3, 4, 5, 6, 7, 8])("a flat direction is found beside nearly flat ones (seed %i)", (seed) => {
    expectUnbounded(
      madeUnbounded(plantedProblem(seed, { variables: 10, rank: 4, condition: 1e10, active: 6, weak: 10 }), seed),
    );
  });

  test("limits that miss each other by less than the tolerance are met", () => {
    const qp = { P: [[1]], q: [0], A: [[1], [1]], l: [1, null], u: [null, 1 - 1e-12] };
    expect(solve(qp, { tolerance: 1e-9 })).toMatchObject({ status: "solved", x: [expect.closeTo(1, 11)] });
    expect(solve(qp, { tolerance: 1e-14 }).status).toBe("infeasible");
  });
});
