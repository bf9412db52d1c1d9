// The kernel's sweeps over a staged problem, run offline to fill dense tables.
import { FreePlan } from "../../src/solver/kernel/staged/free-plan.js";
import { Gains, Patterns, Recurrence } from "../../src/solver/kernel/staged/recurrence.js";
import { Outlets, Sweeps } from "../../src/solver/kernel/staged/sweeps.js";
import { sizesOf, type StagedTables } from "../../src/solver/staged/tables.js";
import type { Table } from "../../src/solver/tables.js";
import { gainOfAnswer } from "./head-gain.js";

/** Enough to bring the optimum to the accuracy of the factoring itself. */
const THOROUGH_PASSES = 2;
/** One pass will do while a second moves no row by more than this share of its terms. */
const SETTLED = 1e-14;

function tableOf(rows: number, columns: number): Table {
  return { rows, columns, values: new Array<number>(rows * columns).fill(0) };
}

/** Adding zero turns −0 into 0, as JSON will, so that a controller gives the same bits from memory and from its file. */
function setColumn({ rows, columns, values }: Table, column: number, entries: Float64Array): void {
  for (let i = 0; i < rows; i++) values[i * columns + column] = entries[i] + 0;
}

export class Swept {
  readonly rows: number;
  readonly variables: number;
  private readonly sweeps: Sweeps;

  constructor(readonly tables: StagedTables) {
    const { gains } = tables;
    const whole = (values: number[]): Int32Array => Int32Array.from(values);
    const real = (values: number[]): Float64Array => Float64Array.from(values);
    const patterns = new Patterns(
      whole(tables.sectionStart),
      whole(tables.entryStart),
      whole(tables.column),
      real(tables.values),
    );
    this.sweeps = new Sweeps(
      new Recurrence(whole(sizesOf(tables)), whole(tables.kind), whole(tables.variableStart), patterns),
      new Gains(whole(gains.start), whole(gains.width), real(gains.values)),
      new Outlets(whole(tables.rowStart), real(tables.rowScale), whole(tables.answerAt)),
    );
    this.rows = tables.rowScale.length;
    this.variables = tables.variableStart[tables.kind.length];
  }

  times(w: ArrayLike<number>): Float64Array {
    const v = new Float64Array(this.rows);
    this.sweeps.forward(Float64Array.from(w), this.variables, v, v, this.rows);
    return v;
  }

  transposeTimes(mu: ArrayLike<number>): Float64Array {
    const w = new Float64Array(this.variables);
    const negated = Float64Array.from(mu, (entry) => -entry);
    this.sweeps.backward(negated, this.rows, w, w);
    return w;
  }

  /** The map from w to the rows or to the answer, as one matrix. */
  dense(part: "rows" | "answer"): Table {
    const length = part === "rows" ? this.rows : this.tables.answerAt.length;
    const table = tableOf(length, this.variables);
    const [w, zeros, column] = [this.variables, length, length].map((size) => new Float64Array(size));
    for (let j = 0; j < this.variables; j++) {
      w[j] = 1;
      if (part === "rows") this.sweeps.forward(w, j + 1, zeros, column, length);
      else this.sweeps.answer(w, zeros, column, length);
      w[j] = 0;
      setColumn(table, j, column);
    }
    return table;
  }

  /** The rows and the answer at w = 0, as matrices on these entries of θ. */
  optimum(parameters: number, entries: number[]): { G: Table; U: Table } {
    const { states, computed, slide, sources, answerAt } = this.tables;
    const [G, U] = [tableOf(this.rows, entries.length), tableOf(answerAt.length, entries.length)];
    // The gains are the whole answer to an entry that only starts z off, short of its shift register.
    const needsDescent = new Set(sources.slice(Math.min(states, computed - slide)));
    const optimumAt = this.optimiser();
    const theta = new Float64Array(parameters);
    entries.forEach((entry, column) => {
      theta[entry] = 1;
      const { rows, answer } = optimumAt(theta, needsDescent.has(entry) ? THOROUGH_PASSES : 0);
      theta[entry] = 0;
      setColumn(G, column, rows);
      setColumn(U, column, answer);
    });
    return { G, U };
  }

  gainOfAnswer(entry: number, parameters: number): Float64Array {
    return gainOfAnswer(this.sweeps, this.tables, entry, parameters);
  }

  /** How many passes the kernel must make for the optimum. */
  passesNeeded(parameters: number): number {
    const theta = Float64Array.from({ length: parameters }, (_, i) => Math.sin(i * i + 1));
    const [once, twice] = [1, THOROUGH_PASSES].map((passes) => this.optimiser()(theta, passes));
    const isSettled = once.rows.every(
      (value, row) => Math.abs(value - twice.rows[row]) <= SETTLED * (twice.sizes[row] + twice.length),
    );
    return isSettled && this.rows > 0 ? 1 : THOROUGH_PASSES;
  }

  /** Its results share their arrays. */
  private optimiser(): (
    theta: Float64Array,
    passes: number,
  ) => Record<"rows" | "sizes" | "answer", Float64Array> & { length: number } {
    const { sources, residuals, answerAt } = this.tables;
    const plan = new FreePlan(this.sweeps, Int32Array.from(sources), residuals);
    const [rows, sizes, answer] = [this.rows, this.rows, answerAt.length].map((length) => new Float64Array(length));
    return (theta, passes) => {
      const length = plan.find(theta, passes);
      plan.evaluate(theta, rows, sizes, answer);
      return { rows, sizes, answer, length };
    };
  }
}
