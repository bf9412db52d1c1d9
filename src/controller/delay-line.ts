import type { CompiledContent } from "./compiled.js";
import { ModelStep } from "./linear.js";

/** The commands that are on their way to the plant. */
export class DelayLine {
  private readonly pending: Float64Array[];
  private oldest = 0;
  private readonly model: ModelStep;

  constructor(compiled: CompiledContent) {
    const { delay, inputs } = compiled.model;
    this.pending = Array.from({ length: delay }, () => new Float64Array(inputs.length));
    this.model = new ModelStep(compiled);
  }

  reset(input: Float64Array): void {
    for (const command of this.pending) command.set(input);
  }

  /** Advances the state at the head of `x` to the sample at which the next command will arrive. */
  predictAcross(x: Float64Array, d: Float64Array, offsets: Float64Array): void {
    const pending = this.pending;
    for (let k = 0; k < pending.length; k++)
      this.model.advance(x, pending[(this.oldest + k) % pending.length], d, offsets);
  }

  /** Sends a command, and gives the one that reaches the plant now. */
  exchange(command: Float64Array, arriving: Float64Array): void {
    arriving.set(this.pending[this.oldest]);
    this.pending[this.oldest].set(command);
    this.oldest = (this.oldest + 1) % this.pending.length;
  }
}
