import type { Tap } from "../controller/description.js";

/** The past inputs and disturbances that a simulated plant has yet to feel. */
export class DeadTimes {
  /** A ring of whole samples. */
  private readonly past: Record<Tap["signal"], Float64Array>[];
  private now = 0;

  /** The two signals have had these values for ever. */
  constructor(
    private readonly taps: readonly Tap[],
    input: Float64Array,
    disturbance: Float64Array,
  ) {
    const length = taps.reduce((longest, { lag }) => Math.max(longest, lag), 0);
    this.past = Array.from({ length }, () => ({ input: input.slice(), disturbance: disturbance.slice() }));
  }

  addTo(target: Float64Array, part: "state" | "output"): void {
    const { past } = this;
    for (const tap of this.taps) {
      const value = past[(this.now + past.length - tap.lag) % past.length][tap.signal][tap.index];
      for (let i = 0; i < target.length; i++) target[i] += tap[part][i] * value;
    }
  }

  /** Ends a sample in which the signals had these values. */
  push(input: Float64Array, disturbance: Float64Array): void {
    if (this.past.length === 0) return;
    this.past[this.now].input.set(input);
    this.past[this.now].disturbance.set(disturbance);
    this.now = (this.now + 1) % this.past.length;
  }
}
