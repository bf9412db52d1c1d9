// The sizes and tables that depend on the kind of a QP's tables. Its switches choose the code in c/solver/kinds.h.
import { isDense, startsOf, variablesOf, type QpTables } from "../../src/solver/tables.js";
import { liveSourceSizes, writeLiveTables } from "../qp/adjustable/source.js";
import type { Constants } from "./constants.js";
import { extended, packMap, packRows, scaledMap, stageColumns, stageWidth } from "./panels.js";
import { stagedSizes, writeStagedTables } from "./staged-source.js";
import { integerTypeFor, LANES, padded, type IntegerType, type Precision, type Sizes } from "./target.js";

/**
 * The host picks the factor for speed alone, and double precision follows it, to take the same steps. A chip that needs
 * floats is short of RAM, so beyond this the smaller one is taken.
 */
const SMALL_TRIANGLE = 4096;

export function kindSizes(qp: QpTables, precision: Precision): Sizes {
  const { F, G, U } = qp;
  const [rows, variables] = [G.rows, variablesOf(F)];
  const hasStagedMaps = qp.optimum?.admmGains !== undefined;
  const isStagewise = !isDense(F) && !hasStagedMaps && !qp.adjustable?.isDense;
  const width = stageWidth(F);
  const side = padded(Math.max(1, Math.min(rows, variables + (qp.squaredRows ?? 0))));
  const triangle = (side * (side + LANES)) / 2;
  const filter = rows * (width + 4) + (F.stages.length + 1) * F.states ** 2 + 2 * width ** 2;
  const savesMemory = precision === "float" && triangle > Math.max(SMALL_TRIANGLE, filter);
  const hasFilter = isStagewise && (qp.factor === "filter" || savesMemory);
  // A stage reads and writes whole lanes from wherever its own entries start.
  const room = (count: number, overrun: number): number => padded(Math.max(1, count + (isStagewise ? overrun : 0)));
  return {
    ...(qp.adjustable && liveSourceSizes(qp, qp.adjustable, precision)),
    LIVE: qp.adjustable !== undefined,
    LIVE_SQUARED: Boolean(qp.adjustable && qp.squaredRows),
    DENSE_OPTIMUM: !qp.optimum && !qp.adjustable,
    ...(qp.optimum && stagedSizes(qp.optimum)),
    STAGED_MAPS: hasStagedMaps,
    STAGEWISE: isStagewise,
    FILTER: hasFilter,
    ROW_ROOM: room(rows, LANES - 1),
    VARIABLE_ROOM: room(variables, width - padded(F.states)),
    ANSWER_ROOM: room(U.rows, LANES - 1),
    MEMBER_ROOM: hasFilter ? padded(Math.max(1, rows)) : side,
    TRIANGLE_ROOM: triangle,
    STAGES: F.stages.length,
    CARRIED: F.states,
    CARRIED_ROOM: padded(F.states),
    STAGE_COLUMNS: stageColumns(F),
    STAGE_WIDTH: width,
  };
}

function writeFixedTables(constants: Constants, qp: QpTables, scale: number, sizes: Sizes): void {
  if (qp.optimum) writeStagedTables(constants, qp.optimum, scale);
  else {
    constants.reals(
      "G",
      packRows(qp.G).map((value) => scale * value),
    );
    constants.reals("U", packRows(qp.U));
  }
  if (sizes.STAGED_MAPS) return;
  const maps = { F: packMap(qp.F), H: packMap(qp.H), ...(!qp.optimum && { V: packMap(scaledMap(qp.V, 1 / scale)) }) };
  const place = integerTypeFor(Math.max(...Object.values(maps).map(({ values }) => values.length)));
  constants.line(`typedef ${place.name} place;`);

  for (const [name, { values, start }] of Object.entries(maps)) {
    constants.reals(`${name}_values`, values);
    // A compiler warns of the loop over two panels, which a map with one never runs.
    constants.integers(`${name}_start`, extended(start, Math.max(3, start.length), start.at(-1)), place);
  }
}

/** The C's rows and variables are `scale` times the host's. */
export function writeKindTables(
  constants: Constants,
  qp: QpTables,
  scale: number,
  index: IntegerType,
  sizes: Sizes,
): void {
  if (qp.adjustable) writeLiveTables(constants, qp, qp.adjustable, sizes);
  else writeFixedTables(constants, qp, scale, sizes);
  if (sizes.STAGED_MAPS) return;
  const rowStart = startsOf(qp.F, "rows");
  const stageOf = qp.F.stages.flatMap((_, k) => new Array<number>(rowStart[k + 1] - rowStart[k]).fill(k));
  constants.integers("row_start", rowStart, index);
  constants.integers("answer_start", startsOf(qp.V, "rows"), index);
  constants.integers("variable_start", startsOf(qp.F, "columns"), index);
  constants.integers("stage_of", extended(stageOf, Number(sizes.ROW_ROOM)));
}
