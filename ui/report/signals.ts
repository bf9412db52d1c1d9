// The signals that a report draws, and what each chart may show beside its signal.
import type { ModelDescription } from "../../src/controller/description.js";
import { coursesOf, outputFor, type Course, type Reading } from "../../src/plant/courses.js";
import type { TraceRow } from "../../src/plant/trace.js";

/** The parts of the reference that a run ever set. */
export type Steering = Record<keyof TraceRow["reference"], boolean>;

export interface Signal extends Course {
  /** The first of these that suits the run is drawn. */
  references: { read: Reading; suits(set: Steering): boolean }[];
  measured?: Reading;
  estimate?: Reading;
  /** Held between samples, as an input is. */
  held?: boolean;
  /** Drawn only if it ever has a limit. */
  onlyIfLimited?: boolean;
}

export type Signals = Record<"outputs" | "states" | "inputs" | "prices" | "constraints" | "disturbances", Signal[]>;

function outputsAreStates({ plant }: ModelDescription): boolean {
  const isUnitRow = (row: number[], i: number): boolean => row.every((value, j) => value === (i === j ? 1 : 0));
  const isBare = !plant.D && !plant.F && plant.outputOffset.every((value) => !value);
  return plant.C.length === plant.A.length && plant.C.every(isUnitRow) && isBare;
}

/** Signals that the model never named or limited. */
function anonymous(courses: Course[], letter: string): boolean {
  return courses.every(({ signal: { name, unit, min, max, limitable } }, i) => {
    return name === `${letter}${i + 1}` && !unit && min === null && max === null && !limitable;
  });
}

function unlimited(name: string, unit: string, value: Reading): Signal {
  const signal = { name, unit, min: null, max: null, soft: null };
  return { signal, value, min: () => -Infinity, max: () => Infinity, excess: () => NaN, references: [], held: true };
}

function plantSignals(
  model: ModelDescription,
  courses: Record<"outputs" | "states", Course[]>,
): Pick<Signals, "outputs" | "states"> {
  const same = outputsAreStates(model);
  // A reading that was refused as wild would flatten the chart. The table of sensors has it.
  const measured = (kind: string, i: number, name: string): Reading | undefined => {
    const isRefused = (row: TraceRow): unknown =>
      row.sensorFaults?.some(({ sensor, fault }) => sensor === name && fault === "invalid");
    return model.measures === kind ? (row) => (isRefused(row) ? NaN : (row.measurement?.[i] ?? NaN)) : undefined;
  };
  // A run that steers by the state's reference means the outputs to follow from it, and the other way round.
  const outputs = courses.outputs.map((course, i): Signal => {
    const followed: Reading = (row) => outputFor(model, i, row, row.reference.state, row.reference.input);
    const references: Signal["references"] = [
      ...(model.hidesStates ? [] : [{ read: followed, suits: (set: Steering) => set.state && !set.output }]),
      { read: (row) => row.reference.output[i], suits: (set) => set.output || !model.scenario?.limits },
    ];
    return { ...course, references, measured: measured("output", i, course.signal.name) };
  });
  const states = courses.states.map((course, i): Signal => {
    const references: Signal["references"] = [
      { read: (row) => row.reference.state[i], suits: (set) => set.state || (!set.output && !model.scenario?.limits) },
      ...(same ? [{ read: (row: TraceRow) => row.reference.output[i], suits: (set: Steering) => set.output }] : []),
    ];
    const estimate: Reading | undefined = model.measures === "output" ? (row) => row.estimate?.[i] ?? NaN : undefined;
    return { ...course, references, measured: measured("state", i, course.signal.name), estimate };
  });
  const repeated = same && model.measures === "state";
  if (repeated && anonymous(courses.outputs, "y")) return { outputs: [], states };
  return { outputs, states: repeated && anonymous(courses.states, "x") ? [] : states };
}

export function signalsOf(model: ModelDescription): Signals {
  const courses = coursesOf(model);
  const inputs = courses.inputs.flatMap((course, i): Signal[] => [
    { ...course, held: true, references: [{ read: (row) => row.reference.input[i], suits: (set) => set.input }] },
    { ...courses.moves[i], held: true, references: [], onlyIfLimited: true },
  ]);
  const prices = model.inputs.flatMap(({ name, unit, price }, i) =>
    price === undefined ? [] : [unlimited(`${name} price`, unit && `per ${unit}`, (row) => row.prices?.[i] ?? price)],
  );
  return {
    ...plantSignals(model, courses),
    inputs,
    prices,
    constraints: courses.constraints.map((course) => ({ ...course, references: [] })),
    disturbances: model.disturbances.map(({ name, unit }, i) =>
      unlimited(name, unit, (row) => row.disturbance?.[i] ?? NaN),
    ),
  };
}
