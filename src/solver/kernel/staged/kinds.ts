// The staged sweeps in the places of the solver's maps and of its optimum.
import type { Entries } from "../entries.js";
import { reals, type Reals } from "../machine.js";
import { CausalMap } from "../maps.js";
import type { f64, i32 } from "../numbers.js";
import { Optimum } from "../optimum.js";
import { copy } from "../vectors.js";
import { FreePlan } from "./free-plan.js";
import { Gains, Patterns, Recurrence } from "./recurrence.js";
import { Outlets, Sweeps } from "./sweeps.js";

function readSweeps(entries: Entries): Sweeps {
  const stages = entries.part("stages");
  const gains = entries.part("gains");
  const patterns = new Patterns(
    stages.integers("sectionStart"),
    stages.integers("entryStart"),
    stages.integers("column"),
    stages.reals("values"),
  );
  return new Sweeps(
    new Recurrence(stages.integers("sizes"), stages.integers("kind"), stages.integers("variableStart"), patterns),
    new Gains(gains.integers("start"), gains.integers("width"), gains.reals("values")),
    new Outlets(stages.integers("rowStart"), stages.reals("rowScale"), stages.integers("answerAt")),
  );
}

export class StagedMap extends CausalMap {
  private readonly sweeps: Sweeps;
  private readonly givesAnswer: boolean;

  constructor(entries: Entries) {
    super();
    this.sweeps = readSweeps(entries);
    this.givesAnswer = entries.flag("givesAnswer");
  }

  forward(w: Reals, variableEnd: i32, base: Reals, v: Reals, rowEnd: i32): void {
    if (this.givesAnswer) this.sweeps.answer(w, base, v, rowEnd);
    else this.sweeps.forward(w, variableEnd, base, v, rowEnd);
  }

  backward(mu: Reals, rowEnd: i32, base: Reals, w: Reals): void {
    this.sweeps.backward(mu, rowEnd, base, w);
  }
}

export class StagedOptimum extends Optimum {
  private readonly plan: FreePlan;
  private readonly passes: i32;
  private readonly answerLength: i32;
  private readonly sizes: Reals;
  private readonly answer: Reals;
  private readonly kept: Reals;
  /** |f|. A row of F has unit length, so this bounds what f adds to a row. */
  private length: f64 = 0;

  constructor(entries: Entries) {
    super();
    const answerLength = entries.integer("answerLength");
    this.plan = new FreePlan(readSweeps(entries), entries.integers("sources"), entries.integer("residuals"));
    this.passes = entries.integer("passes");
    this.answerLength = answerLength;
    this.sizes = reals(entries.integer("rows"));
    this.answer = reals(answerLength);
    this.kept = reals(answerLength);
  }

  formRows(theta: Reals, v0: Reals): void {
    this.length = this.plan.find(theta, this.passes);
    this.plan.evaluate(theta, v0, this.sizes, this.answer);
  }

  magnitude(_theta: Reals, row: i32): f64 {
    return this.sizes[row] + this.length;
  }

  keep(_theta: Reals): void {
    copy(this.kept, this.answer, this.answerLength);
  }

  formAnswer(length: i32, answer: Reals): void {
    copy(answer, this.kept, length);
  }
}
