import { FACTOR_UPDATES, ITERATION_LIMIT, ITERATIONS, POLISH_STEPS, TIME_LIMIT, UNFINISHED } from "./codes.js";
import type { Entries } from "./entries.js";
import { milliseconds, type Integers } from "./machine.js";
import type { f64, i32 } from "./numbers.js";

/** Counts a sample's work, and says when it has had all that it may. */
export class Budget {
  readonly counts: Integers;
  private readonly most: i32;
  private readonly mostMilliseconds: f64;
  private deadline: f64 = Infinity;

  constructor(entries: Entries) {
    this.counts = entries.integers("counts");
    this.most = entries.integer("mostSteps");
    this.mostMilliseconds = entries.real("mostMilliseconds");
  }

  start(): void {
    const counts = this.counts;
    counts[ITERATIONS] = 0;
    counts[POLISH_STEPS] = 0;
    counts[FACTOR_UPDATES] = 0;
    if (this.mostMilliseconds < Infinity) this.deadline = milliseconds() + this.mostMilliseconds;
  }

  count(kind: i32): void {
    this.counts[kind] = this.counts[kind] + 1;
  }

  isLate(): boolean {
    return this.deadline < Infinity && milliseconds() > this.deadline;
  }

  /** Takes one iteration or polish step, or gives the limit that forbids it. */
  spend(kind: i32): i32 {
    const spent = this.counts[ITERATIONS] + this.counts[POLISH_STEPS];
    if (spent >= this.most) return ITERATION_LIMIT;
    // The first iteration is always granted, so that a late sample still answers its own measurement.
    if (spent > 0 && this.isLate()) return TIME_LIMIT;
    this.count(kind);
    return UNFINISHED;
  }
}
