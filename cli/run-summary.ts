// What a simulation did, gathered row by row in bounded memory.
import type { ModelDescription } from "../src/controller/description.js";
import { coursesOf, outputFor, type Course, type Reading } from "../src/plant/courses.js";
import { dot } from "../src/plant/dot.js";
import type { TraceRow } from "../src/plant/trace.js";
import { Envelope } from "./terminal/envelope.js";

type Kind = "states" | "outputs" | "inputs" | "constraints";
type Spread = { mean: number; max: number };

/** One signal's course through the run. */
export class Channel {
  readonly signal: Course["signal"];
  readonly values = new Envelope();
  readonly reference: Envelope | undefined;
  /** The lower and the upper. NaN is none. */
  readonly limits = [new Envelope(), new Envelope()];
  /** How far the signal went past a limit; negative when it kept clear of them. */
  excess = -Infinity;

  constructor(
    private readonly course: Course,
    private readonly readReference?: Reading,
  ) {
    this.signal = course.signal;
    this.reference = readReference && new Envelope();
  }

  add(row: TraceRow): void {
    const { course, limits } = this;
    const value = course.value(row);
    this.values.add(value);
    if (this.readReference) this.reference?.add(this.readReference(row));
    const [min, max, excess] = [course.min(row), course.max(row), course.excess(row, value)];
    limits[0].add(min > -Infinity ? min : NaN);
    limits[1].add(max < Infinity ? max : NaN);
    if (excess > this.excess) this.excess = excess;
  }
}

export class RunSummary {
  readonly channels: Record<Kind, Channel[]>;
  readonly statuses: Record<string, number> = { solved: 0 };
  readonly iterations: Spread = { mean: 0, max: 0 };
  readonly solveMicroseconds: Spread = { mean: 0, max: 0 };
  steps = 0;
  firstUnsolvedStep: number | null = null;
  /** Missing readings that the controller rode out are no failure. */
  firstFailedStep: number | null = null;
  /** Price × input, summed over the run, where the model has prices. */
  cost: number | undefined;
  diverged = false;
  private readonly everyChannel: Channel[];

  constructor(readonly model: ModelDescription) {
    if (model.inputs.some(({ price }) => price !== undefined)) this.cost = 0;
    this.channels = buildChannels(model);
    this.everyChannel = Object.values(this.channels).flat();
  }

  add(row: TraceRow): void {
    this.steps++;
    this.statuses[row.status] = (this.statuses[row.status] ?? 0) + 1;
    if (row.status !== "solved") this.firstUnsolvedStep ??= row.step;
    if (row.status !== "solved" && row.status !== "bad-measurement") this.firstFailedStep ??= row.step;
    if (this.cost !== undefined)
      this.cost += dot(row.prices ?? this.model.inputs.map(({ price = 0 }) => price), row.input);
    this.accumulate(this.iterations, row.iterations);
    this.accumulate(this.solveMicroseconds, row.solveMicroseconds);
    for (const channel of this.everyChannel) channel.add(row);
  }

  toJSON(): object {
    const { model, steps, statuses, firstUnsolvedStep, diverged, iterations, solveMicroseconds } = this;
    const describe = ({ signal: { name, unit }, values, excess }: Channel): object => ({
      name,
      unit,
      lowest: values.low,
      highest: values.high,
      final: values.last,
      violation: Math.max(0, excess),
    });
    return {
      name: model.name,
      steps,
      solved: statuses.solved,
      statuses,
      firstUnsolvedStep,
      diverged,
      cost: this.cost,
      iterations,
      solveMicroseconds,
      ...Object.fromEntries(Object.entries(this.channels).map(([kind, channels]) => [kind, channels.map(describe)])),
    };
  }

  private accumulate(spread: Spread, value: number): void {
    spread.mean += (value - spread.mean) / this.steps;
    spread.max = Math.max(spread.max, value);
  }
}

function buildChannels(model: ModelDescription): Record<Kind, Channel[]> {
  const isSet = (part: "state" | "output" | "input"): boolean =>
    model.scenario?.reference.some((change) => change[part]) ?? false;
  const stateReference = (i: number): Reading | undefined =>
    isSet("state") ? (row) => row.reference.state[i] : undefined;
  const outputReference = (i: number): Reading | undefined => {
    if (isSet("output")) return (row) => row.reference.output[i];
    return isSet("state") ? (row) => outputFor(model, i, row, row.reference.state, row.reference.input) : undefined;
  };
  const inputReference = (i: number): Reading | undefined =>
    isSet("input") ? (row) => row.reference.input[i] : undefined;
  const { states, outputs, inputs, constraints } = coursesOf(model);
  return {
    states: states.map((course, i) => new Channel(course, stateReference(i))),
    outputs: outputs.map((course, i) => new Channel(course, outputReference(i))),
    inputs: inputs.map((course, i) => new Channel(course, inputReference(i))),
    constraints: constraints.map((course) => new Channel(course)),
  };
}
