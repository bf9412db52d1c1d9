// The estimator's noise levels: as written, or else from the sizes of its signals.
import { Matrix } from "ml-matrix";
import type { Dynamics, ModelDescription, Tap } from "../../src/controller/description.js";
import { spectralRadius } from "../design/poles.js";
import { allTaps } from "../plant/taps.js";
import type { Model, Weight } from "./model.js";
import type { AnyModelFile } from "./schema.js";
import { diagonalMatrix, type Dimensions } from "./shapes.js";
import { toPositiveDefinite, toWeight } from "./weights.js";

/** The default standard deviations, as shares of an output's span and of an input's. */
const READING_NOISE = 0.01;
/** With less, a plant whose gain is a fifth off is blamed on its sensor; with more, a wrong dead time rings. */
const LOAD_NOISE = 0.05;

export function buildEstimator(file: AnyModelFile, model: ModelDescription, sizes: Dimensions): Model["estimator"] {
  if (model.measures === "state") return null;
  const { processNoise, measurementNoise, disturbanceNoise = null } = file.estimator ?? {};
  let known: ReturnType<typeof spansOf> | undefined;
  const usual = (signal: Tap["signal"] | "output", share: number): Weight =>
    diagonalMatrix((known ??= spansOf(model))[signal].map((span) => (share * span) ** 2));
  const given =
    processNoise !== undefined &&
    toWeight("estimator.processNoise", processNoise, model.hidesStates ? sizes.inputs : sizes.states);
  const loads = (input: Weight): Weight =>
    throughTaps(model.plant, { input, disturbance: usual("disturbance", LOAD_NOISE) });
  return {
    processNoise: given && !model.hidesStates ? given : loads(given || usual("input", LOAD_NOISE)),
    measurementNoise:
      measurementNoise === undefined
        ? usual("output", READING_NOISE)
        : toPositiveDefinite("estimator.measurementNoise", measurementNoise, sizes.outputs),
    disturbanceNoise,
  };
}

/** The variance on each input where `processNoise` is left out. */
export function usualLoadNoise(model: ModelDescription): number[] {
  return spansOf(model).input.map((span) => (LOAD_NOISE * span) ** 2);
}

/** Noise on the signals, as it reaches the states in one sample. */
function throughTaps(plant: Dynamics, covariances: Record<Tap["signal"], Weight>): Weight {
  const noise = plant.A.map((row) => row.map(() => 0));
  const byLag = new Map<string, (Tap & { used: number[] })[]>();
  for (const tap of allTaps(plant)) {
    const used = [...tap.state.keys()].filter((i) => tap.state[i] !== 0);
    byLag.set(`${tap.signal} ${tap.lag}`, [...(byLag.get(`${tap.signal} ${tap.lag}`) ?? []), { ...tap, used }]);
  }
  for (const taps of byLag.values()) {
    for (const [a, b] of taps.flatMap((first) => taps.map((second) => [first, second]))) {
      const covariance = covariances[a.signal][a.index][b.index];
      for (const i of a.used) for (const j of b.used) noise[i][j] += covariance * (a.state[i] * b.state[j]);
    }
  }
  return noise.map((row, i) => row.map((value, j) => (value + noise[j][i]) / 2));
}

/**
 * How far each signal may be expected to range. An input's span is that of its limits, and an output's is the most that
 * one input's span moves it within the horizon, or that of its own limits if less.
 */
function spansOf({ plant, inputs, outputs, horizon }: ModelDescription): Record<Tap["signal"] | "output", number[]> {
  const rangeOf = ({ min, max }: { min: number | null; max: number | null }): number =>
    (max ?? Infinity) - (min ?? -Infinity) || Infinity;
  // An unstable plant is never left to grow more than tenfold.
  const growth = spectralRadius(new Matrix(plant.A));
  const samples = growth > 1 ? Math.min(horizon, Math.ceil(Math.LN10 / Math.log(growth))) : horizon;
  const gains = (signal: Tap["signal"], count: number): number[][] =>
    Array.from({ length: count }, (_, index) => peakResponse(plant, signal, index, samples));
  const [byInput, byDisturbance] = [gains("input", inputs.length), gains("disturbance", plant.E[0].length)];
  const finiteOr = (value: number, otherwise: number): number => (value > 0 && value < Infinity ? value : otherwise);
  const reach = (spans: number[]): number[] =>
    outputs.map((signal, i) => {
      const moved = Math.max(...byInput.map((gain, j) => finiteOr(gain[i] * spans[j], 0)));
      return Math.min(moved || Infinity, rangeOf(signal));
    });
  /** The size at which a signal moves some output by that output's span. */
  const telling = (gain: number[], spans: number[]): number =>
    finiteOr(Math.min(...spans.map((span, i) => span / gain[i])), 1);
  const limited = reach(inputs.map(rangeOf));
  const input = inputs.map((signal, j) => finiteOr(rangeOf(signal), telling(byInput[j], limited)));
  const output = reach(input).map((span) => finiteOr(span, 1));
  // An input that can move an output far past that output's limits will not use its whole range.
  const used = input.map((span, j) => Math.min(span, telling(byInput[j], output)));
  return { input: used, output, disturbance: byDisturbance.map((gain) => telling(gain, output)) };
}

/** Each output's largest answer to a unit step, within the horizon after its dead time. */
function peakResponse(plant: Dynamics, signal: Tap["signal"], index: number, horizon: number): number[] {
  const sparse = (rows: number[][]): [number, number][][] => rows.map((row) => [...row.entries()].filter(([, a]) => a));
  const [A, C] = [sparse(plant.A), sparse(plant.C)];
  const taps = allTaps(plant).filter((tap) => tap.signal === signal && tap.index === index);
  const [onState, onOutput] = [A.map(() => 0), C.map(() => 0)];
  const peaks = C.map(() => 0);
  let state = A.map(() => 0);
  const apply = (rows: typeof A, base: number[]): number[] =>
    rows.map((row, i) => row.reduce((sum, [j, a]) => sum + a * state[j], base[i]));
  for (let k = 0, due = 0; k <= taps.at(-1)!.lag + horizon; k++) {
    for (; taps[due]?.lag === k; due++) {
      taps[due].state.forEach((gain, i) => (onState[i] += gain));
      taps[due].output.forEach((gain, i) => (onOutput[i] += gain));
    }
    apply(C, onOutput).forEach((value, i) => (peaks[i] = Math.max(peaks[i], Math.abs(value))));
    state = apply(A, onState);
  }
  return peaks;
}
