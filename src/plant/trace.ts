import type { ModelDescription } from "../controller/description.js";

/** One sample of a run. The optional parts are there when the run could know them. */
export interface TraceRow {
  step: number;
  /** Seconds since step 0. */
  time: number;
  /** The true state and output. */
  state?: number[];
  output?: number[];
  /** What the controller was given: the state, or the outputs when it has an estimator. */
  measurement?: number[];
  estimate?: number[];
  disturbance?: number[];
  /** The command computed at this step. */
  input: number[];
  reference: { state: number[]; output: number[]; input: number[] };
  /** The limits in force, in the order of `channelsOf`, where they may differ from the model's. Rows may share them. */
  limits?: { min: readonly number[]; max: readonly number[] };
  /** A price for each input, where the model has prices. */
  prices?: number[];
  /** What the controller said of its sensors, when anything was amiss. */
  sensorFaults?: readonly { sensor: string; fault: string }[];
  /** The readings could not vouch for the estimate, so the input went to its safe value. */
  lost?: boolean;
  status: string;
  iterations: number;
  solveMicroseconds: number;
}

export interface Trace {
  model: ModelDescription;
  rows: TraceRow[];
}
