// The model's tables, with c/controller.c.
import { channelsOf, type Channel } from "../../src/controller/channels.js";
import type { CompiledContent } from "../../src/controller/compiled.js";
import { Constants, type Source } from "./constants.js";
import type { Precision, Sizes } from "./target.js";

export function controllerSizes({ model, layout, estimator, targets }: CompiledContent): Sizes {
  const [states, inputs, outputs] = [model.states.length, model.inputs.length, model.outputs.length];
  const predicts = estimator !== null || model.delay > 0;
  const outputFollowsState = targets?.outputFollowsState ?? false;
  return {
    STATES: states,
    INPUTS: inputs,
    OUTPUTS: outputs,
    MEASUREMENTS: model.measures === "state" ? states : outputs,
    DISTURBANCES: model.disturbances.length,
    OFFSETS: estimator ? estimator.gain.length - states : 0,
    REFERENCES: states + outputs + inputs,
    CHANNELS: channelsOf(model).length,
    HORIZON: model.horizon,
    DELAY: model.delay,
    // One for each sample in view, and one beyond.
    SCHEDULE_LENGTH: model.delay + model.horizon + 2,
    PARAMETERS: layout.size,
    REFERENCES_AT: layout.references,
    SLOT_LENGTH: layout.referenceEntries.length,
    DISTURBANCES_AT: layout.disturbances,
    CONSTANT_AT: layout.constant,
    PREVIEW: model.preview,
    DELAYED: model.delay > 0,
    DISTURBED: model.disturbances.length > 0,
    ESTIMATES: estimator !== null,
    KALMAN: Boolean(estimator?.kalman),
    OFFSET_FREE: targets !== null,
    OUTPUT_FOLLOWS_STATE: outputFollowsState,
    PREDICTS: predicts,
    MULTIPLIES: predicts || outputFollowsState,
  };
}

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

function addLimits(constants: Constants, { model, rowChannel }: CompiledContent, precision: Precision): void {
  const limits = channelsOf(model).map((channel) => limitsIn(channel, precision));
  const firstChannel = [0];
  for (const { length } of [model.inputs, model.inputs, model.states, model.outputs, model.constraints]) {
    firstChannel.push(firstChannel[firstChannel.length - 1] + length);
  }
  const tables = {
    model_min: limits.map(([min]) => min),
    model_max: limits.map(([, max]) => max),
    model_safe: model.inputs.map(({ safe }) => safe),
  };
  for (const [name, values] of Object.entries(tables)) constants.reals(name, values);
  const firstRows = [...model.inputs, ...model.inputs].map((_, channel) => rowChannel.indexOf(channel));
  constants.integers("first_channel", firstChannel);
  constants.integers("first_row", firstRows);
}

export function controllerSource(compiled: CompiledContent, precision: Precision): Source {
  const { model, layout, estimator } = compiled;
  const { plant, operatingPoint } = model;
  const constants = new Constants(precision, controllerSizes(compiled));
  addLimits(constants, compiled, precision);
  constants.integers("slot_entries", layout.referenceEntries);
  const matrices = {
    model_resting: [operatingPoint.state, operatingPoint.output, operatingPoint.input],
    model_first_input: [model.scenario?.initialInput ?? operatingPoint.input],
    model_A: plant.A,
    model_B: plant.B,
    model_C: plant.C,
    model_E: plant.E,
    model_drift: [plant.drift],
    model_output_offset: [plant.outputOffset],
    offset_on_state: estimator?.offsetOnState,
    sensors: plant.C.map((row, i) => [...row, ...(estimator?.offsetOnOutput[i] ?? [])]),
    filter_gain: estimator?.gain,
    cross_covariance: estimator?.kalman?.crossCovariance,
    innovation_covariance: estimator?.kalman?.innovationCovariance,
    estimator_start: estimator?.kalman?.start,
  };
  for (const [name, rows] of Object.entries(matrices)) constants.reals(name, rows?.flat() ?? []);
  return constants.writeInto("controller.c");
}
