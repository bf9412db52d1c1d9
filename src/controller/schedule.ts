import { copy } from "./linear.js";
import type { Keeper } from "./saved.js";

/** What a vector becomes `step` samples after the next one. NaN leaves an entry as it is. */
export interface Change {
  step: number;
  values: Float64Array;
}

export function applyChange(target: Float64Array, values: Float64Array): void {
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) target[i] = values[i];
}

/** A vector in force, and the changes to it that are to come. After the last change, it holds. */
export class Schedule {
  readonly current: Float64Array;
  /** Its value at some step of the horizon. Where it is not seen ahead, this is `current` itself. */
  readonly ahead: Float64Array;
  /** Set by any change to `current` or to what is in view, and cleared by whoever acts on it. */
  hasChanged = true;
  private changes: Change[] = [];
  /** Samples since the changes were given. */
  private passed = 0;
  /** The first change that `current` does not hold yet, and the same for `ahead`. */
  private due = 0;
  private dueAhead = 0;

  constructor(
    width: number,
    readonly isForeseen: boolean,
    private readonly delay: number,
  ) {
    this.current = new Float64Array(width);
    this.ahead = isForeseen ? new Float64Array(width) : this.current;
  }

  reset(values: ArrayLike<number>): void {
    this.current.set(values);
    this.replace([]);
  }

  replace(changes: Change[]): void {
    this.changes = changes.sort((a, b) => a.step - b.step);
    this.passed = this.due = 0;
    this.hasChanged = true;
  }

  /** Forgets the changes that would take effect at the next sample. */
  dropNext(): void {
    while (this.due < this.changes.length && this.changes[this.due].step <= this.passed) this.due++;
  }

  /** Lets samples pass, putting in force each change that falls due on them. */
  advance(samples: number): void {
    const { changes } = this;
    if (this.due === changes.length) return;
    this.passed += samples;
    if (this.isForeseen) this.hasChanged = true;
    while (this.due < changes.length && changes[this.due].step < this.passed) {
      applyChange(this.current, changes[this.due++].values);
      this.hasChanged = true;
    }
  }

  /** Starts `ahead` at the sample being computed. */
  rewind(): void {
    if (!this.isForeseen) return;
    copy(this.ahead, this.current);
    this.dueAhead = this.due;
  }

  /** Moves `ahead` on to this many steps after the command arrives, and says whether that changed it. */
  lookAhead(steps: number): boolean {
    if (!this.isForeseen) return false;
    const { changes, dueAhead } = this;
    while (this.dueAhead < changes.length && changes[this.dueAhead].step < this.passed + this.delay + steps) {
      applyChange(this.ahead, changes[this.dueAhead++].values);
    }
    return this.dueAhead > dueAhead;
  }

  /** A copy of what `ahead` would be at each of these rising steps. It moves nothing, and is not for the online step. */
  seenAt(steps: readonly number[]): Float64Array[] {
    const [{ changes }, value] = [this, this.current.slice()];
    let due = this.isForeseen ? this.due : changes.length;
    return steps.map((step) => {
      while (changes[due]?.step < this.passed + this.delay + step) applyChange(value, changes[due++].values);
      return value.slice();
    });
  }

  /** Only what differs from `original` is kept, so that a controller compiled with other values keeps its own. */
  keep(keeper: Keeper, original: Float64Array): void {
    const width = this.current.length;
    const toCome = this.changes.slice(this.due).flatMap(({ step, values }) => [step - this.passed, ...values]);
    const kept = keeper.list("schedule", toCome);
    keepChanged(keeper, "current", this.current, original);
    if (!keeper.isRestoring) return;
    const starts = Array.from({ length: kept.length / (width + 1) }, (_, i) => i * (width + 1));
    this.replace(
      starts.map((at) => ({ step: kept[at], values: Float64Array.from(kept.slice(at + 1, at + 1 + width)) })),
    );
  }
}

export function keepChanged(keeper: Keeper, name: string, values: Float64Array, original: Float64Array): void {
  const changed = values.map((value, i) => (value === original[i] ? NaN : value));
  keeper.arrays({ [name]: changed });
  values.set(original);
  applyChange(values, changed);
}
