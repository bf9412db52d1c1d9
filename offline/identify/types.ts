// What `identify` takes and gives. Times are in seconds, and values in the data's units.
import type { AnyModelFile } from "../model/parse.js";

export const STRUCTURES = ["auto", "transfer", "first-order", "second-order", "integrating", "state-space"] as const;

/** A column's name, or its number from 1. */
export type ColumnKey = string | number;

export interface IdentifyOptions {
  /** These three may be left out for a recording of `excite` or a log. */
  inputs?: ColumnKey[];
  outputs?: ColumnKey[];
  disturbances?: ColumnKey[];
  /** Default: a column that is named as a time, or holds clock times. */
  time?: ColumnKey;
  /** The time column's unit, such as `ms` or `min`, where the header does not give it. */
  timeUnit?: string;
  /** Between rows, where there is no time column. With one, the rows are put on this grid. */
  sampleTime?: number;
  /** Ranges of rows to use, counted from 1, with both ends. */
  rows?: [first: number, last: number][];
  /** Each input's value before the first row, where the plant was at rest. */
  before?: number[];
  structure?: (typeof STRUCTURES)[number];
  /** The number of states of a state-space model. */
  order?: number;
  /** Fixes each input's dead time. */
  deadTime?: number[];
  /** The controller's sample time, a whole multiple of the data's. */
  period?: number;
  /** The model's name. */
  name?: string;
  onProgress?(message: string): void;
}

export interface Signal {
  name: string;
  unit: string;
}

/** A value with its 95% interval. */
export interface Estimate {
  value: number;
  low: number;
  high: number;
}

/** Lags, slowest first. With `damping` there is one time constant τ, of τ²s² + 2ζτs + 1. */
export interface Lags {
  timeConstants: Estimate[];
  damping?: Estimate;
}

export interface PathEstimate extends Lags {
  from: string;
  to: string;
  /** The gain is then the output's rise in a second. */
  integrates: boolean;
  gain: Estimate;
  deadTime: Estimate;
  /** T in a factor 1 + Ts. Below zero, the output first goes the wrong way. */
  lead?: Estimate;
  /** The response to a unit step. */
  step: { time: number[]; value: number[] };
}

export interface OutputFit extends Signal {
  /** Running free: 100 × (1 − |y − ŷ| / |y − mean y|), over all rows. */
  fit: number;
  /** The same on the last quarter of the rows, by a fit to the rest. Null where too little happens to spare them. */
  heldOutFit: number | null;
  /** The standard deviation of the residual, and of its part that no filter can foresee. */
  residual: number;
  noise: number;
}

/** Rows with no break in them, as they were fitted. NaN is a missing reading. */
export interface FittedRun {
  /** The inputs, then the disturbances. */
  drives: Float64Array[];
  outputs: Float64Array[];
  predicted: Float64Array[];
}

export interface Identification {
  /** Ready for `compile`. */
  model: AnyModelFile;
  /** The same, with comments. */
  yaml: string;
  structure: "transfer" | "state-space";
  /** Of the data. */
  sampleTime: number;
  inputs: Signal[];
  disturbances: Signal[];
  outputs: OutputFit[];
  /** A pair with no effect above the noise has none. */
  paths: PathEstimate[];
  /** A state-space model's paths share these, and have no lags of their own. */
  modes: Lags[];
  /** Why the model may be wrong, each with its mend. */
  warnings: string[];
  /** What was made of the data's faults. */
  notes: string[];
  runs: FittedRun[];
}

/** All but the model. */
export type Findings = Omit<Identification, "model" | "yaml">;
