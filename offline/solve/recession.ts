import type { Problem } from "./problem.js";
import { largestCurvature } from "./regularise.js";
import { largestOf } from "./sparse.js";

/**
 * minimise ½dᵀPd over the directions that no limit stops and along which qᵀd falls at a given rate. If the cost has no
 * floor, the minimum is zero and d is the certificate. A runaway x is too large to give that direction to many digits.
 */
export function recessionProblem(problem: Problem): Problem {
  const { P, q, A, l, u } = problem;
  const [slope, curvature] = [largestOf(q), largestCurvature(problem) || 1];
  const atZero = (limits: Float64Array): Float64Array =>
    Float64Array.from([...limits.map((limit) => (Number.isFinite(limit) ? 0 : limit)), -1]);
  return {
    P: P.scaled(
      q.map(() => 1 / curvature),
      q.map(() => 1),
    ),
    q: q.map(() => 0),
    A: A.withRow(Array.from(q, (value) => value / slope)),
    l: atZero(l),
    u: atZero(u),
  };
}
