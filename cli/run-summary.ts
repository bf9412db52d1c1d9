// What a simulation did, gathered row by row in bounded memory.
import type { ModelDescription } from "../src/controller/description.js";
import { dot } from "../src/plant/dot.js";
import type { TraceRow } from "../src/plant/trace.js";
import { Envelope } from "./terminal/envelope.js";

type Kind = "states" | "outputs" | "inputs" | "constraints";
type Reading = (row: TraceRow) => number;
type Spread = { mean: number; max: number };

/** One signal's course through the run. */
export class Channel {
  readonly values = new Envelope();
  readonly reference: Envelope | undefined;

  constructor(
    readonly signal: { name: string; unit: string; min: number | null; max: number | null },
    private readonly read: Reading,
    private readonly readReference?: Reading,
  ) {
    this.reference = readReference && new Envelope();
  }

  add(row: TraceRow): void {
    this.values.add(this.read(row));
    if (this.readReference) this.reference?.add(this.readReference(row));
  }

  /** How far the signal went past a limit; negative when it kept clear of them. */
  get excess(): number {
    const { min, max } = this.signal;
    return Math.max((min ?? -Infinity) - this.values.low, this.values.high - (max ?? Infinity));
  }
}

export class RunSummary {
  readonly channels: Record<Kind, Channel[]>;
  readonly statuses: Record<string, number> = { solved: 0 };
  readonly iterations: Spread = { mean: 0, max: 0 };
  readonly solveMicroseconds: Spread = { mean: 0, max: 0 };
  steps = 0;
  firstUnsolvedStep: number | null = null;
  diverged = false;
  private readonly everyChannel: Channel[];

  constructor(readonly model: ModelDescription) {
    this.channels = buildChannels(model);
    this.everyChannel = Object.values(this.channels).flat();
  }

  add(row: TraceRow): void {
    this.steps++;
    this.statuses[row.status] = (this.statuses[row.status] ?? 0) + 1;
    if (row.status !== "solved") this.firstUnsolvedStep ??= row.step;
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
  const { C, outputOffset } = model.plant;
  const isSet = (part: "state" | "output" | "input"): boolean =>
    model.scenario?.reference.some((change) => change[part]) ?? false;
  const stateReference = (i: number): Reading | undefined =>
    isSet("state") ? (row) => row.reference.state[i] : undefined;
  const outputReference = (i: number): Reading | undefined => {
    if (isSet("output")) return (row) => row.reference.output[i];
    return isSet("state") ? (row) => dot(C[i], row.reference.state) + outputOffset[i] : undefined;
  };
  const inputReference = (i: number): Reading | undefined =>
    isSet("input") ? (row) => row.reference.input[i] : undefined;
  return {
    states: model.states.map((signal, i) => new Channel(signal, (row) => row.state![i], stateReference(i))),
    outputs: model.outputs.map((signal, i) => new Channel(signal, (row) => row.output![i], outputReference(i))),
    inputs: model.inputs.map((signal, i) => new Channel(signal, (row) => row.input[i], inputReference(i))),
    constraints: model.constraints.map((signal) => new Channel(signal, constraintReading(signal, model))),
  };
}

/** A constraint ties the state to the input that acts on it, which was computed `delay` samples earlier. */
function constraintReading(constraint: ModelDescription["constraints"][number], model: ModelDescription): Reading {
  const before = dot(constraint.input, model.scenario?.initialInput ?? model.operatingPoint.input);
  const inTransit = new Array<number>(model.delay).fill(before);
  return (row) => {
    inTransit.push(dot(constraint.input, row.input));
    return dot(constraint.state, row.state!) + inTransit.shift()!;
  };
}
