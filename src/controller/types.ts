/**
 * - `solved`: the input passed the optimality conditions.
 * - `infeasible`: the hard limits cannot all be met; the input breaks them least.
 * - `iteration-limit`, `time-limit`: the solver ran out; the input is its latest iterate.
 * - `bad-measurement`: a reading that was due is missing, invalid or stuck. The input is the next of the last good plan
 *   or, with an estimator, the optimum from the other readings and the prediction.
 * - `inaccurate`: rounding error kept the answer from passing the optimality conditions.
 *
 * A status's place in this list is its code in the solver, on the wire and in generated C.
 */
export const STATUSES = [
  "solved",
  "infeasible",
  "iteration-limit",
  "time-limit",
  "bad-measurement",
  "inaccurate",
] as const;

export type Status = (typeof STATUSES)[number];

/**
 * - `missing`: a reading was due, and was not a finite number.
 * - `invalid`: it was outside `valid`, or absurdly large.
 * - `stuck`: it stood still for `stuckAfter` samples while the model expected it to move.
 * - `disagrees`: its readings keep differing from the model's. They are still used.
 *
 * A fault's code in generated C is its place in this list, from 1.
 */
export const SENSOR_FAULTS = ["missing", "invalid", "stuck", "disagrees"] as const;

export interface SensorFault {
  /** The name of the measured state or output, and its place in the measurement. */
  readonly sensor: string;
  readonly index: number;
  readonly fault: (typeof SENSOR_FAULTS)[number];
}

/** One object, overwritten by each step. */
export interface StepResult {
  /** The input to apply: always finite, and within its limits. */
  readonly u: Float64Array;
  readonly status: Status;
  /** ADMM iterations; 0 when ADMM was not needed. */
  readonly iterations: number;
  /** Active-set steps of the polish. */
  readonly polishSteps: number;
  /** Empty while every sensor is well. The list is reused. */
  readonly sensorFaults: readonly SensorFault[];
  /** The readings can no longer vouch for the state, so `u` is on its way to the safe input. */
  readonly lost: boolean;
}

/** A row for each step from 0 to the horizon. Step 0 is the sample at which the last command reaches the plant. */
export interface Prediction {
  readonly states: Float64Array;
  readonly outputs: Float64Array;
}

export interface ControllerOptions {
  /** `false` runs the paper's ADMM alone, to `tolerance`. Default `true`. */
  polish?: boolean;
  /** `false` starts every sample from nothing. Default `true`. */
  warmStart?: boolean;
  /** Where ADMM stops without the polish, as a share of the inputs' range. */
  tolerance?: number;
  /** The most ADMM iterations and polish steps, together, in one sample. */
  maxIterations?: number;
  /** Seconds a sample may take. Results then depend on the clock, so there is none by default. */
  timeLimit?: number;
  /** Default: `simd` where the engine has WebAssembly SIMD, otherwise `plain`. */
  kernel?: "simd" | "plain";
  /** Default: `console.warn`. */
  onWarning?: (message: string) => void;
}

/** A part that is left out stays as it is. */
export interface Reference {
  state?: ArrayLike<number>;
  output?: ArrayLike<number>;
  input?: ArrayLike<number>;
}

/** A reference that takes effect `step` samples after the next one; 0 is the next. */
export interface ScheduledReference extends Reference {
  step: number;
}

/** Disturbances or prices that take effect `step` samples after the next one; 0 is the next. */
export interface ScheduledValue {
  step: number;
  value: ArrayLike<number>;
}

/** `null` removes a limit, and one that is left out stays as it is. */
export interface LimitChange {
  min?: number | null;
  max?: number | null;
}

export interface InputLimitChange extends LimitChange {
  minMove?: number | null;
  maxMove?: number | null;
}

/** Changes by name, or as a list in the model's order. */
export type ByName<Change> = Record<string, Change> | readonly (Change & { name?: string })[];

export interface Limits {
  inputs?: ByName<InputLimitChange>;
  states?: ByName<LimitChange>;
  outputs?: ByName<LimitChange>;
  constraints?: ByName<LimitChange>;
}

/** Limits that bind the inputs, states and outputs from `step` samples after the next one; 0 is the next. */
export interface ScheduledLimits extends Limits {
  step: number;
}

/** By name or in the model's order: a value to hold an input at, or `null` to give it back to the controller. */
export type Manual = Record<string, number | null | undefined> | readonly (number | null | undefined)[];

/** What a device does while no command comes. After both, it jumps to the model's safe input. */
export interface Playout {
  /** The steps of a plan that it was sent, counting the command's own. */
  planSteps: number;
  /** The samples for which it then holds the last of them. */
  heldSamples: number;
}

/** Where a run begins. */
export interface Start {
  /** The input that the plant already has. Default: the scenario's initial input, or the operating point's. */
  input?: ArrayLike<number>;
  /**
   * The estimator's first guess. Default: the plant is taken to be at rest at its first reading. If `input` is given
   * too, and some load would hold the plant at rest in this state, `offsetFree` starts from that load.
   */
  state?: ArrayLike<number>;
}
