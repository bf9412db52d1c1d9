import type { Reals } from "./machine.js";
import type { f64, i32 } from "./numbers.js";

/** The optimum with no limits, which is linear in θ: its rows v₀ = Gθ, and its answer Uθ. */
export abstract class Optimum {
  /** v₀ = Gθ. Entries past the last row must stay zero. */
  abstract formRows(theta: Reals, v0: Reals): void;

  /** The size of the terms that made up a row in the last `formRows`, and so of its rounding error. */
  abstract magnitude(theta: Reals, row: i32): f64;

  /** The last `formRows` led to an answer. Keeps what `formAnswer` needs, since a later solve may fail. */
  abstract keep(theta: Reals): void;

  /** At least the first `length` entries of Uθ, for the θ that was kept. */
  abstract formAnswer(length: i32, answer: Reals): void;
}
