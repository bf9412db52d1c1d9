import type { CompiledContent, EstimatorTables } from "./compiled.js";
import { ABSURD, MOST_COUNT } from "./constants.js";
import type { Dynamics, ModelDescription, SensedSignal } from "./description.js";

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

/** For each measured state: how far the model must expect it to have moved, and how fast to move, for it to be frozen. */
export interface FrozenTables {
  leastMove: number[];
  leastRate: number[];
}

/** A frozen state should have moved by this share of what the inputs can move it in this many horizons. */
const OF_RANGE = 0.05;
const HORIZONS = 10;

const times = (a: number[][], b: number[][]): number[][] =>
  a.map((row) => b[0].map((_, j) => row.reduce((sum, entry, k) => sum + entry * b[k][j], 0)));

/** The step response's largest size, of those at samples 1, 2, 4 and so on. */
function peakSteps({ A, B, taps = [] }: Dynamics, samples: number): number[][] {
  let [power, response] = [A, B.map((row) => [...row])];
  for (const { signal, index, state } of taps) {
    if (signal === "input") state.forEach((entry, i) => (response[i][index] += entry));
  }
  let peak = response.map((row) => row.map(Math.abs));
  for (let k = 1; k < samples; k *= 2) {
    response = times(power, response).map((row, i) => row.map((entry, j) => entry + response[i][j]));
    peak = peak.map((row, i) => row.map((size, j) => Math.max(size, Math.abs(response[i][j]))));
    power = times(power, power);
  }
  return peak;
}

export function spanOf(range?: { min: number | null; max: number | null }): number {
  return (range?.max ?? Infinity) - (range?.min ?? -Infinity) || Infinity;
}

export function frozenTablesOf({ plant, states, inputs, horizon }: ModelDescription): FrozenTables {
  const leastMove = peakSteps(plant, HORIZONS * horizon).map((row, i) => {
    const reach = row.reduce((sum, size, j) => (size === 0 ? sum : sum + size * spanOf(inputs[j])), 0);
    return Math.min(OF_RANGE * Math.min(reach || Infinity, spanOf(states[i])), ABSURD);
  });
  // A quantised reading at rest is a little off the model's rest, and must not be expected to go far for that.
  const leastRate = leastMove.map((move, i) => move * Math.max(Math.abs(1 - plant.A[i][i]), 1 / (HORIZONS * horizon)));
  return { leastMove, leastRate };
}
