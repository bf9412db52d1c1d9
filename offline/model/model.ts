import type { ModelDescription } from "../../src/controller/description.js";

/** A full, symmetric, positive semidefinite matrix. */
export type Weight = number[][];

/** A model file after validation: discrete in time, with every default filled in and every shape checked. */
export interface Model {
  description: ModelDescription;
  weights: { state: Weight; output: Weight; input: Weight; move: Weight; terminal: "stage" | "lqr" | Weight };
  /** The number of free inputs in the plan, from 1 to the horizon. */
  controlHorizon: number;
  /** With `blocks`, the steps at which the inputs may move, from 0 up. Otherwise they are the first `controlHorizon`. */
  moves?: number[];
  /** Covariances per sample. `disturbanceNoise` scales how fast an offset is learnt; `null` lets `compile` choose. */
  estimator: { processNoise: Weight; measurementNoise: Weight; disturbanceNoise: number | null } | null;
  /** Indices of the outputs to hold without offset; `true` holds those that the weights track. */
  offsetFree: boolean | number[];
  /** The file leaves `offsetFree` out, and its plant turns it on. */
  isOffsetFreeByDefault?: true;
  /** With `adjustable`, a plant of matrices before it was sampled. */
  written?: UnsampledPlant;
}

export interface UnsampledPlant extends Record<"A" | "B" | "C" | "E", number[][]> {
  /** The sample time in the plant's own unit, or null if the plant is discrete. */
  period: number | null;
  offset: number[];
  /** For each input, in samples. */
  deadTimes: { whole: number; fraction: number }[];
  /** `operatingPoint.output` was given. */
  fixesOutput: boolean;
}
