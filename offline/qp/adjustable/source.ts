// The sizes and tables of a solver that makes its own, for c/solver/factoring/.
import { kindCounts, liveSizes } from "../../../src/solver/adjustable/sizes.js";
import type { AdjustableTables, AdjustmentTables, KindTables } from "../../../src/solver/adjustable/tables.js";
import { LAST_OUTPUT, LAST_STATE, OUTPUT, STATE, TERMINAL } from "../../../src/solver/kernel/factoring/codes.js";
import * as COUNTS from "../../../src/solver/kernel/factoring/counts.js";
import * as TOLERANCES from "../../../src/solver/kernel/factoring/tolerances.js";
import { startsOf, variablesOf, type MapTable, type QpTables } from "../../../src/solver/tables.js";
import type { Constants } from "../../codegen/constants.js";
import { extended, stageWidth } from "../../codegen/panels.js";
import { padded, type Precision, type Sizes } from "../../codegen/target.js";

const FLOAT_TOLERANCES: Record<keyof typeof TOLERANCES, number> = {
  ...TOLERANCES,
  LEAST_SQUARED: 1e-36,
  LEAST_OWN_SHARE: 1e-5,
  ILL_CONDITIONED: 3e-2,
  CANCELLED: 5e-7,
  MOST_ASYMMETRY: 1e-5,
  MOST_NEGATIVE: 1e-5,
  NEGLIGIBLE_PIVOT: 2e-7,
  DYING: 1e-6,
  TINY_WEIGHT: 1e-30,
  SETTLED: 1e-7,
  STALLED: 1e-3,
  NEARLY_SETTLED: 1e-4,
  STEEP_FALL: 3e-2,
  NUDGE: 1e-3,
};
const FLOAT_TAYLOR_TERMS = 7;

/** Where each of some lengths starts, and where the last ends. */
function placesOf(lengths: number[]): number[] {
  const places = [0];
  for (const length of lengths) places.push(places[places.length - 1] + length);
  return places;
}

/** Where each row of a dense map starts, or each stage of a sweep. */
function mapPlaces(map: MapTable, isDense: boolean): number[] {
  const { states, stages } = map;
  const variableStart = startsOf(map, "columns");
  return placesOf(
    stages.flatMap(({ rows }, k) =>
      isDense
        ? Array<number>(rows - states).fill(padded(variableStart[k + 1]))
        : [(padded(states) + padded(rows - states)) * stageWidth(map)],
    ),
  );
}

/** The matrices that make up `values`, up to the first step matrix. */
function valuesOf({ adjustment, sensors, step }: AdjustableTables): number[][] {
  return [...(adjustment?.weights ?? []), adjustment?.sampler?.written ?? [], sensors, step].map((matrix) =>
    matrix.flat(),
  );
}

/** A weight at the horizon's end shares its namesake's root. */
function rootPlaces({ weightSize }: AdjustableTables): { starts: number[]; room: number } {
  const places = placesOf(weightSize.slice(0, LAST_STATE).map((size) => size * size));
  const namesakes: Record<number, number> = { [LAST_STATE]: STATE, [LAST_OUTPUT]: OUTPUT };
  return {
    starts: weightSize.map((_, weight) => places[namesakes[weight] ?? weight]),
    room: places[places.length - 1],
  };
}

function adjustmentSizes(
  tables: AdjustableTables,
  { sampler, terminalKind, allowsLqr, lanes, tapState }: AdjustmentTables,
): Sizes {
  const { stepRows, sensorRows, rootColumns } = liveSizes(tables);
  const [order, inputs] = [tables.weightSize[TERMINAL], tables.inputs];
  const written = sampler?.written[0].length ?? 0;
  const ofLqr = 10 * order ** 2 + 4 * order * inputs + 3 * inputs ** 2 + 3 * sensorRows * order;
  return {
    WORK_ROOM: Math.max(ofLqr, 4 * stepRows * written, rootColumns * (rootColumns + 1)),
    ...{ TERMINAL_SIZE: order, FIRST_TERMINAL_KIND: terminalKind, ALLOWS_LQR: allowsLqr },
    ...{ LANE_COUNT: lanes.length, TAP_COUNT: tapState.length, WRITTEN_COLUMNS: written },
    ...{ DRIFT_COLUMN: sampler?.driftColumn ?? 0, IS_CONTINUOUS: Boolean(sampler?.period) },
    FIXES_OUTPUT: sampler?.outputLevel !== undefined,
  };
}

export function liveSourceSizes(qp: QpTables, tables: AdjustableTables, precision: Precision): Sizes {
  const sizes = liveSizes(tables);
  const { states, zero, stepResults, mostResiduals, mostRows, mostAnswers } = sizes;
  const { inputs, kinds, isDense, adjustment } = tables;
  const width = inputs + states;
  const spreadStride = padded(isDense ? variablesOf(qp.F) : 2 * states + inputs + COUNTS.SPARE_COLUMNS);
  const [writtenAt, sensorsAt, stepsAt] = placesOf(valuesOf(tables).map(({ length }) => length)).slice(-4);
  const inCapitals = Object.entries(sizes).map(([name, size]) => [name.replace(/[A-Z]/g, "_$&").toUpperCase(), size]);
  return {
    ...(Object.fromEntries(inCapitals) as Sizes),
    ...COUNTS,
    ...(precision === "float" && { TAYLOR_TERMS: FLOAT_TAYLOR_TERMS }),
    ...{ ADJUSTMENT: adjustment !== undefined, SAMPLER: adjustment?.sampler !== undefined },
    ...(adjustment && adjustmentSizes(tables, adjustment)),
    ...{ INPUT_PLACES: inputs, WIDTH: width, ZERO_SIGNAL: zero, KIND_COUNT: kinds.length, LEAST_PASSES: tables.passes },
    ...{ WRITTEN_AT: writtenAt, SENSORS_AT: sensorsAt, STEPS_AT: stepsAt, SINGLE_PRECISION: precision === "float" },
    PRICED: kinds.some(({ price }) => price.length > 0),
    MOST_TERMS: Math.max(...kinds.map(({ termWeight }) => termWeight.length)),
    MOST_ENTRIES: Math.max(...kinds.map(({ row }) => row.length)),
    VALUE_COUNT: stepsAt + sizes.mostPlants * sizes.stepRows * sizes.stepColumns,
    ROOT_ROOM: rootPlaces(tables).room,
    F_ROOM: mapPlaces(qp.F, isDense).at(-1)!,
    V_ROOM: mapPlaces(qp.V, isDense).at(-1)!,
    ASSEMBLY_ROOM: (zero - stepResults + states + mostRows + mostAnswers + mostResiduals) * width,
    UNREDUCED_ROOM: Math.max(
      (Math.max(mostResiduals, width) + mostRows + states) * width,
      isDense ? 0 : spreadStride * states,
    ),
    TRIANGLE_SQUARE: width * width,
    POLICY_ROOM: variablesOf(qp.F) * width,
    SPREAD_STRIDE: spreadStride,
    SPREAD_ROOM: width * spreadStride,
  };
}

/** Each kind's lists have the same room, one after another. */
function writeKinds(constants: Constants, { kinds }: AdjustableTables, sizes: Sizes): void {
  const lists = (part: keyof KindTables, room: string): number[] =>
    kinds.flatMap((kind) => extended(kind[part] as number[], Number(sizes[room])));
  const names: [string, keyof KindTables, string][] = [
    ["of_step", "ofStep", "STEP_COLUMNS"],
    ["of_sensors", "ofSensors", "SENSOR_COLUMNS"],
    ["next_signal", "next", "STATES"],
    ["answer_signal", "answer", "MOST_ANSWERS"],
    ["term_weight", "termWeight", "MOST_TERMS"],
    ["plus_signal", "plus", "MOST_RESIDUALS"],
    ["minus_signal", "minus", "MOST_RESIDUALS"],
    ["amount_signal", "amount", "MOST_ANSWERS"],
    ["price_signal", "price", "MOST_ANSWERS"],
    ["entry_row", "row", "MOST_ENTRIES"],
    ["row_signal", "rowSignal", "MOST_ENTRIES"],
  ];
  for (const [name, part, room] of names) constants.integers(name, lists(part, room));
  constants.reals("row_share", lists("rowShare", "MOST_ENTRIES"));
  const counts = kinds.map((kind) => kindCounts(kind, kinds));
  for (const name of Object.keys(counts[0]).filter((key) => key !== "variables")) {
    constants.integers(
      name.replace(/[A-Z]/g, "_$&").toLowerCase(),
      counts.map((count) => count[name]),
    );
  }
}

function writeAdjustment(constants: Constants, { unit, lanes, tapState, sampler }: AdjustmentTables): void {
  constants.reals("own_unit", unit);
  constants.integers("lane_input", lanes);
  constants.integers("tap_state", tapState);
  if (!sampler) return;
  constants.reals("rest_point", sampler.point);
  constants.reals("dead_fraction", sampler.fraction);
  constants.reals("output_level", sampler.outputLevel ?? []);
  constants.integers("newer_column", sampler.newerColumn);
  constants.integers("older_column", sampler.olderColumn);
}

/** The constants that are no whole numbers. */
export function liveNumbers({ adjustment }: AdjustableTables, precision: Precision): Record<string, number> {
  return { ...(precision === "float" ? FLOAT_TOLERANCES : TOLERANCES), PERIOD: adjustment?.sampler?.period ?? 0 };
}

export function writeLiveTables(constants: Constants, qp: QpTables, tables: AdjustableTables, sizes: Sizes): void {
  const values = valuesOf(tables);
  writeKinds(constants, tables, sizes);
  if (tables.adjustment) writeAdjustment(constants, tables.adjustment);
  constants.reals("first_values", values.flat());
  constants.reals("tuned_W", extended(qp.W, Number(sizes.ROW_ROOM)));
  const lists = {
    ...{ kind_of: tables.kindOf, start_entry: tables.start, parameter_entry: tables.parameterEntries },
    ...{ row_channel: tables.channel, gives_way: tables.givesWay, weight_size: tables.weightSize },
    ...{ F_start: mapPlaces(qp.F, tables.isDense), V_start: mapPlaces(qp.V, tables.isDense) },
    root_start: rootPlaces(tables).starts,
    weight_start: placesOf(values.map(({ length }) => length)).slice(0, LAST_STATE),
  };
  for (const [name, list] of Object.entries(lists)) constants.integers(name, list);
}
