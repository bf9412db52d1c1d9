import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratchFolder, trimtab } from "../support/cli.js";
import { plantedProblem, worstResidual } from "./problems.js";

const GOOD = {
  P: [
    [1, 0],
    [0, 1],
  ],
  q: [1, 1],
  A: [[1, 1]],
  l: [0],
  u: [1],
};

function solveFile(qp, ...flags) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "qp.json"), JSON.stringify(qp));
  return trimtab(["solve", "qp.json", ...flags], { cwd });
}

test("prints the answer as JSON, and nothing else", () => {
  const { qp } = plantedProblem(1, { variables: 8, rank: 5, equalities: 2, active: 4, slack: 6 });
  const { status, stdout, stderr } = solveFile(qp, "--tolerance", "1e-9");
  expect([status, stderr]).toEqual([0, ""]);
  const solution = JSON.parse(stdout);
  expect(solution).toMatchObject({ status: "solved", objective: expect.any(Number), iterations: expect.any(Number) });
  expect(worstResidual(qp, solution)).toBeLessThan(1e-9);
});

test("an infeasible problem exits 1, and still prints its certificate", () => {
  const { status, stdout, stderr } = solveFile({
    ...GOOD,
    A: [
      [1, 1],
      [1, 1],
    ],
    l: [2, null],
    u: [null, 1],
  });
  expect(status).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({ status: "infeasible", y: [expect.closeTo(-1), expect.closeTo(1)] });
  expect(stderr).toContain("no x meets all the limits");
});

test.each([
  [{ P: [[1, 0]] }, "P has 1 row, but q has 2 variables"],
  [{ A: [[1, 1], [1]], l: [0, 0], u: [1, 1] }, "A[1] has 1 column, but q has 2 variables"],
  [{ u: [1, 2] }, "u has 2 values, but A has 1 row"],
  [{ q: [1, "two"] }, 'q[1] must be a finite number, not "two"'],
  [
    {
      P: [
        [1, 0],
        [null, 1],
      ],
    },
    "P[1][0] must be a finite number, not null",
  ],
  [{ q: undefined }, "q must be a list of numbers, but is missing"],
  [{ l: [2] }, "l[0] (2) is above u[0] (1)"],
  [
    {
      P: [
        [1, 0],
        [0, -1e-6],
      ],
    },
    "P[1][1] is negative",
  ],
  [
    {
      P: [
        [1, 2],
        [2, 1],
      ],
    },
    "P[0][1] (2) outweighs P[0][0] and P[1][1], so P is not positive semidefinite",
  ],
  [
    {
      P: [
        [1, -0.9, -0.9],
        [-0.9, 1, -0.9],
        [-0.9, -0.9, 1],
      ],
      q: [0, 0, 0],
      A: [[1, 1, 1]],
    },
    "to P[2][2] has a negative eigenvalue",
  ],
  [
    {
      P: [
        [2, 1],
        [0, 2],
      ],
    },
    "P[0][1] is 1 but P[1][0] is 0: P must be symmetric",
  ],
  [{ lb: [0, 0] }, "lb would be ignored"],
  [{ bounds: [], A_ub: [], x_min: [], lbA: [], name: "kept" }, "bounds, A_ub, x_min and lbA would be ignored"],
])("a bad file exits 2 and names the entry: %#", (change, message) => {
  const { status, stdout, stderr } = solveFile({ ...GOOD, ...change });
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(/^trimtab: qp\.json: .*\n$/);
  expect(stderr).toContain(message);
});
