// One QP's tables, with c/solver.c.
import type { Channel } from "../../src/controller/channels.js";
import { variablesBefore } from "../../src/solver/kinds.js";
import { defaultMaxIterations } from "../../src/solver/solver.js";
import { variablesOf, type QpTables } from "../../src/solver/tables.js";
import { Constants, realLiteral, type Source } from "./constants.js";
import { extended } from "./panels.js";
import { kindSizes, writeKindTables } from "./solver-kinds.js";
import { padded, type IntegerType, type Precision, type Sizes } from "./target.js";

export interface SolverProblem {
  qp: QpTables;
  rowChannel: readonly number[];
  channels: readonly Channel[];
  /** The share of its range that an input keeps from each limit. */
  inputMargin?: number;
}

/** In single precision, a soft limit steeper than this is taken to be this steep, which keeps squares finite. */
const STEEPEST_FLOAT = 1e15;

export function solverSizes(qp: QpTables, _precision?: Precision): Sizes {
  return {
    ROWS: qp.G.rows,
    VARIABLES: variablesOf(qp.F),
    HEAD_LENGTH: qp.headLength,
    ANSWER_LENGTH: qp.U.rows,
    PARAMETER_ROOM: padded(qp.G.columns),
    ROUND_LENGTH: qp.roundLength,
    MOST_STEPS: defaultMaxIterations(qp),
    CAN_RELAX: qp.give.some((share) => share > 0),
    FIRM_ROWS_MAY_CONFLICT: qp.firmRowsMayConflict,
    ...kindSizes(qp),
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
  constants.line(`#define ALPHA ((real)${realLiteral(qp.alpha, precision)})`);
  constants.line(`#define INPUT_MARGIN ((real)${realLiteral(inputMargin, precision)})`);
  writeKindTables(constants, qp, scale, index);

  // Tables over the rows are padded too, or a compiler warns of loops that a problem with few rows never runs.
  const rows = Number(sizes.ROW_ROOM);
  const slopes = rowChannel.map((channel, row) => {
    const slope = channels[channel].slope * qp.unit[row] * scale;
    return precision === "float" && slope < Infinity ? Math.min(slope, STEEPEST_FLOAT) : slope;
  });
  const before = variablesBefore(qp.F);
  const units = qp.unit.map((unit) => unit / scale);
  constants.integers("variables_before", extended(before, rows + 1, before.at(-1)));
  constants.integers("next_row", extended(qp.nextRow, rows));
  constants.integers("row_channel", extended(rowChannel, rows));
  constants.reals("unit", extended(units, rows, 1));
  constants.reals("stated_slope", extended(slopes, rows));
  constants.reals("give", extended(qp.give, rows));
  constants.reals("W", extended(qp.W, rows));
  return constants.writeInto("solver.c");
}
