// Tells a loop that is running away from one that is merely travelling far. Only ratios are used, so units do not matter.

/** A state this many times larger than where it started is lost beyond doubt. */
const RUNAWAY = 1e17;
/** Growth, from a run's first quarter to its end, that raises the question. */
const SUSPICIOUS_GROWTH = 1000;
/** Doubling in this many quarters in a row is exponential growth: a ramp or a long manoeuvre slows down sooner. */
const CONFIRMING_QUARTERS = 8;
const SHORTEST_QUARTER = 10;

export class DivergenceWatch {
  private readonly start: number[];
  private readonly bound: number;
  /** Each state's greatest distance from its start, so far and in the first quarter. */
  private readonly reach: number[];
  private earlyReach: number[];
  private seen = 0;

  constructor(
    start: ArrayLike<number>,
    private readonly steps: number,
  ) {
    this.start = Array.from(start);
    this.bound = Math.min(RUNAWAY * Math.max(1, ...this.start.map(Math.abs)), Number.MAX_VALUE);
    this.reach = this.start.map(() => 0);
    this.earlyReach = [...this.reach];
  }

  /** Takes the state of the next sample, and says whether it has run away. */
  hasRunAway(state: ArrayLike<number>): boolean {
    for (let i = 0; i < state.length; i++) {
      if (!(Math.abs(state[i]) <= this.bound)) return true;
      this.reach[i] = Math.max(this.reach[i], Math.abs(state[i] - this.start[i]));
    }
    if (this.seen++ === Math.floor(this.steps / 4)) this.earlyReach = [...this.reach];
    return false;
  }

  /** At the end of a run that grew suspiciously, settles the question by asking `nextState` for further samples. */
  keepsGrowing(nextState: () => ArrayLike<number>): boolean {
    let growing = [...this.reach.keys()].filter((i) => this.reach[i] > SUSPICIOUS_GROWTH * this.earlyReach[i]);
    for (let quarter = 0; quarter < CONFIRMING_QUARTERS && growing.length > 0; quarter++) {
      const before = [...this.reach];
      for (let k = 0; k < Math.max(SHORTEST_QUARTER, this.steps / 4); k++) {
        if (this.hasRunAway(nextState())) return true;
      }
      growing = growing.filter((i) => this.reach[i] > 2 * before[i]);
    }
    return growing.length > 0;
  }
}
