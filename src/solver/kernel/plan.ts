import { reals, type Reals } from "./machine.js";
import { readMap, type CausalMap } from "./maps.js";
import type { i32 } from "./numbers.js";
import { Panels } from "./panels.js";
import type { Problem } from "./problem.js";
import type { Tape } from "./tape.js";
import { copy, squaredNorm } from "./vectors.js";

/** The answer in the caller's terms, Uθ + Vw. Its head is formed every sample, and the rest only when asked for. */
export class Plan {
  private readonly headLength: i32;
  private readonly U: Panels;
  private readonly V: CausalMap;
  private readonly values: Reals;
  private readonly zeros: Reals;
  private readonly theta: Reals;
  private readonly w: Reals;
  private readonly problem: Problem;

  constructor(tape: Tape, problem: Problem) {
    const headLength = tape.integer();
    const U = new Panels(tape);
    this.headLength = headLength;
    this.U = U;
    this.V = readMap(tape);
    this.values = tape.reals();
    this.problem = problem;
    this.zeros = reals(U.rows);
    this.theta = reals(U.columns);
    this.w = reals(problem.variables);
  }

  /** Takes a new answer, unless it has overflowed: then the last one stays. */
  accept(w: Reals): boolean {
    const problem = this.problem;
    if (!(squaredNorm(w, problem.variables) < Infinity)) return false;
    copy(this.theta, problem.theta, this.U.columns);
    copy(this.w, w, problem.variables);
    this.form(this.headLength);
    return true;
  }

  complete(): void {
    this.form(this.U.rows);
  }

  private form(length: i32): void {
    this.U.multiply(length, this.U.columns, 1, this.theta, this.zeros, this.values);
    this.V.forward(this.w, this.problem.variables, this.values, this.values, length);
  }
}
