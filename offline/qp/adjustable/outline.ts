// The solver's tables around a script: the sizes of its maps, and what it keeps for each row.
import type { AdjustableTables, KindTables } from "../../../src/solver/adjustable/tables.js";
import { rowsOf, variablesOf, type MapTable, type QpTables } from "../../../src/solver/tables.js";
import type { Form } from "../layout.js";

/** With up to this many variables, and a few more for each state, one matrix is quicker to write and use than sweeps. */
const DENSE_VARIABLES = 64;
const DENSE_VARIABLES_PER_STATE = 4;
/** A stage's copying and waiting on the one before, and how much slower the filter's scalar loops are. */
const STAGE_OVERHEAD = 200;
const FILTER_SLOWDOWN = 4;
/** About this share of the rows that could be on a limit are taken to be. */
const ON_A_LIMIT = 0.25;

/** After each change, a triangle takes two sweeps for each row on a limit, and the filter one pass for them all. */
function factorOf(F: MapTable): QpTables["factor"] {
  const total = (cost: (rows: number, columns: number) => number): number =>
    F.stages.reduce((sum, { rows, columns }) => sum + cost(rows, columns) + STAGE_OVERHEAD, 0);
  const members = ON_A_LIMIT * Math.min(rowsOf(F), variablesOf(F));
  const triangle = members * total((rows, columns) => rows * columns) + members ** 3 / 3;
  return triangle > 2 * total((_, columns) => FILTER_SLOWDOWN * columns ** 3) ? "filter" : "triangular";
}

type Outline = Pick<QpTables, "G" | "F" | "H" | "U" | "V" | "give" | "factor" | "adjustable">;

export function outlineAround(adjustable: Omit<AdjustableTables, "isDense">, parameters: number, form?: Form): Outline {
  const states = adjustable.start.length;
  const mapOf = (results: (kind: KindTables) => number): MapTable => ({
    states,
    stages: adjustable.kindOf
      .map((index) => adjustable.kinds[index])
      .map((kind) => ({ rows: states + results(kind), columns: states + kind.variables, values: [] })),
  });
  const [F, V] = [mapOf(({ rowCount }) => rowCount), mapOf(({ answer }) => answer.length)];
  const isShort = variablesOf(F) <= DENSE_VARIABLES + DENSE_VARIABLES_PER_STATE * states;
  const isDense = form ? form === "dense" : isShort;
  return {
    G: { rows: rowsOf(F), columns: parameters, values: [] },
    U: { rows: rowsOf(V), columns: parameters, values: [] },
    ...{
      F,
      H: F,
      V,
      give: adjustable.givesWay,
      factor: isDense ? "triangular" : factorOf(F),
      adjustable: { ...adjustable, isDense },
    },
  };
}
