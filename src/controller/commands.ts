import { AT_LOWER, AT_UPPER } from "../solver/kernel/codes.js";
import type { Solver } from "../solver/solver.js";
import type { CompiledContent } from "./compiled.js";
import type { CurrentLimits } from "./limits.js";

/** Turns the solver's answers into commands within their limits, and falls back on the last answer when there is none. */
export class Commands {
  readonly u: Float64Array;
  /** The input that the next move is measured from. */
  readonly last: Float64Array;
  /** The row that limits each input at the first stage, or −1. */
  private readonly inputRows: Int32Array;
  private readonly planned: Float64Array;
  private readonly horizon: number;
  /** Samples since the last answer. From the horizon on, there is no plan left. */
  private age: number;

  constructor(
    { model, rowChannel }: CompiledContent,
    private readonly solver: Solver,
    private readonly limits: CurrentLimits,
  ) {
    this.u = new Float64Array(model.inputs.length);
    this.last = new Float64Array(model.inputs.length);
    this.inputRows = Int32Array.from(model.inputs, (_, input) => rowChannel.indexOf(input));
    this.planned = new Float64Array(model.horizon * model.inputs.length);
    this.horizon = this.age = model.horizon;
  }

  reset(input: ArrayLike<number>): void {
    this.last.set(input);
    this.u.set(input);
    this.limits.project(this.u, 0, this.last, 0);
    this.age = this.horizon;
  }

  /** The head of the solver's answer. With `verified`, an input that is on a limit is set to it exactly. */
  takeAnswer(verified: boolean): void {
    const { u, inputRows, limits } = this;
    const { answer, state } = this.solver;
    for (let i = 0; i < u.length; i++) {
      const side = verified && inputRows[i] >= 0 ? state[inputRows[i]] : 0;
      if (side === AT_UPPER) u[i] = limits.max[i];
      else if (side === AT_LOWER) u[i] = limits.min[i];
      else u[i] = Number.isFinite(answer[i]) ? answer[i] : limits.safeInput[i];
    }
    this.age = 0;
    this.commit();
  }

  /** The next input of the last plan, and after its end the safe input. */
  playOn(): void {
    if (this.age < this.horizon) this.age++;
    if (this.age < this.horizon) this.solver.completeAnswer();
    this.read(this.age, this.u, 0);
    this.commit();
  }

  dropPlan(): void {
    this.age = this.horizon;
  }

  plan(): Float64Array {
    const { planned, u } = this;
    if (this.age < this.horizon) this.solver.completeAnswer();
    planned.set(u);
    for (let k = 1; k < this.horizon; k++) {
      this.read(this.age + k, planned, k * u.length);
      this.limits.project(planned, k * u.length, planned, (k - 1) * u.length);
    }
    return planned;
  }

  private read(stage: number, target: Float64Array, start: number): void {
    const safe = this.limits.safeInput;
    for (let i = 0; i < safe.length; i++) {
      const value = stage < this.horizon ? this.solver.answer[stage * safe.length + i] : safe[i];
      target[start + i] = Number.isFinite(value) ? value : safe[i];
    }
  }

  private commit(): void {
    const { u, last } = this;
    this.limits.project(u, 0, last, 0);
    for (let i = 0; i < u.length; i++) last[i] = u[i];
  }
}
