import { reals, type Integers, type Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import { ANSWER, PULL, RESIDUALS, ROWS } from "./recurrence.js";
import type { Sweeps } from "./sweeps.js";

/**
 * The rows and the answer when no limit binds, in time linear in the horizon. The gains turn the cost into ½|w − f|²
 * and a constant, so f is minus its gradient at w = 0: one sweep forwards for the residuals, and one back.
 */
export class FreePlan {
  private readonly sweeps: Sweeps;
  /** The entry of θ that each entry of z starts as, or −1, and then those that make up each stage's p. */
  private readonly sources: Integers;
  private readonly f: Reals;
  private readonly residuals: Reals;

  constructor(sweeps: Sweeps, sources: Integers, residuals: i32) {
    const recurrence = sweeps.recurrence;
    this.sweeps = sweeps;
    this.sources = sources;
    this.f = reals(recurrence.variableStart[recurrence.stages]);
    this.residuals = reals(residuals);
  }

  /** Each pass after the first takes out the rounding that the last one left. Gives |f|. */
  find(theta: Reals, passes: i32): f64 {
    const recurrence = this.sweeps.recurrence;
    const variables = recurrence.variableStart[recurrence.stages];
    for (let j = 0; j < variables; j++) this.f[j] = 0;
    for (let pass = 0; pass < passes; pass++) this.improve(theta);
    let squared: f64 = 0;
    for (let j = 0; j < variables; j++) squared += this.f[j] * this.f[j];
    return Math.sqrt(squared);
  }

  /** After `find`. `sizes` gets what each row would be if none of its terms cancelled. */
  evaluate(theta: Reals, rows: Reals, sizes: Reals, answer: Reals): void {
    const recurrence = this.sweeps.recurrence;
    const outlets = this.sweeps.outlets;
    this.start(theta);
    for (let k = 0, given = 0; k < recurrence.stages; k++) {
      this.decide(theta);
      for (let row = outlets.rowStart[k], i = recurrence.firstOf(ROWS); row < outlets.rowStart[k + 1]; row++, i++) {
        rows[row] = outlets.rowScale[row] * recurrence.valueOf(i);
        sizes[row] = outlets.rowScale[row] * recurrence.sizeOf(i);
      }
      for (let i = recurrence.firstOf(ANSWER); i < recurrence.firstOf(ANSWER + 1); i++) {
        answer[outlets.answerAt[given++]] = recurrence.valueOf(i);
      }
      recurrence.advance();
    }
  }

  private improve(theta: Reals): void {
    const recurrence = this.sweeps.recurrence;
    let count = 0;
    this.start(theta);
    for (let k = 0; k < recurrence.stages; k++) {
      this.decide(theta);
      for (let i = recurrence.firstOf(RESIDUALS); i < recurrence.firstOf(RESIDUALS + 1); i++) {
        this.residuals[count++] = recurrence.valueOf(i);
      }
      recurrence.advance();
    }
    recurrence.begin(recurrence.stages);
    for (let k = 0; k < recurrence.stages; k++) {
      recurrence.retreat();
      for (let i = recurrence.firstOf(PULL + 1) - 1; i >= recurrence.firstOf(PULL); i--) {
        recurrence.spread(i, this.residuals[--count]);
      }
      recurrence.account(this.sweeps.gains, this.f, this.f);
    }
  }

  private start(theta: Reals): void {
    const recurrence = this.sweeps.recurrence;
    recurrence.begin(0);
    for (let i = 0; i < recurrence.states; i++) {
      if (this.sources[i] >= 0) recurrence.buffer[recurrence.at + i] = theta[this.sources[i]];
    }
  }

  private decide(theta: Reals): void {
    const recurrence = this.sweeps.recurrence;
    const count = recurrence.parameters;
    const first = recurrence.states + recurrence.stage * count;
    const p = recurrence.at - recurrence.variables() - count;
    recurrence.decide(this.sweeps.gains, this.f, recurrence.variableStart[recurrence.stages]);
    for (let j = 0; j < count; j++) recurrence.buffer[p + j] = theta[this.sources[first + j]];
  }
}
