// A problem's causal maps as tables, and products with them for use offline.
import { Matrix } from "ml-matrix";
import type { MapTable } from "../../src/solver/tables.js";
import { fromTable, scaled, stack, toTable } from "../algebra/matrices.js";
import { underPolicy, type Policy } from "./riccati.js";
import type { StagedProblem } from "./stages.js";
import type { Swept } from "./swept.js";

export interface Products {
  times(w: Float64Array): Float64Array;
  transposeTimes(mu: Float64Array): Float64Array;
}

/** The sizes of a map's stages, and the sweeps that multiply by it. */
export interface OfflineMap extends MapTable, Products {
  swept: Swept;
}

export function expand({ swept }: OfflineMap): Matrix {
  return fromTable(swept.dense("rows"));
}

export function denseMap(matrix: Matrix): MapTable {
  return { states: 0, stages: [toTable(matrix)] };
}

/** A map's sizes with no values, for stages that carry this many states. */
export function outlineOf({ stages }: StagedProblem, part: "rows" | "answer", states: number): MapTable {
  return {
    states,
    stages: stages.map((stage) => ({ rows: states + stage[part].rows, columns: states + stage.variables, values: [] })),
  };
}

/** One dense matrix for each stage, with each row of the result times its `scale`. */
export function sweepOf(
  { states, stages, slide = 0 }: StagedProblem,
  policies: Policy[],
  part: "rows" | "answer",
  scale?: number[],
): MapTable {
  let row = 0;
  const tables = stages.map(({ next, [part]: given }, k) => {
    const shift = new Matrix(states - next.rows, next.columns);
    for (let i = 0; i < shift.rows; i++) shift.set(i, next.rows + i - slide, 1);
    const result = scale ? scaled(given, scale.slice(row, (row += given.rows))) : given;
    return toTable(underPolicy(stack([next, shift, result]), policies[k]));
  });
  return { states, stages: tables };
}
