// How each of a model's signals is read from the rows of a run, whether simulated or recorded from a device.
import type { LimitedSignal, ModelDescription } from "../controller/description.js";
import type { TraceRow } from "./trace.js";

/** NaN where the row does not know. A reading that has a memory must be given each row once, in order. */
export type Reading = (row: TraceRow) => number;

export interface Course {
  signal: LimitedSignal;
  value: Reading;
  /** The limits in force, which are infinite where there are none. */
  min: Reading;
  max: Reading;
  /** How far past its limits the signal is; negative within them. */
  excess(row: TraceRow, value: number): number;
}

export type Courses = Record<"inputs" | "moves" | "states" | "outputs" | "constraints", Course[]>;

/** The truth where the run knows it, and otherwise the best that the controller had. */
export function stateOf({ measures }: ModelDescription, row: TraceRow): number[] | undefined {
  return row.state ?? (measures === "state" ? row.measurement : row.estimate);
}

/** The output that goes with a state, leaving aside any dead time's direct part. */
export function outputFor(
  { plant }: ModelDescription,
  index: number,
  row: TraceRow,
  state?: number[],
  input?: number[],
): number {
  const direct = weighted(plant.D?.[index], input) + weighted(plant.F?.[index], row.disturbance);
  return weighted(plant.C[index], state) + direct + plant.outputOffset[index];
}

/** A value that is unknown does no harm where its coefficient is 0. */
function weighted(coefficients: number[] = [], values: number[] = []): number {
  return coefficients.reduce((sum, coefficient, i) => (coefficient ? sum + coefficient * values[i] : sum), 0);
}

/** Gives back what it was given that many calls before. */
function delayed(samples: number, before: number): (value: number) => number {
  const inTransit = new Array<number>(samples).fill(before);
  return (value) => (samples > 0 && inTransit.push(value) ? inTransit.shift()! : value);
}

function movesOf(index: number): Reading {
  let last: TraceRow | undefined;
  return (row) => {
    const move = last?.step === row.step - 1 ? row.input[index] - last.input[index] : NaN;
    last = row;
    return move;
  };
}

export function coursesOf(model: ModelDescription): Courses {
  const { delay, inputs, measures } = model;
  let channels = 0;
  // These are made in the order of `channelsOf`, which is that of a row's limits.
  const course = (signal: LimitedSignal, value: Reading, lateness = 0, binds = true): Course => {
    const channel = channels++;
    const min: Reading = (row) => (binds ? (row.limits?.min[channel] ?? signal.min) : null) ?? -Infinity;
    const max: Reading = (row) => (binds ? (row.limits?.max[channel] ?? signal.max) : null) ?? Infinity;
    const arrived = delayed(lateness, NaN);
    const excess = (row: TraceRow, given: number): number => {
      const judged = arrived(given);
      return Math.max(min(row) - judged, judged - max(row));
    };
    return { signal, value, min, max, excess };
  };
  // A controller that sees limits ahead keeps each command within those of the step at which it arrives.
  const lateness = model.foresees?.includes("limits") ? delay : 0;
  const output = (i: number, row: TraceRow): number =>
    (row.output ?? (measures === "output" ? row.measurement : undefined))?.[i] ??
    outputFor(model, i, row, stateOf(model, row), row.input);
  return {
    inputs: inputs.map((input, i) => course({ ...input, soft: null }, (row) => row.input[i], lateness)),
    moves: inputs.map(({ name, unit, minMove: min, maxMove: max }, i) =>
      course({ name: `${name} move`, unit, min, max, soft: null }, movesOf(i), lateness),
    ),
    states: model.states
      .map((signal, i) => course(signal, (row) => stateOf(model, row)?.[i] ?? NaN))
      .filter(() => !model.hidesStates),
    outputs: model.outputs.map((signal, i) => course(signal, (row) => output(i, row))),
    constraints: model.constraints.map((signal) => {
      // A constraint ties the state to the input that acts on it, which was computed `delay` samples earlier.
      const arrived = delayed(
        delay,
        weighted(signal.input, model.scenario?.initialInput ?? model.operatingPoint.input),
      );
      const value: Reading = (row) =>
        weighted(signal.state, stateOf(model, row)) + arrived(weighted(signal.input, row.input));
      // A final limit binds each plan's end, and not the run.
      return course(signal, value, 0, !signal.final);
    }),
  };
}
