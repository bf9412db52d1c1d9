// Which step of each signal a stage deals with. An input whose every path has a dead time is decided that many stages
// late, just as it begins to act. Only what its paths differ by is then carried in a shift register.
import type { ModelDescription } from "../../src/controller/description.js";
import { indices } from "../algebra/matrices.js";
import type { Model } from "../model/model.js";

/** At a stage, an input is from before the plan, a variable, the same as a step earlier, or beyond the horizon. */
export type Phase = "past" | "free" | "held" | "over";

function hasInputDeadTime({ plant }: ModelDescription): boolean {
  return plant.taps?.some(({ signal }) => signal === "input") ?? false;
}

function hasFeedthrough({ plant }: ModelDescription): boolean {
  return plant.D?.some((row) => row.some((entry) => entry !== 0)) ?? false;
}

/** The lags, in samples, with which an input reaches the states and outputs. */
function lagsOf({ plant }: ModelDescription, input: number): number[] {
  const isDirect = [...plant.B, ...(plant.D ?? [])].some((row) => row[input] !== 0);
  const taps = (plant.taps ?? []).filter(({ signal, index }) => signal === "input" && index === input);
  return [...(isDirect || taps.length === 0 ? [0] : []), ...taps.map(({ lag }) => lag)];
}

/** Inputs that meet in one cost term or limit must be decided at the same stage, and with a state there, at once. */
function shiftsOf({ description, weights }: Model): number[] {
  const { inputs, constraints } = description;
  // Such a terminal cost weighs the inputs that are still on their way together with the last state.
  if (weights.terminal === "lqr") return inputs.map(() => 0);
  const shifts = indices(inputs.length).map((input) => Math.min(...lagsOf(description, input)));
  const used = (row: number[]): number[] => indices(row.length).filter((j) => row[j] !== 0);
  for (const { state, input } of constraints) if (used(state).length > 0) for (const j of used(input)) shifts[j] = 0;
  const groups = [...weights.input, ...weights.move, ...constraints.map(({ input }) => input)].map(used);
  // A weight that is set while running may join any two.
  if (description.adjustable) groups.push(indices(inputs.length));
  for (let before = ""; before !== shifts.join();) {
    before = shifts.join();
    for (const group of groups) {
      const least = Math.min(...group.map((j) => shifts[j]));
      for (const j of group) shifts[j] = least;
    }
  }
  return shifts;
}

export class Timetable {
  readonly horizon: number;
  readonly stages: number;
  /** Stage t deals with step t − shifts[j] of input j. */
  readonly shifts: number[];
  /** Stage t deals with y(t + outputLead): y(t + 1), unless an input can reach it without passing through a state. */
  readonly outputLead: 0 | 1;
  /** Whether z holds each input of the stage before. */
  readonly remembersInput: boolean;
  /** The inputs that have a lane in z's shift register, and how many stages back that reaches. */
  readonly lanes: number[];
  readonly depth: number;
  private readonly moves: Set<number>;

  constructor(model: Model) {
    const { description, weights, controlHorizon } = model;
    const { horizon, inputs, plant } = description;
    const tapsOutput = plant.taps?.some(({ signal, output }) => signal === "input" && output.some(Boolean));
    this.horizon = horizon;
    this.moves = new Set(model.moves ?? indices(controlHorizon));
    this.shifts = hasInputDeadTime(description) ? shiftsOf(model) : inputs.map(() => 0);
    this.outputLead = hasFeedthrough(description) || tapsOutput ? 0 : 1;
    this.stages = horizon + Math.max(1 - this.outputLead, ...this.shifts);
    this.remembersInput =
      description.adjustable ||
      this.moves.size < horizon ||
      hasFeedthrough(description) ||
      weights.move.some((row, i) => row[i] > 0) ||
      inputs.some(({ minMove, maxMove, moveLimitable }) => minMove !== null || maxMove !== null || moveLimitable);
    const depths = this.shifts.map((shift, j) => Math.max(...lagsOf(description, j)) - shift);
    this.lanes = indices(inputs.length).filter((j) => depths[j] > 0);
    this.depth = Math.max(0, ...depths);
  }

  get holdsInputs(): boolean {
    return this.moves.size < this.horizon;
  }

  phaseOf(input: number, stage: number): Phase {
    const step = stage - this.shifts[input];
    if (step < 0) return "past";
    if (step >= this.horizon) return "over";
    return this.moves.has(step) ? "free" : "held";
  }

  /** The inputs that a stage's variables stand for. */
  freeAt(stage: number): number[] {
    return indices(this.shifts.length).filter((input) => this.phaseOf(input, stage) === "free");
  }

  /** The inputs of which a stage deals with a step of the plan. */
  plannedAt(stage: number): number[] {
    return indices(this.shifts.length).filter((input) => ["free", "held"].includes(this.phaseOf(input, stage)));
  }

  /** Whether a stage deals with a state, or an output, within the horizon, and whether that is the last. */
  spanOf(signal: "state" | "output", stage: number): "within" | "last" | "over" {
    const step = stage + (signal === "state" ? 1 : this.outputLead);
    return step < this.horizon ? "within" : step === this.horizon ? "last" : "over";
  }

  /** The same for stages whose signals and cost are written alike. */
  kindOf(stage: number): string {
    const phases = this.shifts.map((_, input) => this.phaseOf(input, stage));
    return [...phases, this.spanOf("state", stage), this.spanOf("output", stage)].join();
  }
}
