import { AT_LOWER, AT_UPPER, FREE } from "../solver/kernel/codes.js";
import type { Solver } from "../solver/solver.js";
import type { CompiledContent } from "./compiled.js";
import type { CurrentLimits } from "./limits.js";

/** The share of its range to which a solved input must be known, and the same for one that a limit holds firmly. */
const RESOLUTION = 1e-6;
const HELD_RESOLUTION = 1e-3;

/** Turns the solver's answers into commands within their limits, and falls back on the last answer when there is none. */
export class Commands {
  readonly u: Float64Array;
  /** The input that the next move is measured from. */
  readonly last: Float64Array;
  /** The row that limits each input at the first stage, and then each move, or −1. */
  private readonly firstRows: Int32Array;
  /** What a unit of an input's rows is, in the input's own units. */
  private readonly units: Float64Array;
  private readonly planned: Float64Array;
  private readonly horizon: number;
  /** Samples since the last answer. From the horizon on, there is no plan left. */
  private age: number;

  constructor(
    { model, rowChannel, qp }: CompiledContent,
    private readonly solver: Solver,
    private readonly limits: CurrentLimits,
  ) {
    this.u = new Float64Array(model.inputs.length);
    this.last = new Float64Array(model.inputs.length);
    const count = model.inputs.length;
    const rows = (this.firstRows = Int32Array.from({ length: 2 * count }, (_, channel) => rowChannel.indexOf(channel)));
    this.units = Float64Array.from(model.inputs, (_, i) => qp.unit[Math.max(rows[i], rows[count + i])] ?? 0);
    this.planned = new Float64Array(model.horizon * model.inputs.length);
    this.horizon = this.age = model.horizon;
  }

  reset(input: ArrayLike<number>): void {
    this.last.set(input);
    this.u.set(input);
    this.limits.project(this.u, 0, this.last, 0);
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
    const { firstRows, units } = this;
    const { min, max } = this.limits;
    const { doubt, mu } = this.solver;
    for (let i = 0, count = units.length; i < count; i++) {
      const range = Math.min(max[i] - min[i], max[count + i] - min[count + i]);
      if (doubt[0] * units[i] <= RESOLUTION * range || range === 0) continue;
      const held = this.sideOf(i) === FREE ? count + i : i;
      const force = this.sideOf(held) === FREE ? 0 : Math.abs(mu[firstRows[held]]);
      if (doubt[0] > HELD_RESOLUTION * Math.min(range / units[i], force)) return false;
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

  private sideOf(channel: number): number {
    const row = this.firstRows[channel];
    return row < 0 ? FREE : this.solver.state[row];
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
