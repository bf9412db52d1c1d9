import { AT_LOWER, AT_UPPER, FREE } from "../solver/kernel/codes.js";
import type { Solver } from "../solver/solver.js";
import type { CompiledContent } from "./compiled.js";
import { HELD_RESOLUTION, RESOLUTION } from "./constants.js";
import type { CurrentLimits } from "./limits.js";
import { copy } from "./linear.js";
import type { Keeper } from "./saved.js";

/** Turns the solver's answers into commands within their limits, and falls back on the last answer when there is none. */
export class Commands {
  readonly u: Float64Array;
  /** The input that the next move is measured from. */
  readonly last: Float64Array;
  /** The row that limits each input at the first stage, and then each move, or −1. */
  private readonly firstRows: Int32Array;
  private readonly planned: Float64Array;
  private readonly horizon: number;
  /** Samples since the last answer. From the horizon on, there is no plan left. */
  private age: number;
  /** Whether all of the solver's answer has been formed, and not only its head. */
  private isComplete = false;

  constructor(
    { model, rowChannel }: CompiledContent,
    private readonly solver: Solver,
    private readonly limits: CurrentLimits,
  ) {
    this.u = new Float64Array(model.inputs.length);
    this.last = new Float64Array(model.inputs.length);
    const count = model.inputs.length;
    this.firstRows = Int32Array.from({ length: 2 * count }, (_, channel) => rowChannel.indexOf(channel));
    this.planned = new Float64Array(model.horizon * model.inputs.length);
    this.horizon = this.age = model.horizon;
  }

  reset(input: ArrayLike<number>): void {
    this.last.set(input);
    this.u.set(input);
    this.limits.project(this.limits.binding, this.u, 0, this.last, 0);
    this.age = this.horizon;
  }

  /**
   * Nothing says whether the commands still on their way will arrive. But if the plant had `applied` in place of
   * `expected`, the last of them is taken to be within their moves of it, as far as that difference explains.
   */
  keepInReach(applied: ArrayLike<number>, expected: Float64Array, delay: number): void {
    const { last } = this;
    const { min, max } = this.limits;
    for (let i = 0, count = last.length; i < count; i++) {
      const lowest = applied[i] + delay * min[count + i];
      const highest = applied[i] + delay * max[count + i];
      const surprise = Math.abs(applied[i] - expected[i]);
      if (last[i] > highest) last[i] = Math.max(highest, last[i] - surprise);
      if (last[i] < lowest) last[i] = Math.min(lowest, last[i] + surprise);
    }
  }

  /** The solver's tolerances grow with the distance to the limits, which an absurd reading makes wider than they are. */
  isResolved(): boolean {
    const { firstRows } = this;
    const { min, max } = this.limits;
    const { doubt, mu, unit: units } = this.solver;
    if (doubt[0] === 0) return true;
    for (let i = 0, count = this.u.length; i < count; i++) {
      const held = this.sideOf(i) !== FREE || firstRows[count + i] < 0 ? i : count + i;
      const row = firstRows[held];
      const range = Math.min(max[i] - min[i], max[count + i] - min[count + i]);
      if (row < 0 || range === 0 || doubt[0] * units[row] <= RESOLUTION * range) continue;
      const force = this.sideOf(held) === FREE ? 0 : Math.abs(mu[row]) * units[row];
      if (doubt[0] * units[row] > HELD_RESOLUTION * Math.min(range, force)) return false;
    }
    return true;
  }

  /** The head of the solver's answer. With `verified`, an input or a move that is on a limit is set to it exactly. */
  takeAnswer(verified: boolean): void {
    const { u, last, limits } = this;
    const { answer } = this.solver;
    for (let i = 0, count = u.length; i < count; i++) {
      const side = verified ? this.sideOf(i) : FREE;
      const moveSide = verified ? this.sideOf(count + i) : FREE;
      if (side === AT_UPPER) u[i] = limits.max[i];
      else if (side === AT_LOWER) u[i] = limits.min[i];
      else if (moveSide === AT_UPPER) u[i] = last[i] + limits.max[count + i];
      else if (moveSide === AT_LOWER) u[i] = last[i] + limits.min[count + i];
      else u[i] = Number.isFinite(answer[i]) ? answer[i] : limits.safeInput[i];
    }
    this.age = 0;
    this.isComplete = false;
    this.commit();
  }

  /** The next input of the last plan, and after its end the safe input. */
  playOn(): void {
    if (this.age < this.horizon) this.age++;
    this.completePlan();
    this.readStage(this.age, this.u, 0);
    this.commit();
  }

  dropPlan(): void {
    this.age = this.horizon;
  }

  hasPlan(): boolean {
    return this.age < this.horizon;
  }

  plan(): Float64Array {
    const { planned, u, limits } = this;
    this.completePlan();
    copy(planned, u);
    limits.rewind();
    for (let k = 1; k < this.horizon; k++) {
      limits.lookAhead(k);
      this.readStage(this.age + k, planned, k * u.length);
      limits.project(limits.schedule.ahead, planned, k * u.length, planned, (k - 1) * u.length);
    }
    return planned;
  }

  /** A controller with another horizon takes as much of the plan as it has room for. */
  keep(keeper: Keeper): void {
    const { answer } = this.solver;
    const { length } = this.u;
    this.completePlan();
    keeper.arrays({ u: this.u, last: this.last });
    const rest = keeper.list("plan", answer.subarray(this.age * length, this.horizon * length));
    if (!keeper.isRestoring) return;
    this.age = Math.max(0, this.horizon - rest.length / length);
    this.isComplete = true;
    answer.set(rest.slice(0, this.horizon * length), this.age * length);
  }

  private completePlan(): void {
    if (this.isComplete || !this.hasPlan()) return;
    this.solver.completeAnswer();
    this.isComplete = true;
  }

  private sideOf(channel: number): number {
    const row = this.firstRows[channel];
    return row < 0 ? FREE : this.solver.state[row];
  }

  private readStage(stage: number, target: Float64Array, start: number): void {
    const safe = this.limits.safeInput;
    for (let i = 0; i < safe.length; i++) {
      const value = stage < this.horizon ? this.solver.answer[stage * safe.length + i] : safe[i];
      target[start + i] = Number.isFinite(value) ? value : safe[i];
    }
  }

  private commit(): void {
    const { u, last } = this;
    this.limits.project(this.limits.binding, u, 0, last, 0);
    copy(last, u);
  }
}
