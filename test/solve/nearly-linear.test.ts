import { expect, test } from "vitest";
import { solve } from "../../offline/solve/index.js";
import { Random } from "../../src/random.js";
import { objectiveOf, worstResidual } from "./problems.js";

const count = (length) => Array.from({ length }, (_, i) => i);
const dot = (a, b) => a.reduce((sum, entry, i) => sum + entry * b[i], 0);

/**
 * Sparse balances on x ≥ 0 with curvature on a few variables, built backwards from a degenerate optimum. Most balances
 * are zero there, and are written as a file converted from another format has them: a rounding error away from it.
 */
function nearlyLinear(seed, variables, balances) {
  const random = new Random(seed);
  const sometimes = (share, value) => (random.uniform() < share ? value : 0);
  const x = count(variables).map(() => sometimes(0.08, 1 + 20 * random.uniform()));
  const rows = count(balances).map(() => x.map(() => sometimes(4 / variables, random.normal())));
  const y = rows.map(() => random.normal());
  const P = x.map((_, i) => x.map((_, j) => (i === j && i < 4 ? 10 : 0)));
  const reduced = x.map((value) => (value > 0 ? 0 : sometimes(0.7, random.uniform())));
  const q = x.map(
    (value, j) =>
      reduced[j] -
      P[j][j] * value -
      dot(
        y,
        rows.map((row) => row[j]),
      ),
  );
  const sides = rows.map(
    (row) => dot(row, x) || 2 ** -52 * Math.ceil(4 * random.uniform()) * Math.sign(random.normal()),
  );
  const A = [...rows, ...x.map((_, i) => x.map((_, j) => Number(i === j)))];
  return { qp: { P, q, A, l: [...sides, ...x.map(() => 0)], u: [...sides, ...x.map(() => null)] }, x };
}

test.each([...count(6).map((seed) => [seed, 50, 25]), [6, 170, 50]])(
  "a degenerate problem that is nearly a linear program is solved, seed %i with %i variables",
  (seed, variables, balances) => {
    const { qp, x } = nearlyLinear(seed, variables, balances);
    const solution = solve(qp, { tolerance: 1e-9 });
    expect(solution.status).toBe("solved");
    expect(worstResidual(qp, solution)).toBeLessThan(1e-9);
    expect(solution.objective).toBeCloseTo(objectiveOf(qp, x), 7);
    expect(solution.rounds).toBeLessThanOrEqual(12);
  },
);
