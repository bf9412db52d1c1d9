// The sizes and switches that c/controller.c and its header are written in.
import { channelsOf } from "../../src/controller/channels.js";
import type { CompiledContent } from "../../src/controller/compiled.js";
import { dynamicsTablesOf } from "../../src/controller/dynamics.js";
import { historyLayoutOf } from "../../src/controller/history.js";
import { sensedSignalsOf } from "../../src/controller/sensor-tables.js";
import { memoryOf } from "../../src/controller/stepper.js";
import type { Sizes } from "./target.js";

function estimatorSizes({ model, estimator }: CompiledContent): Sizes {
  const offsets = estimator ? estimator.gain.length - model.states.length : 0;
  const [kalman, doubts] = [Boolean(estimator?.kalman), Boolean(estimator?.doubt)];
  return {
    ESTIMATES: estimator !== null,
    OFFSETS: offsets,
    ESTIMATED: model.states.length + offsets,
    KALMAN: kalman,
    DOUBTS: doubts,
    WEIGHS_SUBSETS: kalman && !doubts,
    TAKES_OVER: kalman && doubts && offsets > 0,
    SCEPTICAL: sensedSignalsOf(model).some(({ stuckAfter }) => stuckAfter !== undefined),
  };
}

function plantSizes(compiled: CompiledContent): Sizes {
  const { model, estimator, targets } = compiled;
  const { step, sensors } = dynamicsTablesOf(compiled);
  const { rows = [], tapColumns = [], forcings = 0 } = targets?.recipe ?? {};
  return {
    ROW_STRIDE: step[0].length,
    ADJUSTABLE: model.adjustable === true,
    RETUNES: model.adjustable === true && Boolean(estimator?.kalman),
    ACTED_LENGTH: step.length * step[0].length,
    KEEPS_REFERENCES: targets?.recipe?.keepsReferences === true,
    STEADY_ROWS: rows.length,
    STEADY_TAPS: tapColumns.length,
    STEADY_WORK: (step.length + sensors.length) * (2 * step.length + model.inputs.length + forcings),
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
    ...plantSizes(compiled),
    REFERENCES: references,
    CHANNELS: channels,
    BOUNDS: 2 * channels,
    ROWS: rowChannel.length,
    MISSES: Math.max(0, (targets?.qp.U.rows ?? 0) - references - states - outputs) / 2,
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
    CAN_FOLLOW_STATE: outputFollowsState || targets?.recipe !== undefined,
    PREDICTS: predicts,
    FORMS_OUTPUTS: predicts || outputFollowsState,
  };
}
