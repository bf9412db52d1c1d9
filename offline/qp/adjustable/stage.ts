import type { QpTables } from "../../../src/solver/tables.js";
import { indices, stack } from "../../algebra/matrices.js";
import type { Stage } from "../stages.js";
import { outlineAround } from "./outline.js";

const ADMM = { alpha: 0.8, roundLength: 3 };

/**
 * One stage over [variables; θ] whose [cost; rows; answer] the host rewrites. θ is carried as the stage's state, so the
 * orthogonal steps of the factoring find the optimum, however unlike the sizes of the cost's rows are.
 */
export function adjustableStage({ variables, cost, rows, labels, answer }: Stage, parameters: number): QpTables {
  const width = variables + parameters;
  const results = (first: number, count: number): number[] => indices(count).map((i) => width + first + i);
  const zeros = (count: number): number[] => Array<number>(count).fill(width + cost.rows + rows.rows + answer.rows);
  const ones = labels.map(() => 1);
  const kind = {
    ...{ variables, ofStep: indices(width), ofSensors: [], next: zeros(parameters), amount: [], price: [] },
    ...{ termWeight: [0], plus: results(0, cost.rows), minus: zeros(cost.rows) },
    ...{ rowCount: rows.rows, row: indices(rows.rows), rowSignal: results(cost.rows, rows.rows), rowShare: ones },
    answer: results(cost.rows + rows.rows, answer.rows),
  };
  const adjustable = {
    ...{
      inputs: variables,
      parameters: 0,
      start: indices(parameters),
      parameterEntries: [],
      kindOf: [0],
      kinds: [kind],
    },
    step: stack([cost, rows, answer])
      .to2DArray()
      .map((row) => row.map((entry) => entry + 0)),
    ...{ sensors: [], weightSize: [cost.rows], passes: 0 },
    ...{ channel: indices(rows.rows), givesWay: labels.map(({ givesWay }) => Number(givesWay)) },
  };
  return {
    ...outlineAround(adjustable, parameters, "dense"),
    ...{
      ...ADMM,
      unit: ones,
      W: ones,
      nextRow: indices(rows.rows),
      firmRowsMayConflict: true,
      headLength: answer.rows,
    },
  };
}
