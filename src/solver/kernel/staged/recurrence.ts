import { reals, type Integers, type Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import { addScaledAt, dotAt } from "./windows.js";

/** The sparse matrices that each kind of stage has, in order. The gradient of its cost is PULLᵀ·RESIDUALS·[p; u; z]. */
export const NEXT: i32 = 0;
export const ROWS: i32 = 1;
export const ANSWER: i32 = 2;
export const RESIDUALS: i32 = 3;
export const PULL: i32 = 4;
export const SECTIONS: i32 = 5;

/** u = Tw + Kz at each stage. A stage has one row [T K] for each variable, less the trailing zeros that they share. */
export class Gains {
  readonly start: Integers;
  readonly width: Integers;
  readonly values: Reals;

  constructor(start: Integers, width: Integers, values: Reals) {
    this.start = start;
    this.width = width;
    this.values = values;
  }
}

/** Sparse rows on [p; u; z], with columns counted from the start of z. Each kind of stage has a run of `SECTIONS`. */
export class Patterns {
  readonly sectionStart: Integers;
  readonly entryStart: Integers;
  readonly column: Integers;
  readonly values: Reals;

  constructor(sectionStart: Integers, entryStart: Integers, column: Integers, values: Reals) {
    this.sectionStart = sectionStart;
    this.entryStart = entryStart;
    this.column = column;
    this.values = values;
  }
}

/**
 * The stages of a problem as they were written: sparse, and shared by those that are alike. [p; u; z] lies in one
 * buffer and moves down it by `slide` at each stage, so the shift register at the end of z is never copied.
 */
export class Recurrence {
  readonly stages: i32;
  readonly states: i32;
  readonly parameters: i32;
  readonly variableStart: Integers;
  readonly buffer: Reals;
  /** Where z lies in the buffer now, and the stage that it belongs to. */
  at: i32 = 0;
  stage: i32 = 0;
  private readonly slide: i32;
  /** The entries of z that `NEXT` gives. */
  private readonly computed: i32;
  /** The room for p and u below z. */
  private readonly head: i32;
  private readonly kind: Integers;
  private readonly patterns: Patterns;
  private readonly scratch: Reals;

  /** `sizes` is [stages, states, computed, slide, parameters, the most variables of a stage]. */
  constructor(sizes: Integers, kind: Integers, variableStart: Integers, patterns: Patterns) {
    const head = sizes[3] + sizes[4] + sizes[5];
    this.stages = sizes[0];
    this.states = sizes[1];
    this.computed = sizes[2];
    this.slide = sizes[3];
    this.parameters = sizes[4];
    this.head = head;
    this.kind = kind;
    this.variableStart = variableStart;
    this.patterns = patterns;
    this.buffer = reals(head + sizes[0] * sizes[3] + sizes[1]);
    this.scratch = reals(sizes[2] + sizes[5]);
  }

  /** Goes to a stage, with z zero there and, for a sweep backwards, in all that it will slide over. */
  begin(stage: i32): void {
    const first = this.head + this.stages * this.slide;
    this.stage = stage;
    this.at = first - stage * this.slide;
    for (let i = this.at; i < first + this.states; i++) this.buffer[i] = 0;
  }

  variables(): i32 {
    return this.variableStart[this.stage + 1] - this.variableStart[this.stage];
  }

  /** The first row of one of this stage's sections. The next section's is where it ends. */
  firstOf(section: i32): i32 {
    return this.patterns.sectionStart[this.kind[this.stage] * SECTIONS + section];
  }

  /** Sets u from z and w, which is zero from `variableEnd` on, and leaves p zero. */
  decide(gains: Gains, w: Reals, variableEnd: i32): void {
    const buffer = this.buffer;
    const count = this.variables();
    const u = this.at - count;
    const first = this.variableStart[this.stage];
    const width = gains.width[this.stage];
    for (let i = u - this.parameters; i < u; i++) buffer[i] = 0;
    for (let i = 0; i < count; i++) buffer[u + i] = first + i < variableEnd ? w[first + i] : 0;
    for (let i = 0; i < count; i++) {
      this.scratch[i] = dotAt(gains.values, gains.start[this.stage] + i * width, buffer, u, width);
    }
    for (let i = 0; i < count; i++) buffer[u + i] = this.scratch[i];
  }

  valueOf(row: i32): f64 {
    const patterns = this.patterns;
    const end = patterns.entryStart[row + 1];
    let sum: f64 = 0;
    for (let i = patterns.entryStart[row]; i < end; i++) {
      sum += patterns.values[i] * this.buffer[this.at + patterns.column[i]];
    }
    return sum;
  }

  /** What a row's value would be if none of its terms cancelled. */
  sizeOf(row: i32): f64 {
    const patterns = this.patterns;
    const end = patterns.entryStart[row + 1];
    let sum: f64 = 0;
    for (let i = patterns.entryStart[row]; i < end; i++) {
      sum += Math.abs(patterns.values[i] * this.buffer[this.at + patterns.column[i]]);
    }
    return sum;
  }

  advance(): void {
    const first = this.firstOf(NEXT);
    for (let i = 0; i < this.computed; i++) this.scratch[i] = this.valueOf(first + i);
    this.at -= this.slide;
    this.stage++;
    for (let i = 0; i < this.computed; i++) this.buffer[this.at + i] = this.scratch[i];
  }

  /** The transpose of `advance`: the buffer holds a gradient, which this takes back by a stage. */
  retreat(): void {
    const buffer = this.buffer;
    for (let i = 0; i < this.computed; i++) this.scratch[i] = buffer[this.at + i];
    for (let i = this.at + this.slide - this.head; i < this.at + this.computed; i++) buffer[i] = 0;
    this.at += this.slide;
    this.stage--;
    const first = this.firstOf(NEXT);
    for (let i = 0; i < this.computed; i++) this.spread(first + i, this.scratch[i]);
  }

  /** The transpose of `valueOf`. */
  spread(row: i32, amount: f64): void {
    if (amount === 0) return;
    const patterns = this.patterns;
    const end = patterns.entryStart[row + 1];
    for (let i = patterns.entryStart[row]; i < end; i++) {
      this.buffer[this.at + patterns.column[i]] += amount * patterns.values[i];
    }
  }

  /** The transpose of `decide`: this stage's part of w becomes `base` less the gradient. */
  account(gains: Gains, base: Reals, w: Reals): void {
    const buffer = this.buffer;
    const count = this.variables();
    const u = this.at - count;
    const first = this.variableStart[this.stage];
    const width = gains.width[this.stage];
    for (let i = 0; i < count; i++) {
      this.scratch[i] = buffer[u + i];
      buffer[u + i] = 0;
    }
    for (let i = 0; i < count; i++) {
      addScaledAt(buffer, u, this.scratch[i], gains.values, gains.start[this.stage] + i * width, width);
    }
    for (let i = 0; i < count; i++) w[first + i] = base[first + i] - buffer[u + i];
  }
}
