// Rows whose limits cannot all be met: by so little that the tolerance covers it, or with a certificate.
import { Equalities } from "./equalities.js";
import { provesInfeasible, support } from "./residuals.js";
import { stepLimits, type Setting, type StepLimits } from "./step-limits.js";

/** `troubled` is a ray that proves nothing. */
export type Conflict = { kind: "infeasible"; ray: Float64Array } | { kind: "troubled" };

/** Keeps the ray's largest entry, and finds the others and the equalities' by least squares on A itself. */
function completedRay({ problem, reduction }: Setting, ray: Float64Array, rows: number[]): Float64Array {
  const others = rows.toSorted((i, j) => Math.abs(ray[j]) - Math.abs(ray[i])).slice(1);
  const { equalities } = reduction;
  const balancing = others.length ? new Equalities(problem.A, [...equalities.rows, ...others]) : equalities;
  const whole = ray.slice();
  for (let pass = 0; pass < 2; pass++) balancing.balance(whole, problem.A.transpose.times(whole));
  return whole.map((value, i) => (value * ray[i] < 0 ? 0 : value));
}

/** A conflict between rows is rounding if a little widening settles it. Otherwise its ray should be a certificate. */
export function settleConflict(setting: Setting, ray: Float64Array, limits: StepLimits): Conflict | undefined {
  const { problem, widening, mostWidening } = setting;
  const rows = [...ray.keys()].filter((i) => ray[i] !== 0);
  const depth = -support(limits, ray).value / rows.reduce((sum, i) => sum + Math.abs(ray[i]), 0);
  if (depth > 0 && rows.every((i) => widening[i] + depth <= mostWidening[i])) {
    for (const i of rows) widening[i] += 1.5 * depth;
    return undefined;
  }
  const whole = completedRay(setting, ray, rows);
  return provesInfeasible(problem, whole, setting.reach) ? { kind: "infeasible", ray: whole } : { kind: "troubled" };
}

/** No step can mend a row that the equalities fix, or a zero row. */
export function checkFixedRows(setting: Setting, centre: Float64Array): Conflict | undefined {
  const none = new Float64Array(setting.widening.length);
  const limits = stepLimits(setting, centre, none, none);
  for (const i of setting.reduction.fixedRows) {
    if (limits.l[i] <= 0 && limits.u[i] >= 0) continue;
    const verdict = settleConflict(setting, none.with(i, limits.u[i] < 0 ? 1 : -1), limits);
    if (verdict?.kind === "infeasible") return verdict;
  }
  return undefined;
}
