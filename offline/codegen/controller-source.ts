// The model's tables, with c/controller.c.
import { channelsOf, hasRows, type Channel } from "../../src/controller/channels.js";
import type { CompiledContent } from "../../src/controller/compiled.js";
import * as SHARED from "../../src/controller/constants.js";
import { dynamicsTablesOf } from "../../src/controller/dynamics.js";
import { historyLayoutOf } from "../../src/controller/history.js";
import { rowsByStep } from "../../src/controller/limits.js";
import { frozenTablesOf, sensorTablesOf } from "../../src/controller/sensor-tables.js";
import { Constants, realLiteral, type Source } from "./constants.js";
import { controllerSizes } from "./controller-sizes.js";
import type { Precision } from "./target.js";

type Tables = Record<string, readonly number[] | readonly (readonly number[])[] | undefined>;

/** The nearest float that is no farther along `outwards` than the value. */
function roundedInwards(value: number, outwards: 1 | -1): number {
  const nearest = Math.fround(value);
  if (!((nearest - value) * outwards > 0)) return nearest;
  const float = Float32Array.of(nearest);
  new Int32Array(float.buffer)[0] += nearest * outwards > 0 ? -1 : 1;
  return float[0];
}

/** An input of 0.1f would pass a limit of 0.1, so limits that bind the command are rounded towards each other. */
function limitsIn({ kind, min, max }: Channel, precision: Precision): [number, number] {
  if (precision === "double" || (kind !== "input" && kind !== "move")) return [min, max];
  const [least, most] = [roundedInwards(min, -1), roundedInwards(max, 1)];
  return least <= most ? [least, most] : [min, max];
}

function addTables(constants: Constants, reals: Tables, integers: Tables = {}): void {
  for (const [name, values = []] of Object.entries(reals)) constants.reals(name, values.flat());
  for (const [name, values = []] of Object.entries(integers)) constants.integers(name, values.flat());
}

function addLimits(constants: Constants, compiled: CompiledContent, precision: Precision): void {
  const { model, rowChannel, rowStep, targets } = compiled;
  const channels = channelsOf(model);
  const limits = channels.map((channel) => limitsIn(channel, precision));
  const firstChannel = [0];
  for (const { length } of [model.inputs, model.inputs, model.states, model.outputs, model.constraints]) {
    firstChannel.push(firstChannel[firstChannel.length - 1] + length);
  }
  const reals = {
    model_bounds: [limits.map(([min]) => min), limits.map(([, max]) => max)],
    model_safe: model.inputs.map(({ safe }) => safe),
  };
  addTables(constants, reals, {
    first_channel: firstChannel,
    has_rows: channels.map(hasRows).map(Number),
    first_row: [...model.inputs, ...model.inputs].map((_, channel) => rowChannel.indexOf(channel)),
    row_channel: rowChannel,
    row_step: rowStep ?? rowChannel.map(() => 0),
    rows_by_step: rowsByStep(compiled),
    target_row_channel: targets?.rowChannel,
  });
}

function addModel(constants: Constants, compiled: CompiledContent): void {
  const { model, layout, targets } = compiled;
  const { operatingPoint } = model;
  const { step, sensors } = dynamicsTablesOf(compiled);
  const { spans, length, tapPlaces, thetaPlaces } = historyLayoutOf(compiled);
  const reals = {
    model_resting: [operatingPoint.state, operatingPoint.output, operatingPoint.input],
    resting_disturbance: operatingPoint.disturbance ?? model.disturbances.map(() => 0),
    model_first_input: model.scenario?.initialInput ?? operatingPoint.input,
    model_prices: model.inputs.map(({ price }) => price ?? 0),
    model_step: step,
    model_sensors: sensors,
    conserved: targets?.conserved,
    steady_units: targets?.recipe?.units,
    steady_rows: targets?.recipe?.rows,
  };
  addTables(constants, reals, {
    steady_hold: targets?.recipe?.hold,
    steady_tap_columns: targets?.recipe?.tapColumns,
    slot_entries: layout.referenceEntries,
    priced_inputs: layout.prices?.inputs,
    span_sources: spans.map(({ source }) => source),
    span_starts: [...spans.map(({ start }) => start), length],
    tap_places: tapPlaces,
    theta_span_ats: thetaPlaces.map(({ at }) => at),
    theta_span_starts: thetaPlaces.map(({ start }) => start),
    theta_span_lengths: thetaPlaces.map((span) => span.length),
  });
}

function addEstimator(constants: Constants, compiled: CompiledContent): void {
  if (!compiled.estimator) {
    const { leastMove, leastRate } = frozenTablesOf(compiled.model);
    return addTables(constants, { least_frozen_move: leastMove, least_rate: leastRate });
  }
  const { gain, kalman, doubt } = compiled.estimator;
  const sensors = sensorTablesOf(compiled, compiled.estimator);
  const reals = {
    filter_gain: gain,
    cross_covariance: kalman?.crossCovariance,
    innovation_covariance: kalman?.innovationCovariance,
    estimator_start: kalman?.start,
    steady_root: doubt?.steadyRoot,
    process_root: doubt?.processRoot,
    noise_root: doubt?.noiseRoot,
    steady_variances: doubt?.steadyVariances,
    most_variances: doubt?.mostVariances,
    valid_min: sensors.validMin,
    valid_max: sensors.validMax,
    usual_surprise: sensors.usual,
    least_surprise: sensors.least,
    own_gain: sensors.ownGain,
  };
  addTables(constants, reals, { sensor_every: sensors.every, stuck_after: sensors.stuckAfter });
}

export function controllerSource(compiled: CompiledContent, precision: Precision): Source {
  const { IN_FLOAT, COUNTS, ...inDouble } = SHARED;
  const constants = new Constants(precision, { ...controllerSizes(compiled), ...COUNTS });
  const numbers = {
    ...inDouble,
    ...(precision === "float" && IN_FLOAT),
    INPUT_MARGIN: compiled.targets?.inputMargin ?? 0,
  };
  for (const [name, value] of Object.entries(numbers)) {
    if (!(name in COUNTS)) constants.line(`#define ${name} ((real)${realLiteral(value, precision)})`);
  }
  addLimits(constants, compiled, precision);
  addModel(constants, compiled);
  addEstimator(constants, compiled);
  return constants.writeInto("controller.c");
}
