import type { Integers, Reals } from "../machine.js";
import type { i32 } from "../numbers.js";
import { ANSWER, ROWS, type Gains, type Recurrence } from "./recurrence.js";

/** Where each stage's rows and answers go. */
export class Outlets {
  readonly rowStart: Integers;
  /** 1/unit for each row. */
  readonly rowScale: Reals;
  /** The place of each entry of the answer, in the order that the stages give them. */
  readonly answerAt: Integers;

  constructor(rowStart: Integers, rowScale: Reals, answerAt: Integers) {
    this.rowStart = rowStart;
    this.rowScale = rowScale;
    this.answerAt = answerAt;
  }
}

/** Products with the maps from w to the rows and to the answer, under one set of gains. */
export class Sweeps {
  readonly recurrence: Recurrence;
  readonly gains: Gains;
  readonly outlets: Outlets;

  constructor(recurrence: Recurrence, gains: Gains, outlets: Outlets) {
    this.recurrence = recurrence;
    this.gains = gains;
    this.outlets = outlets;
  }

  /** v = base + Fw for the rows before `rowEnd`, where w is zero from `variableEnd` on. */
  forward(w: Reals, variableEnd: i32, base: Reals, v: Reals, rowEnd: i32): void {
    const recurrence = this.recurrence;
    const rowStart = this.outlets.rowStart;
    const rowScale = this.outlets.rowScale;
    recurrence.begin(0);
    for (let k = 0; rowStart[k] < rowEnd; k++) {
      recurrence.decide(this.gains, w, variableEnd);
      for (let row = rowStart[k], i = recurrence.firstOf(ROWS); row < rowStart[k + 1]; row++, i++) {
        v[row] = base[row] + rowScale[row] * recurrence.valueOf(i);
      }
      recurrence.advance();
    }
  }

  /** w = base − Fᵀμ, where μ is zero from `rowEnd` on. */
  backward(mu: Reals, rowEnd: i32, base: Reals, w: Reals): void {
    const recurrence = this.recurrence;
    const rowStart = this.outlets.rowStart;
    const rowScale = this.outlets.rowScale;
    let stages = 0;
    while (rowStart[stages] < rowEnd) stages++;
    for (let j = recurrence.variableStart[stages]; j < recurrence.variableStart[recurrence.stages]; j++) w[j] = base[j];
    recurrence.begin(stages);
    for (let k = stages - 1; k >= 0; k--) {
      recurrence.retreat();
      for (let row = rowStart[k], i = recurrence.firstOf(ROWS); row < rowStart[k + 1]; row++, i++) {
        recurrence.spread(i, rowScale[row] * mu[row]);
      }
      recurrence.account(this.gains, base, w);
    }
  }

  /** answer = base + Vw for the entries before `end`. */
  answer(w: Reals, base: Reals, answer: Reals, end: i32): void {
    const recurrence = this.recurrence;
    const answerAt = this.outlets.answerAt;
    recurrence.begin(0);
    for (let given = 0, written = 0; written < end; recurrence.advance()) {
      recurrence.decide(this.gains, w, recurrence.variableStart[recurrence.stages]);
      for (let i = recurrence.firstOf(ANSWER); i < recurrence.firstOf(ANSWER + 1); i++) {
        const at = answerAt[given++];
        if (at >= end) continue;
        answer[at] = base[at] + recurrence.valueOf(i);
        written++;
      }
    }
  }
}
