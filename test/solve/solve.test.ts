import quadprog from "quadprog";
import { describe, expect, test } from "vitest";
import { solve } from "../../offline/solve/index.js";
import { largestDifference } from "../support/random-problems.js";
import { inOtherUnits, objectiveOf, plantedProblem, worstResidual } from "./problems.js";
import { standingRobot } from "./standing-robot.js";

const SEEDS = [1, 2, 3, 4, 5, 6];
const TIGHT = { tolerance: 1e-9 };

function expectSolved(qp) {
  const solution = solve(qp, TIGHT);
  expect(solution.status).toBe("solved");
  expect(worstResidual(qp, solution)).toBeLessThan(1e-9);
  return solution;
}

describe("problems solved by hand", () => {
  test.each([
    ["no rows", { P: [[2]], q: [-4] }, [2], []],
    ["an upper limit, with a positive multiplier", { P: [[2]], q: [-4], A: [[1]], l: [null], u: [1] }, [1], [2]],
    ["a lower limit, with a negative one", { P: [[2]], q: [-4], A: [[2]], l: [6], u: [1e30] }, [3], [-1]],
    ["equalities that leave no freedom", { P: [[1]], q: [0], A: [[2]], l: [4], u: [4] }, [2], [-1]],
    [
      "a linear program without P",
      {
        q: [-1, -1],
        A: [
          [1, 2],
          [3, 1],
        ],
        u: [4, 7],
      },
      [2, 1],
      [0.4, 0.2],
    ],
    ["a zero row that is missed by rounding", { P: [[1]], q: [1], A: [[0]], l: [null], u: [-3e-17] }, [-1], [0]],
    [
      "typed arrays",
      { P: [Float64Array.of(2)], q: Float32Array.of(-4), A: [[1]], u: Float64Array.of(Infinity) },
      [2],
      [0],
    ],
  ])("%s", (_, qp, x, y) => {
    const solution = solve(qp);
    expect([solution.status, solution.x.length, solution.y.length]).toEqual(["solved", x.length, y.length]);
    expect(largestDifference([...solution.x, ...solution.y], [...x, ...y])).toBeLessThan(1e-13);
  });

  test("no cost at all asks only for a feasible point", () => {
    expectSolved({
      P: [
        [0, 0],
        [0, 0],
      ],
      q: [0, 0],
      A: [
        [1, 1],
        [1, -1],
      ],
      l: [3, 1],
      u: [null, 2],
    });
  });

  test("Beale's linear program, on which the simplex method cycles", () => {
    const A = [
      [0.25, -8, -1, 9],
      [0.5, -12, -0.5, 3],
      [1, 0, 0, 0],
      [0, 1, 0, 0],
      [0, 0, 1, 0],
      [0, 0, 0, 1],
    ];
    const qp = { q: [-0.75, 20, -0.5, 6], A, l: [null, null, 0, 0, 0, 0], u: [0, 0, null, null, 1, null] };
    expect(solve(qp, TIGHT).objective).toBeCloseTo(-1.25, 12);
  });

  test("Klee and Minty's cube, whose far corner is at 5¹⁰", () => {
    const places = [...Array(10).keys()];
    const cube = places.map((i) => places.map((j) => (j < i ? 2 ** (i - j + 1) : Number(i === j))));
    const A = [...cube, ...places.map((i) => places.map((j) => -Number(i === j)))];
    const u = [...places.map((i) => 5 ** (i + 1)), ...places.map(() => 0)];
    expect(solve({ q: places.map((j) => -(2 ** (9 - j))), A, u }).objective).toBeCloseTo(-(5 ** 10), 6);
  });

  test("a minimum that is very far away is not taken for an unbounded cost", () => {
    const { status, x } = solve({
      P: [
        [1, 0],
        [0, 1e-14],
      ],
      q: [1, -1],
      A: [[1, 1]],
      l: [0],
    });
    expect(status).toBe("solved");
    expect(x[1] / 1e14).toBeCloseTo(1, 8);
  });
});

describe.each([
  ["a strictly convex problem", { variables: 12, equalities: 2, active: 5, slack: 15 }],
  ["a condition number of 1e10", { variables: 12, condition: 1e10, active: 4, slack: 15 }],
  ["a semidefinite P", { variables: 12, rank: 4, equalities: 3, active: 3, slack: 15 }],
  ["a linear program", { variables: 12, rank: 0, equalities: 2, active: 10, slack: 15 }],
  ["a linear program with a whole face of optima", { variables: 12, rank: 0, active: 3, slack: 15 }],
  ["more rows on their limits than variables", { variables: 8, rank: 5, active: 14, weak: 14 }],
  ["zero and duplicate rows", { variables: 10, rank: 6, equalities: 4, active: 4, slack: 4, repeats: 12 }],
  ["more equalities than variables", { variables: 5, equalities: 9, active: 2, slack: 3 }],
])("built backwards from its optimum: %s", (_, shape) => {
  test.each(SEEDS)("seed %i", (seed) => {
    const { qp, x } = plantedProblem(seed, shape);
    const best = objectiveOf(qp, x);
    expect(expectSolved(qp).objective).toBeCloseTo(best, 8);
    expect(solve(inOtherUnits(qp, seed, 1e6))).toMatchObject({ status: "solved", objective: expect.closeTo(best, 7) });
  });
});

test.each(SEEDS)("x and y are the planted ones, and x is quadprog's (seed %i)", (seed) => {
  const { qp, x, y } = plantedProblem(seed, { variables: 10, active: 6, slack: 12 });
  const solution = expectSolved(qp);
  expect(largestDifference([...solution.x, ...solution.y], [...x, ...y])).toBeLessThan(1e-10);

  const sides = qp.A.flatMap((row, i) => [
    [1, qp.l[i], row],
    [-1, qp.u[i], row],
  ]).filter(([, limit]) => limit !== null);
  const fromOne = (list) => [undefined, ...list];
  const Amat = fromOne(x.map((_, j) => fromOne(sides.map(([sign, , row]) => sign * row[j]))));
  const bvec = fromOne(sides.map(([sign, limit]) => sign * limit));
  const peer = quadprog.solveQP(fromOne(qp.P.map(fromOne)), fromOne(qp.q.map((value) => -value)), Amat, bvec);
  expect(largestDifference(solution.x, peer.solution.slice(1))).toBeLessThan(1e-9);
});

test.each(SEEDS)("a robot whose forces cost nothing and whose lifted feet have no room (seed %i)", (seed) => {
  expectSolved(standingRobot(seed));
});

describe("options", () => {
  const { qp } = plantedProblem(1, { variables: 12, active: 8, slack: 20 });

  test("both metrics and both kernels give the answer, the kernels to the bit", () => {
    expect(solve(qp, { kernel: "plain" })).toEqual(solve(qp, { kernel: "simd" }));
    for (const metric of ["optimal", "jacobi"]) expect(worstResidual(qp, solve(qp, { metric }))).toBeLessThan(1e-12);
  });

  test("a tolerance that rounding cannot meet is inaccurate, with the best point found", () => {
    const solution = solve(qp, { tolerance: 1e-25 });
    expect(solution.status).toBe("inaccurate");
    expect(worstResidual(qp, solution)).toBeLessThan(1e-12);
  });

  test("too few iterations say so, with the true residuals", () => {
    const solution = solve(qp, { maxIterations: 3 });
    expect(solution.status).toBe("iteration-limit");
    expect(Math.max(...Object.values(solution.residuals))).toBeCloseTo(worstResidual(qp, solution), 12);
  });

  test("the tolerance is absolute: large data can miss it, and passes without one", () => {
    const large = {
      ...qp,
      P: qp.P.map((row) => row.map((value) => 1e12 * value)),
      q: qp.q.map((value) => 1e12 * value),
    };
    expect([solve(large, TIGHT).status, solve(large).status]).toEqual(["inaccurate", "solved"]);
  });
});
