// What the checks, the tuning and the model file need of a fit, whichever kind it is.
import type { AnyModelFile } from "../model/parse.js";
import type { DataRecord } from "./data/record.js";
import type { Estimate, Lags, PathEstimate } from "./types.js";

/** In the record's scaled units, with time in samples. */
export interface Response {
  /** In the end; for an integrator, the rise in a sample. */
  gain: number;
  integrates: boolean;
  deadTime: number;
  /** The longest time constant. */
  slowest: number;
  /** After a unit step at time 0. */
  at(time: number): number;
}

export interface FittedPlant {
  structure: "transfer" | "state-space";
  record: DataRecord;
  /** By output and drive; null where there is no effect. */
  responses: (Response | null)[][];
  /** By output and stretch. */
  residuals: Float64Array[][];
  atRest: boolean;
  /** For each output, were the drives held at a stretch's `rest`: where it settles, and its rise in a sample. */
  resting(stretch: number): { level: number; drift: number }[];
  /** In the data's units. */
  estimates(sampleTime: number): {
    paths: (Omit<PathEstimate, "from" | "to" | "step"> | null)[][];
    modes: Lags[];
  };
  /** The model file's `plant`, for a controller that acts on every `stride`-th row. */
  written(sampleTime: number, stride: number, inputs: number): AnyModelFile["plant"];
}

/** Standard deviations in a 95% interval, either way. */
export const REACH = 1.96;

export function around(value: number, deviation: number, scale = 1): Estimate {
  return { value: scale * value, low: scale * (value - REACH * deviation), high: scale * (value + REACH * deviation) };
}

/** Data units of an output for each of a drive, in one scaled unit. */
export function unitOf({ outputs, drives }: DataRecord, output: number, drive: number): number {
  return outputs[output].size / drives[drive].size;
}
