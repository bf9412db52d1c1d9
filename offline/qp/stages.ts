import type { Matrix } from "ml-matrix";

/** What a limit row belongs to. */
export interface RowLabel {
  /** Rows of one channel share their limits. */
  channel: number;
  /** Whether a hard limit on it gives way when the limits cannot all be met. */
  givesWay: boolean;
  /** How many steps after its stage it binds. Default: 0. */
  lead?: number;
}

/**
 * One stage of a problem. Each matrix acts on [z; u; p]: the stage's state, its variables, and some entries of θ.
 * Stages that are alike share their matrices.
 */
export interface Stage {
  variables: number;
  /** The entries of θ that make up p. Default: all of them. */
  parameters?: number[];
  /** The next stage's z or, where the problem has a `slide`, its leading entries. */
  next: Matrix;
  /** The stage costs half the squared norm of these residuals. */
  cost: Matrix;
  /** It also costs each amount times its price, which depends on p alone. */
  priced?: { amount: Matrix; price: Matrix };
  rows: Matrix;
  labels: RowLabel[];
  answer: Matrix;
  /** Where its entries go in the whole answer. Default: after those of the stage before. */
  answerAt?: number[];
}

/** A least-squares problem in stages, with limited rows. A problem with no dynamics is one stage with no states. */
export interface StagedProblem {
  states: number;
  parameters: number;
  /** z(0) = start·θ, where each row picks one entry or none. */
  start: Matrix;
  stages: Stage[];
  /** z ends in a shift register this wide: z⁺[i] = z[i − slide] for each entry that `next` leaves out. */
  slide?: number;
  /** How much of the answer every solve forms. Default: the first stage's. */
  headLength?: number;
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
