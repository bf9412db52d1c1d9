import type { Entries } from "./entries.js";
import { reals, type Reals } from "./machine.js";
import type { CausalMap } from "./maps.js";
import type { i32 } from "./numbers.js";
import type { Problem } from "./problem.js";
import { copy, squaredNorm } from "./vectors.js";

/** The answer in the caller's terms, Uθ + Vw. Its head is formed every sample, and the rest only when asked for. */
export class Plan {
  private readonly headLength: i32;
  private readonly answerLength: i32;
  private readonly V: CausalMap;
  private readonly values: Reals;
  private readonly w: Reals;
  private readonly problem: Problem;
  private binds: boolean = false;
  /** A complete answer outlives the tables that it came from. */
  private isComplete: boolean = true;

  constructor(entries: Entries, V: CausalMap, problem: Problem) {
    this.headLength = entries.integer("headLength");
    this.answerLength = entries.integer("answerLength");
    this.V = V;
    this.values = entries.reals("answer");
    this.problem = problem;
    this.w = reals(problem.variables);
  }

  /** Takes a new answer, unless it has overflowed: then the last one stays. Where no limit binds, w is zero. */
  accept(w: Reals, binds: boolean): boolean {
    const problem = this.problem;
    if (binds) {
      if (!(squaredNorm(w, problem.variables) < Infinity)) return false;
      copy(this.w, w, problem.variables);
    }
    this.binds = binds;
    problem.optimum.keep(problem.theta);
    this.form(this.headLength);
    this.isComplete = false;
    return true;
  }

  complete(): void {
    if (!this.isComplete) this.form(this.answerLength);
    this.isComplete = true;
  }

  private form(length: i32): void {
    this.problem.optimum.formAnswer(length, this.values);
    if (this.binds) this.V.forward(this.w, this.problem.variables, this.values, this.values, length);
  }
}
