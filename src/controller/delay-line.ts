import type { ModelDescription } from "./description.js";
import { copy } from "./linear.js";
import type { Keeper } from "./saved.js";

/** The commands that are on their way to the plant. */
export class DelayLine {
  /** Oldest first. */
  readonly pending: Float64Array[];
  private readonly values: Float64Array;

  constructor({ delay, inputs: { length } }: ModelDescription) {
    this.values = new Float64Array(delay * length);
    this.pending = Array.from({ length: delay }, (_, k) => this.values.subarray(k * length, (k + 1) * length));
  }

  reset(input: Float64Array): void {
    for (const command of this.pending) command.set(input);
  }

  /** Sends a command, and gives the one that reaches the plant now. */
  exchange(command: Float64Array, arriving: Float64Array): void {
    const { pending } = this;
    copy(arriving, pending.length > 0 ? pending[0] : command);
    for (let k = 0; k < pending.length; k++) copy(pending[k], k + 1 < pending.length ? pending[k + 1] : command);
  }

  keep(keeper: Keeper): void {
    keeper.arrays({ pending: this.values });
  }
}
