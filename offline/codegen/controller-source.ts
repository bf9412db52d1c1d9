// The model's tables, with c/controller.c.
import { channelsOf, hasRows, type Channel } from "../../src/controller/channels.js";
import type { CompiledContent } from "../../src/controller/compiled.js";
import * as SHARED from "../../src/controller/constants.js";
import { dynamicsTablesOf } from "../../src/controller/dynamics.js";
import { historyLayoutOf } from "../../src/controller/history.js";
import { rowsByStep } from "../../src/controller/limits.js";
import { sensedSignalsOf, sensorTablesOf } from "../../src/controller/sensor-tables.js";
import { memoryOf } from "../../src/controller/stepper.js";
import { Constants, realLiteral, type Source } from "./constants.js";
import type { Precision, Sizes } from "./target.js";

function estimatorSizes({ model, estimator }: CompiledContent): Sizes {
  const offsets = estimator ? estimator.gain.length - model.states.length : 0;
  const [kalman, doubts] = [Boolean(estimator?.kalman), Boolean(estimator?.doubt)];
  return {
    ESTIMATES: estimator !== null,
    OFFSETS: offsets,
    OUTPUT_OFFSETS: kalman ? offsets : 0,
    ESTIMATED: model.states.length + offsets,
    KALMAN: kalman,
    DOUBTS: doubts,
    WEIGHS_SUBSETS: kalman && !doubts,
    TAKES_OVER: kalman && doubts && offsets > 0,
    SCEPTICAL: sensedSignalsOf(model).some(({ stuckAfter }) => stuckAfter !== undefined),
  };
}

function scheduleSizes({ model, layout }: CompiledContent, references: number, bounds: number): Sizes {
  const { foresees = [], preview, disturbances, inputs } = model;
  // One for each sample in view, and one beyond.
  const length = model.delay + model.horizon + 2;
  const foreseen = {
    PREVIEW: preview,
    FORESEES_DISTURBANCES: foresees.includes("disturbances") && disturbances.length > 0,
    FORESEES_PRICES: foresees.includes("prices") && layout.prices !== undefined,
    FORESEES_LIMITS: foresees.includes("limits"),
  };
  return {
    ...foreseen,
    SCHEDULES: Object.values(foreseen).includes(true),
    SCHEDULE_LENGTH: length,
    REFERENCE_CHANGES: length * references,
    DISTURBANCE_CHANGES: length * disturbances.length,
    PRICE_CHANGES: length * inputs.length,
    BOUND_CHANGES: length * bounds,
  };
}

function thetaSizes({ layout, targets }: CompiledContent): Sizes {
  const conserved = targets?.conserved?.length ?? 0;
  return {
    PARAMETERS: layout.size,
    REFERENCES_AT: layout.references,
    REFERENCE_SLOTS: layout.referenceSlots,
    SLOT_LENGTH: layout.referenceEntries.length,
    FORECASTS: layout.forecast !== undefined,
    FORECAST_AT: layout.forecast ?? 0,
    PRICED: layout.prices !== undefined,
    PRICES: layout.prices?.inputs.length ?? 0,
    PRICES_AT: layout.prices?.at ?? 0,
    PRICE_SLOTS: layout.prices?.slots ?? 0,
    THETA_SPANS: layout.history?.length ?? 0,
    DISTURBANCES_AT: layout.disturbances,
    CONSTANT_AT: layout.constant,
    CONSERVES: conserved > 0,
    CONSERVED: conserved,
    CONSERVED_AT: (targets?.qp.G.columns ?? 0) - conserved,
  };
}

export function controllerSizes(compiled: CompiledContent): Sizes {
  const { model, estimator, targets, rowChannel } = compiled;
  const [states, inputs, outputs] = [model.states.length, model.inputs.length, model.outputs.length];
  const [references, channels] = [states + outputs + inputs, channelsOf(model).length];
  const history = historyLayoutOf(compiled);
  const predicts = estimator !== null || model.delay > 0 || history.length > 0 || model.adjustable === true;
  const outputFollowsState = targets?.outputFollowsState ?? false;
  return {
    STATES: states,
    INPUTS: inputs,
    OUTPUTS: outputs,
    MEASUREMENTS: sensedSignalsOf(model).length,
    DISTURBANCES: model.disturbances.length,
    FED_INPUTS: model.plant.D ? inputs : 0,
    FED_DISTURBANCES: model.plant.F ? model.disturbances.length : 0,
    REFERENCES: references,
    CHANNELS: channels,
    BOUNDS: 2 * channels,
    ROWS: rowChannel.length,
    TARGET_ROWS: targets?.rowChannel.length ?? 0,
    HORIZON: model.horizon,
    DELAY: model.delay,
    REMEMBERED: memoryOf(compiled),
    HISTORY: history.length,
    SPANS: history.spans.length,
    TAPS: history.tapPlaces.length,
    ...estimatorSizes(compiled),
    ...scheduleSizes(compiled, references, 2 * channels),
    ...thetaSizes(compiled),
    DELAYED: model.delay > 0,
    DISTURBED: model.disturbances.length > 0,
    HAS_HISTORY: history.length > 0,
    OFFSET_FREE: targets !== null,
    OUTPUT_FOLLOWS_STATE: outputFollowsState,
    PREDICTS: predicts,
    HAS_DYNAMICS: predicts || outputFollowsState,
  };
}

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
  const { plant, operatingPoint } = model;
  const maps = dynamicsTablesOf(compiled);
  const { spans, length, tapPlaces, thetaPlaces } = historyLayoutOf(compiled);
  const reals = {
    model_resting: [operatingPoint.state, operatingPoint.output, operatingPoint.input],
    resting_disturbance: operatingPoint.disturbance ?? model.disturbances.map(() => 0),
    model_first_input: model.scenario?.initialInput ?? operatingPoint.input,
    model_prices: model.inputs.map(({ price }) => price ?? 0),
    model_A: maps.A,
    model_B: maps.B,
    model_C: maps.C,
    model_D: maps.D,
    model_E: maps.E,
    model_F: maps.F,
    model_drift: plant.drift,
    model_output_offset: plant.outputOffset,
    tap_on_state: maps.tapOnState,
    tap_on_output: maps.tapOnOutput,
    offset_on_state: maps.offsetOnState,
    offset_on_output: model.measures === "output" ? maps.offsetOnOutput : [],
    conserved: targets?.conserved,
  };
  addTables(constants, reals, {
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
  if (!compiled.estimator) return;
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
