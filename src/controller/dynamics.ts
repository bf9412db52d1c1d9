import type { Adjuster } from "../solver/adjustable/adjuster.js";
import type { CompiledContent } from "./compiled.js";
import type { History } from "./history.js";
import { addBlock, copy } from "./linear.js";
import type { Keeper } from "./saved.js";
import type { View } from "./steady/recipe.js";

/** The next state and the outputs, each over [x; u; d; offsets; 1; taps]. */
export function dynamicsTablesOf({ model, estimator }: CompiledContent): Record<"step" | "sensors", number[][]> {
  const { A, B, C, D, E, F, drift, outputOffset, taps = [] } = model.plant;
  const rowOf = (i: number, part: "state" | "output", ...[x, u, d, offsets]: (number[][] | undefined)[]): number[] => [
    ...x![i],
    ...(u?.[i] ?? model.inputs.map(() => 0)),
    ...(d?.[i] ?? model.disturbances.map(() => 0)),
    ...(offsets?.[i] ?? []),
    (part === "state" ? drift : outputOffset)[i],
    ...taps.map((tap) => tap[part][i]),
  ];
  return {
    step: A.map((_, i) => rowOf(i, "state", A, B, E, estimator?.offsetOnState)),
    sensors: C.map((_, i) => rowOf(i, "output", C, D, F, estimator?.offsetOnOutput)),
  };
}

/** In place of a stage: the plant of the sample that has just ended, which a change made since has not reached. */
export const ACTED = -1;

/** The model's own equations, plus what the estimated offsets add. Each takes the state at the head of `x`. */
export class Dynamics {
  readonly states: number;
  readonly measuresState: boolean;
  /** Whether the plant has been changed, so that what was compiled for it no longer holds. */
  isChanged = false;
  private readonly step: View;
  private readonly sensors: View;
  private readonly acted: Float64Array;
  /** Where each part of a row starts. */
  private readonly inputsAt: number;
  private readonly disturbancesAt: number;
  private readonly offsetsAt: number;
  private readonly constantAt: number;
  /** Whether anything but the state and the offsets moves an output. */
  private readonly feedsThrough: boolean;
  private readonly next: Float64Array;
  private readonly outputs: Float64Array;

  constructor(
    compiled: CompiledContent,
    private readonly adjuster: Adjuster | null,
  ) {
    const { states, inputs, outputs, disturbances, measures, plant } = compiled.model;
    const tables = dynamicsTablesOf(compiled);
    const viewOf = (rows: number[][]): View => ({ values: Float64Array.from(rows.flat()), stride: rows[0].length });
    this.states = this.inputsAt = states.length;
    this.measuresState = measures === "state";
    this.step = adjuster?.step ?? viewOf(tables.step);
    this.sensors = adjuster?.sensors ?? viewOf(tables.sensors);
    this.acted = adjuster ? this.step.values.slice(0, states.length * this.step.stride) : this.step.values;
    this.disturbancesAt = this.inputsAt + inputs.length;
    this.offsetsAt = this.disturbancesAt + disturbances.length;
    this.constantAt = this.offsetsAt + (compiled.estimator?.offsetOnState[0].length ?? 0);
    this.feedsThrough = Boolean(plant.D ?? plant.F ?? plant.taps);
    this.next = new Float64Array(states.length);
    this.outputs = new Float64Array(outputs.length);
  }

  /** The plant in force is the one that acts from now on. */
  beginSample(): void {
    const { acted, step } = this;
    if (this.adjuster) for (let i = 0; i < acted.length; i++) acted[i] = step.values[i];
  }

  advance(
    stage: number,
    x: Float64Array,
    u: Float64Array,
    d: Float64Array,
    offsets: Float64Array,
    past: History,
  ): void {
    const { next, states, constantAt } = this;
    const { stride } = this.step;
    const rows = stage === ACTED ? this.acted : this.step.values;
    const first = this.adjuster && stage > 0 ? Math.min(stage, this.adjuster.plantCount - 1) * states * stride : 0;
    const { inputsAt, disturbancesAt, offsetsAt } = this;
    for (let i = 0; i < states; i++) next[i] = rows[first + i * stride + constantAt];
    addBlock(next, rows, first, stride, x, states);
    addBlock(next, rows, first + inputsAt, stride, u, u.length);
    addBlock(next, rows, first + disturbancesAt, stride, d, d.length);
    addBlock(next, rows, first + offsetsAt, stride, offsets, offsets.length);
    addBlock(next, rows, first + constantAt + 1, stride, past.tapped, past.tapped.length);
    copy(x, next);
  }

  /** Cx + outputOffset, in a reused array. */
  outputsOfState(x: Float64Array): Float64Array {
    const { outputs } = this;
    const { values, stride } = this.sensors;
    for (let i = 0, at = 0; i < outputs.length; i++, at += stride) {
      outputs[i] = values[at + this.constantAt];
      for (let j = 0; j < this.states; j++) outputs[i] += values[at + j] * x[j];
    }
    return outputs;
  }

  /** All of y, in the same array. */
  outputsOf(x: Float64Array, u: Float64Array, d: Float64Array, offsets: Float64Array, past: History): Float64Array {
    const { constantAt } = this;
    const { values, stride } = this.sensors;
    const y = this.outputsOfError(x, offsets);
    for (let i = 0; i < y.length; i++) y[i] += values[i * stride + constantAt];
    if (!this.feedsThrough) return y;
    addBlock(y, values, this.inputsAt, stride, u, u.length);
    addBlock(y, values, this.disturbancesAt, stride, d, d.length);
    addBlock(y, values, constantAt + 1, stride, past.tapped, past.tapped.length);
    return y;
  }

  /** How an error in the state and the offsets shows in the outputs. */
  outputsOfError(x: Float64Array, offsets: Float64Array): Float64Array {
    return this.passError(this.outputs, this.sensors.values, this.sensors.stride, x, offsets);
  }

  /** What the sample that has just ended has made of it. */
  nextError(x: Float64Array, offsets: Float64Array): Float64Array {
    return this.passError(this.next, this.acted, this.step.stride, x, offsets);
  }

  keep(keeper: Keeper): void {
    this.isChanged = keeper.flag("isChanged", this.isChanged);
    if (this.adjuster) keeper.arrays({ acted: this.acted });
  }

  private passError(
    to: Float64Array,
    rows: Float64Array,
    stride: number,
    x: Float64Array,
    offsets: Float64Array,
  ): Float64Array {
    const { states, offsetsAt } = this;
    for (let i = 0, at = 0, count = offsets.length; i < to.length; i++, at += stride) {
      let sum = 0;
      for (let j = 0; j < states; j++) sum += rows[at + j] * x[j];
      for (let j = 0; j < count; j++) sum += rows[at + offsetsAt + j] * offsets[j];
      to[i] = sum;
    }
    return to;
  }
}
