// What the solver's work, and setting it up, costs in multiply-adds. Counting in place of timing keeps tuning reproducible.
import { variablesOf } from "../../src/solver/tables.js";
import type { CondensedQp } from "../qp/condense.js";

/** What a call costs before it does any arithmetic. */
const CALL_COST = 150;
/** Writing, packing and loading a table: each of its numbers, and each stage whatever its size. */
const NUMBER_COST = 100;
const STAGE_COST = 1e5;

/** An ADMM iteration, a polish step and a factor update. */
export function unitCosts({ layout, F, rows }: CondensedQp): Record<"iteration" | "step" | "update", number> {
  const side = Math.min(rows.length, variablesOf(F));
  const product = layout.productCost + CALL_COST;
  const solve = layout.factor === "filter" ? product : (side * side) / 3 + CALL_COST;
  // Products for the polish stop at the last active row, which is seldom far in.
  const update = 2 * solve + (layout.form === "dense" ? 0 : product / 2);
  return {
    iteration: 2 * product + 6 * rows.length,
    step: update + 2 * product + 6 * rows.length + 8 * CALL_COST,
    update,
  };
}

/** The tables for one more step size. Beside a shift register, each stage reflects about `computed` rows and its own. */
export function setUpCost({ F, layout }: CondensedQp): number {
  const { computed } = F.swept.tables;
  const factoring = F.stages.reduce((cost, { rows, columns }) => cost + (rows - F.states + computed) * columns ** 2, 0);
  return factoring + NUMBER_COST * layout.productCost + (layout.maps === "sweep" ? STAGE_COST * F.stages.length : 0);
}
