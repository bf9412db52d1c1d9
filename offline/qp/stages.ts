import type { Matrix } from "ml-matrix";

/** What a limit row belongs to. */
export interface RowLabel {
  /** Rows of one channel share their limits. */
  channel: number;
  /** Whether a hard limit on it gives way when the limits cannot all be met. */
  givesWay: boolean;
}

/** One stage of a problem. Each matrix acts on [z; u; θ]: the stage's state, its variables, and the parameters. */
export interface Stage {
  variables: number;
  next: Matrix;
  /** The stage costs half the squared norm of these residuals. */
  cost: Matrix;
  rows: Matrix;
  labels: RowLabel[];
  answer: Matrix;
}

/** A least-squares problem in stages, with limited rows. A problem with no dynamics is one stage with no states. */
export interface StagedProblem {
  states: number;
  parameters: number;
  /** z(0) = start·θ. */
  start: Matrix;
  stages: Stage[];
}

/** The cost does not depend on some combination of a stage's variables. */
export class UndeterminedError extends Error {
  constructor(
    readonly stage: number,
    readonly variable: number,
  ) {
    super(`the cost leaves variable ${variable} of stage ${stage} undetermined`);
  }
}
