import { Matrix } from "ml-matrix";
import { CondensedQp } from "./condense.js";
import { beside, indices } from "./matrices.js";

/**
 * minimise ½|cost·[x; θ]|² with limits on rows·[x; θ], answering answer·[x; θ] (by default x). Every matrix has a
 * column for each of the `variables` and then one for each parameter. Rows that x does not move are left out, and
 * `rows[i].channel` of the result says which each remaining one was.
 */
export function denseQp(problem: { variables: number; cost: Matrix; rows: Matrix; answer?: Matrix }): CondensedQp {
  const { variables, cost, rows } = problem;
  const parameters = cost.columns - variables;
  const stage = {
    variables,
    next: new Matrix(0, cost.columns),
    cost,
    rows,
    labels: indices(rows.rows).map((channel) => ({ channel, givesWay: false })),
    answer: problem.answer ?? beside([Matrix.eye(variables), new Matrix(variables, parameters)]),
  };
  const staged = { states: 0, parameters, start: new Matrix(0, parameters), stages: [stage] };
  return new CondensedQp(staged, { firmRowsMayConflict: true });
}
