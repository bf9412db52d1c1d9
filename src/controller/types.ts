/**
 * - `solved`: the input passed the optimality conditions.
 * - `infeasible`: the hard limits cannot all be met; the input breaks them least.
 * - `iteration-limit`, `time-limit`: the solver ran out; the input is its latest iterate.
 * - `bad-measurement`: a reading was not finite. The input is the next of the last good plan or, with an estimator,
 *   the optimum from the predicted state.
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

/** One object, overwritten by each step. */
export interface StepResult {
  /** The input to apply: always finite, and within its limits. */
  readonly u: Float64Array;
  readonly status: Status;
  /** ADMM iterations; 0 when the warm start was already the answer. */
  readonly iterations: number;
  /** Active-set steps of the polish. */
  readonly polishSteps: number;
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
  /** The estimator's first guess. Default: the plant is taken to be at rest at its first reading. */
  state?: ArrayLike<number>;
}
