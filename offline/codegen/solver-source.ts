// One QP's tables, with c/solver.c.
import type { Channel } from "../../src/controller/channels.js";
import { defaultMaxIterations } from "../../src/solver/solver.js";
import { isDense, startsOf, variablesOf, type QpTables } from "../../src/solver/tables.js";
import { variablesBefore } from "../../src/solver/tape-writer.js";
import { Constants, realLiteral, type Source } from "./constants.js";
import { extended, packMap, packRows, scaledMap, stageWidth } from "./panels.js";
import { integerTypeFor, LANES, padded, type IntegerType, type Precision, type Sizes } from "./target.js";

export interface SolverProblem {
  qp: QpTables;
  rowChannel: readonly number[];
  channels: readonly Channel[];
  /** The share of its range that an input keeps from each limit. */
  inputMargin?: number;
}

/** The host picks the factor for speed alone. A chip is short of RAM, so beyond this the smaller one is taken. */
const SMALL_TRIANGLE = 4096;
/** In single precision, a soft limit steeper than this is taken to be this steep, which keeps squares finite. */
const STEEPEST_FLOAT = 1e15;

export function solverSizes(qp: QpTables): Sizes {
  const { F, G, U } = qp;
  const [rows, variables] = [G.rows, variablesOf(F)];
  const isStagewise = !isDense(F);
  const width = stageWidth(F);
  const side = padded(Math.max(1, Math.min(rows, variables)));
  const triangle = (side * (side + LANES)) / 2;
  const filter = rows * (width + 4) + (F.stages.length + 1) * F.states ** 2 + 2 * width ** 2;
  const hasFilter = isStagewise && (qp.factor === "filter" || triangle > Math.max(SMALL_TRIANGLE, filter));
  // A stage reads and writes whole lanes from wherever its own entries start.
  const room = (count: number, overrun: number): number => padded(Math.max(1, count + (isStagewise ? overrun : 0)));
  return {
    STAGEWISE: isStagewise,
    FILTER: hasFilter,
    ROWS: rows,
    VARIABLES: variables,
    HEAD_LENGTH: qp.headLength,
    ANSWER_LENGTH: U.rows,
    ROW_ROOM: room(rows, LANES - 1),
    VARIABLE_ROOM: room(variables, width - padded(F.states)),
    ANSWER_ROOM: room(U.rows, LANES - 1),
    PARAMETER_ROOM: padded(G.columns),
    MEMBER_ROOM: hasFilter ? padded(Math.max(1, rows)) : side,
    TRIANGLE_ROOM: triangle,
    STAGES: F.stages.length,
    CARRIED: F.states,
    CARRIED_ROOM: padded(F.states),
    STAGE_WIDTH: width,
    ROUND_LENGTH: qp.roundLength,
    MOST_STEPS: defaultMaxIterations(qp),
    CAN_RELAX: qp.give.some((share) => share > 0),
    FIRM_ROWS_MAY_CONFLICT: qp.firmRowsMayConflict,
  };
}

/** A power of two that brings a typical scaled limit near 1, so that no scaling of the cost can overflow a float. */
function normalisingScale({ qp, rowChannel, channels }: SolverProblem): number {
  const limits = rowChannel
    .flatMap((channel, row) => [channels[channel].min, channels[channel].max].map((limit) => limit / qp.unit[row]))
    .map(Math.abs)
    .filter((limit) => limit > 0 && limit < Infinity)
    .sort((a, b) => a - b);
  return limits.length > 0 ? 2 ** -Math.round(Math.log2(limits[limits.length >> 1])) : 1;
}

export function solverSource(problem: SolverProblem, precision: Precision, index: IntegerType): Source {
  const { qp, rowChannel, channels, inputMargin = 0 } = problem;
  const sizes = solverSizes(qp);
  const constants = new Constants(precision, sizes);
  const scale = normalisingScale(problem);
  const maps = { F: packMap(qp.F), H: packMap(qp.H), V: packMap(scaledMap(qp.V, 1 / scale)) };
  const place = integerTypeFor(Math.max(...Object.values(maps).map(({ values }) => values.length)));
  constants.line(`#define ALPHA ((real)${realLiteral(qp.alpha, precision)})`);
  constants.line(`#define INPUT_MARGIN ((real)${realLiteral(inputMargin, precision)})`);
  constants.line(`typedef ${place.name} place;`);

  const parameters = Number(sizes.PARAMETER_ROOM);
  const G = packRows(qp.G, parameters).map((value) => scale * value);
  constants.reals("G", G);
  constants.reals("U", packRows(qp.U, parameters));
  for (const [name, { values, start }] of Object.entries(maps)) {
    constants.reals(`${name}_values`, values);
    constants.integers(`${name}_start`, start, place);
  }
  const rowStart = startsOf(qp.F, "rows");
  const stageOf = qp.F.stages.flatMap((_, k) => new Array<number>(rowStart[k + 1] - rowStart[k]).fill(k));
  constants.integers("row_start", rowStart, index);
  constants.integers("answer_start", startsOf(qp.V, "rows"), index);
  constants.integers("variable_start", startsOf(qp.F, "columns"), index);

  // Tables over the rows are padded too, or a compiler warns of loops that a problem with few rows never runs.
  const rows = Number(sizes.ROW_ROOM);
  const slopes = rowChannel.map((channel, row) => {
    const slope = channels[channel].slope * qp.unit[row] * scale;
    return precision === "float" && slope < Infinity ? Math.min(slope, STEEPEST_FLOAT) : slope;
  });
  const before = variablesBefore(qp.F);
  const units = qp.unit.map((unit) => unit / scale);
  constants.integers("stage_of", extended(stageOf, rows));
  constants.integers("variables_before", extended(before, rows + 1, before.at(-1)));
  constants.integers("next_row", extended(qp.nextRow, rows));
  constants.integers("row_channel", extended(rowChannel, rows));
  constants.reals("unit", extended(units, rows, 1));
  constants.reals("stated_slope", extended(slopes, rows));
  constants.reals("give", extended(qp.give, rows));
  constants.reals("W", extended(qp.W, rows));
  return constants.writeInto("solver.c");
}
