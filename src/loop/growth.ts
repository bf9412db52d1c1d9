/** Two stretches of this many doublings are compared. */
const DOUBLINGS = 6;
const STEADY = 1.5;

/**
 * Spots exponential growth from the past alone, since a live run cannot be extended to see how it ends. A state that
 * runs away doubles its distance from the start at a steady pace; in a manoeuvre, each doubling takes longer.
 */
export class GrowthWatch {
  private readonly start: number[];
  /** The step of each recent doubling. */
  private readonly doubledAt: number[] = [];
  private threshold = Number.MIN_VALUE;
  private step = 0;

  constructor(start: ArrayLike<number>) {
    this.start = Array.from(start);
  }

  add(state: ArrayLike<number>): void {
    this.step++;
    const distance = this.start.reduce((most, from, i) => Math.max(most, Math.abs(state[i] - from)), 0);
    for (; distance > this.threshold; this.threshold *= 2) {
      if (this.doubledAt.push(this.step) > 2 * DOUBLINGS + 1) this.doubledAt.shift();
    }
  }

  get isExponential(): boolean {
    const [first, middle, last] = [0, DOUBLINGS, 2 * DOUBLINGS].map((i) => this.doubledAt[i]);
    const [earlier, later] = [middle - first, last - middle];
    const isSteady = earlier > 1 && later <= STEADY * earlier && earlier <= STEADY * later;
    return isSteady && this.step - last <= (2 * later) / DOUBLINGS;
  }
}
