// The signals of a run, one column of values each, whether it was simulated or recorded from a device.
import type { LimitedSignal, ModelDescription } from "../../src/controller/description.js";
import type { Trace, TraceRow } from "../../src/plant/trace.js";
import type { Values } from "./types.js";

export interface Signal extends LimitedSignal {
  values: Values;
  reference?: Values;
  measured?: Values;
  estimate?: Values;
  /** Held between samples, as an input is. */
  held?: boolean;
}

export type Signals = Record<"outputs" | "states" | "inputs" | "constraints" | "disturbances", Signal[]>;
type Reader = (row: TraceRow) => number[] | undefined;

const NO_LIMITS = { min: null, max: null, soft: null };
const dot = (a: number[], b: number[]): number => a.reduce((sum, value, i) => (value ? sum + value * b[i] : sum), 0);
const finite = (value?: number | null): number | null => (Number.isFinite(value) ? (value as number) : null);
const hasLimit = ({ min, max }: LimitedSignal): boolean => min !== null || max !== null;

function column(rows: TraceRow[], read: Reader, index: number): Values {
  return rows.map((row) => finite(read(row)?.[index]));
}

function outputOf({ plant }: ModelDescription, state?: number[]): number[] | undefined {
  return state && plant.C.map((row, i) => dot(row, state) + plant.outputOffset[i]);
}

/** The column, unless it is empty or only repeats `shown`. */
function ifDifferent(values: Values, shown: Values): Values | undefined {
  return values.some((value, i) => value !== null && value !== shown[i]) ? values : undefined;
}

/** Whether the run ever set this part of the reference. */
function isSet({ model, rows }: Trace, part: keyof TraceRow["reference"]): boolean {
  return rows.some((row) => row.reference[part].some((value, i) => value !== model.operatingPoint[part][i]));
}

function outputsAreStates({ plant }: ModelDescription): boolean {
  const isUnitRow = (row: number[], i: number): boolean => row.every((value, j) => value === (i === j ? 1 : 0));
  return plant.C.length === plant.A.length && plant.C.every(isUnitRow) && plant.outputOffset.every((value) => !value);
}

/** Signals that the model never named or limited. */
function anonymous(signals: LimitedSignal[], letter: string): boolean {
  return signals.every((signal, i) => signal.name === `${letter}${i + 1}` && !signal.unit && !hasLimit(signal));
}

function plantSignals(trace: Trace, state: Reader): Pick<Signals, "outputs" | "states"> {
  const { model, rows } = trace;
  const [stateSet, outputSet] = [isSet(trace, "state"), isSet(trace, "output")];
  const same = outputsAreStates(model);
  const measured = (what: string): Reader => (model.measures === what ? (row) => row.measurement : () => undefined);
  const output: Reader = (row) => row.output ?? measured("output")(row) ?? outputOf(model, state(row));
  // A run that steers by the state's reference means the outputs to follow from it, and the other way round.
  const outputGoal: Reader = (row) =>
    stateSet && !outputSet ? outputOf(model, row.reference.state) : row.reference.output;
  const stateGoal: Reader = (row) => (stateSet || !outputSet ? row.reference.state : same ? row.reference.output : []);

  const outputs = model.outputs.map((signal, i): Signal => {
    const values = column(rows, output, i);
    const noisy = ifDifferent(column(rows, measured("output"), i), values);
    return { ...signal, values, reference: column(rows, outputGoal, i), measured: noisy };
  });
  const states = model.states.map((signal, i): Signal => {
    const values = column(rows, state, i);
    const noisy = ifDifferent(column(rows, measured("state"), i), values);
    const estimates = column(rows, (row) => row.estimate, i);
    const estimate = model.measures === "output" ? ifDifferent(estimates, values) : undefined;
    return { ...signal, values, reference: column(rows, stateGoal, i), measured: noisy, estimate };
  });
  const repeated = same && model.measures === "state";
  if (repeated && anonymous(model.outputs, "y")) return { outputs: [], states };
  return { outputs, states: repeated && anonymous(model.states, "x") ? [] : states };
}

/** Each input, followed by its moves where they are limited. */
function inputSignals(trace: Trace): Signal[] {
  const referenced = isSet(trace, "input");
  const { rows } = trace;
  return trace.model.inputs.flatMap(({ name, unit, min, max, minMove, maxMove }, i) => {
    const values = column(rows, (row) => row.input, i);
    const reference = referenced ? column(rows, (row) => row.reference.input, i) : undefined;
    const input = { name, unit, min, max, soft: null, values, reference, held: true };
    if (minMove === null && maxMove === null) return [input];
    const moves = rows.map((row, k) =>
      rows[k - 1]?.step === row.step - 1 ? row.input[i] - rows[k - 1].input[i] : NaN,
    );
    const move = { name: `${name} move`, min: minMove, max: maxMove, values: moves.map(finite), reference: undefined };
    return [input, { ...input, ...move }];
  });
}

export function signalsOf(trace: Trace): Signals {
  const { model, rows } = trace;
  const state: Reader = (row) => row.state ?? (model.measures === "state" ? row.measurement : row.estimate);
  // A command acts on the plant, and so meets its state in a constraint, `delay` samples after it was computed.
  const constraints = model.constraints.map((constraint): Signal => {
    const values = rows.map((row, k) => {
      const [x, u] = [state(row) ?? [], rows[k - model.delay]?.input ?? []];
      return finite(dot(constraint.state, x) + dot(constraint.input, u));
    });
    return { ...constraint, values };
  });
  const disturbances = model.disturbances.map((signal, i): Signal => {
    return { ...signal, ...NO_LIMITS, values: column(rows, (row) => row.disturbance, i), held: true };
  });
  return { ...plantSignals(trace, state), inputs: inputSignals(trace), constraints, disturbances };
}
