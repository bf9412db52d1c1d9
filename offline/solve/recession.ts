// When x runs away, the problem may be unbounded, but x is by then too large to give the direction to many digits.
// The same rounds on the problem without its q and with every limit at zero take that rough direction to one that
// the cost does not curve along and no limit stops, if there is one.
import { dot } from "../../src/splitting/linear.js";
import { Extrapolation } from "./extrapolate.js";
import { lagrangianGradient, provesUnbounded } from "./residuals.js";
import { takeRound, type Setting, type Spend } from "./round.js";
import { addScaled, largestOf } from "./sparse.js";
import type { Subproblem } from "./subproblem.js";

const MOST_ROUNDS = 40;
/** A direction that has lost all but this share of its slope is not going to be a certificate. */
const FADED = 1e-3;

export function unboundedRay(
  given: Setting,
  subproblem: Subproblem,
  rough: Float64Array,
  spend: Spend,
): Float64Array | undefined {
  const atZero = (limits: Float64Array): Float64Array => limits.map((limit) => (Number.isFinite(limit) ? 0 : limit));
  const { q, l, u } = given.problem;
  const problem = { ...given.problem, q: q.map(() => 0), l: atZero(l), u: atZero(u) };
  const none = new Float64Array(l.length);
  const setting = { ...given, problem, widening: none.slice(), mostWidening: none.map(() => Infinity) };
  const extrapolation = new Extrapolation(problem);
  const size = largestOf(rough);
  let [direction, y]: Float64Array[] = [rough.map((value) => value / size), none];
  const leastSlope = FADED * -dot(q, direction);
  for (let round = 0; round < MOST_ROUNDS && leastSlope > 0 && -dot(q, direction) > leastSlope; round++) {
    const centre = given.reduction.equalities.project(problem, direction);
    const result = takeRound(setting, subproblem, centre, y, spend);
    if (result.kind !== "step") break;
    const ray = addScaled(centre.slice(), 1, result.d);
    if (provesUnbounded(given.problem, ray)) return ray;
    y = result.y;
    direction = extrapolation.next(centre, result.d, lagrangianGradient(problem, centre, y));
  }
  return undefined;
}
