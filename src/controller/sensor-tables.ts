import type { CompiledContent, EstimatorTables } from "./compiled.js";
import { ABSURD, MOST_COUNT } from "./constants.js";
import type { ModelDescription, SensedSignal } from "./description.js";

export function sensedSignalsOf(model: ModelDescription): SensedSignal[] {
  return model.measures === "state" ? model.states : model.outputs;
}

/** An entry for each reading. */
export interface SensorTables {
  validMin: number[];
  validMax: number[];
  every: number[];
  /** 0 where a sensor is never taken to be stuck. */
  stuckAfter: number[];
  /** The deviation of its usual surprise, and the least that is put down to noise when its surprises are summed. */
  usual: number[];
  least: number[];
  /** The share of its surprise by which a reading moves its own estimate. */
  ownGain: number[];
}

export function sensorTablesOf(
  { model }: CompiledContent,
  { gain, offsetOnOutput, kalman, doubt }: EstimatorTables,
): SensorTables {
  const signals = sensedSignalsOf(model);
  const ownGainOf = (i: number): number =>
    [...model.plant.C[i], ...offsetOnOutput[i]].reduce((sum, entry, j) => sum + entry * gain[j][i], 0);
  // Format version 1 knows no noise level for a measured state, so nothing surprises it.
  const usual = doubt?.usual ?? signals.map((_, i) => (kalman ? Math.sqrt(kalman.innovationCovariance[i][i]) : ABSURD));
  return {
    validMin: signals.map(({ valid }) => valid?.min ?? -ABSURD),
    validMax: signals.map(({ valid }) => valid?.max ?? ABSURD),
    every: signals.map(({ every }) => Math.min(every ?? 1, MOST_COUNT / 2)),
    stuckAfter: signals.map(({ stuckAfter }) => Math.min(stuckAfter ?? 0, MOST_COUNT)),
    usual,
    least: usual.map((deviation, i) => (doubt ? Math.sqrt(doubt.steadyVariances[i]) : deviation)),
    ownGain: signals.map((_, i) => (kalman ? ownGainOf(i) : 1)),
  };
}
