// One QP's tables, with c/solver.c.
import type { Channel } from "../../src/controller/channels.js";
import { variablesBefore } from "../../src/solver/kinds.js";
import * as ATTEMPTS from "../../src/solver/kernel/attempts.js";
import * as TOLERANCES from "../../src/solver/kernel/tolerances.js";
import { complianceOf, defaultMaxIterations } from "../../src/solver/solver.js";
import { variablesOf, type QpTables } from "../../src/solver/tables.js";
import { liveNumbers } from "../qp/adjustable/source.js";
import { Constants, realLiteral, type Source } from "./constants.js";
import { extended } from "./panels.js";
import { kindSizes, writeKindTables } from "./solver-kinds.js";
import { padded, type IntegerType, type Precision, type Sizes } from "./target.js";

export interface SolverProblem {
  qp: QpTables;
  rowChannel: readonly number[];
  channels: readonly Channel[];
}

/** In single precision, a soft limit steeper than this is taken to be this steep, which keeps squares finite. */
const STEEPEST_FLOAT = 1e15;

const FLOAT_TOLERANCES: Record<keyof typeof TOLERANCES, number> = {
  STRICT: 5e-7,
  OF_LIMIT: 1e-4,
  FEASIBLE: 1e-5,
  MOST_MISS: 1e-4,
  PLAINLY: 1e-2,
  MOST_DRIFT: 1e-4,
  DEPENDENT: 1e-6,
  CLEARLY_INDEPENDENT: 3e-2,
  LEAST_PIVOT: 1e-6,
  LEAST_FILTER_PIVOT: 1e-5,
  TINY_PIVOT: 1e-16,
  TINY_SQUARE: 1e-32,
  OVER_COST: 1e3,
  OVER_SOFT: 1e1,
  MOST_OVER_COST: 1e4,
};

export function solverSizes(qp: QpTables, precision: Precision): Sizes {
  const ofKinds = kindSizes(qp, precision);
  return {
    ROWS: qp.G.rows,
    VARIABLES: variablesOf(qp.F),
    HEAD_LENGTH: qp.headLength,
    ANSWER_LENGTH: qp.U.rows,
    PARAMETERS: qp.G.columns,
    PARAMETER_ROOM: padded(qp.G.columns),
    ROUND_LENGTH: qp.roundLength,
    MOST_STEPS: defaultMaxIterations(qp),
    CAN_RELAX: qp.give.some((share) => share > 0),
    FIRM_ROWS_MAY_CONFLICT: qp.firmRowsMayConflict,
    SQUARED: Boolean(qp.squaredRows),
    SPARE_ROOM: Math.max(Number(ofKinds.ROW_ROOM), Number(ofKinds.VARIABLE_ROOM)),
    ...ATTEMPTS,
    ...ofKinds,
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

function scaledRows(
  { qp, rowChannel, channels }: SolverProblem,
  scale: number,
  precision: Precision,
): Record<string, number[]> {
  const slopes = rowChannel.map((channel, row) => {
    const slope = channels[channel].slope * qp.unit[row] * scale;
    return precision === "float" && slope < Infinity ? Math.min(slope, STEEPEST_FLOAT) : slope;
  });
  const compliance = rowChannel.map((channel, row) => complianceOf(channels[channel].stiffness, qp.unit[row]));
  const shrink = compliance.map((own, row) => 1 / (1 + own * qp.W[row]));
  return {
    unit: qp.unit.map((unit) => unit / scale),
    stated_slope: slopes,
    give: qp.give,
    W: qp.W,
    compliance,
    shrink,
  };
}

/** A solver that makes its own tables scales these itself. */
function unscaledRows({ rowChannel, channels }: SolverProblem): Record<string, number[]> {
  return {
    given_slope: rowChannel.map((channel) => channels[channel].slope),
    given_compliance: rowChannel.map((channel) => complianceOf(channels[channel].stiffness, 1)),
  };
}

export function solverSource(problem: SolverProblem, precision: Precision, index: IntegerType): Source {
  const { qp } = problem;
  const sizes = solverSizes(qp, precision);
  const constants = new Constants(precision, sizes);
  const scale = precision === "float" && !qp.adjustable ? normalisingScale(problem) : 1;
  const tolerances = precision === "float" ? FLOAT_TOLERANCES : TOLERANCES;
  const ofLive = qp.adjustable && { ...liveNumbers(qp.adjustable, precision), STEEPEST: STEEPEST_FLOAT };
  for (const [name, value] of Object.entries({ ALPHA: qp.alpha, ...tolerances, ...ofLive })) {
    constants.line(`#define ${name} ((real)${realLiteral(value, precision)})`);
  }
  writeKindTables(constants, qp, scale, index, sizes);

  // Tables over the rows are padded too, or a compiler warns of loops that a problem with few rows never runs.
  const rows = Number(sizes.ROW_ROOM);
  const before = variablesBefore(qp.F);
  constants.integers("variables_before", extended(before, rows + 1, before.at(-1)));
  constants.integers("next_row", extended(qp.nextRow, rows));
  const tables = qp.adjustable ? unscaledRows(problem) : scaledRows(problem, scale, precision);
  for (const [name, values] of Object.entries(tables))
    constants.reals(name, extended(values, rows, Number(name === "unit")));
  return constants.writeInto("solver.c");
}
