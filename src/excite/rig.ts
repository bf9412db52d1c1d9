// What is known of a rig before it has a model: its signals, their ranges and its sample time.
import { z } from "zod";
import type { ModelDescription } from "../controller/description.js";
import { InputError } from "../errors.js";

const signal = z.object({ name: z.string().min(1), unit: z.string().default("") });
const bound = z.number().nullable().default(null);

const rigSchema = z.object({
  name: z.string().default("rig"),
  sampleTime: z.number().positive(),
  /** Samples for which the device holds a command before it acts. */
  delay: z.int().nonnegative().default(0),
  /** A device that was built for a model with no estimator sends states, which are then the `outputs` here. */
  measures: z.enum(["state", "output"]).default("output"),
  inputs: z
    .array(signal.extend({ min: bound, max: bound, minMove: bound, maxMove: bound, safe: z.number().optional() }))
    .min(1),
  /** A reading beyond a bound ends a test. */
  outputs: z.array(signal.extend({ min: bound, max: bound })).min(1),
  disturbances: z.array(signal).default([]),
});

export type RigOptions = z.input<typeof rigSchema>;
type Parsed = z.output<typeof rigSchema>;
export type Rig = Omit<Parsed, "inputs"> & { inputs: Required<Parsed["inputs"][number]>[] };

/** A recording stays a plain CSV, so its rig is kept beside it: heater.rig.json for heater.csv. */
export function rigFileOf(recording: string): string {
  return `${recording.replace(/\.\w+$/, "")}.rig.json`;
}

export function nearestZero({ min, max }: { min: number | null; max: number | null }): number {
  return Math.min(Math.max(0, min ?? -Infinity), max ?? Infinity);
}

/** One value for each name, from a list of them or from one for all. */
export function oneEach(flag: string, values: number[], names: string[]): number[] {
  if (values.length === 1 || values.length === names.length) return names.map((_, i) => values[i] ?? values[0]);
  throw new InputError(`${flag} has ${values.length} values: give one, or one for each of ${names.join(", ")}`);
}

/** Checks a rig, and fills in its defaults. */
export function parseRig(data: unknown): Rig {
  const result = rigSchema.safeParse(data);
  if (!result.success) {
    const { path, message } = result.error.issues[0];
    throw new InputError(`the rig's ${z.core.toDotPath(path) || "description"}: ${message}`);
  }
  const rig = result.data;
  for (const { name, min, max } of [...rig.inputs, ...rig.outputs]) {
    if (min !== null && max !== null && min > max) throw new InputError(`${name} has min ${min} above max ${max}`);
  }
  const names = [...rig.inputs, ...rig.outputs, ...rig.disturbances].map(({ name }) => name);
  const repeated = names.find((name, i) => names.indexOf(name) < i);
  if (repeated) throw new InputError(`two signals are named ${repeated}: give each its own name`);
  return { ...rig, inputs: rig.inputs.map((input) => ({ ...input, safe: input.safe ?? nearestZero(input) })) };
}

export function rigOf(model: ModelDescription): Rig {
  const { name, sampleTime, delay, measures } = model;
  const measured = measures === "state" ? model.states : model.outputs;
  return {
    ...{ name, sampleTime, delay, measures },
    inputs: model.inputs.map(({ name, unit, min, max, minMove, maxMove, safe }) => ({
      name,
      unit,
      min,
      max,
      minMove,
      maxMove,
      safe,
    })),
    outputs: measured.map(({ name, unit, min, max }) => ({ name, unit, min, max })),
    disturbances: model.disturbances.map(({ name, unit }) => ({ name, unit })),
  };
}

/** A description with no dynamics, for links and firmware. Any model of these signals has the same layout. */
export function describeRig({ outputs, ...rig }: Rig, horizon: number): ModelDescription {
  const measured = outputs.map((output) => ({ ...output, soft: null }));
  return {
    ...{ ...rig, horizon, description: "", preview: false, constraints: [], scenario: null },
    plant: { A: [], B: [], C: [], E: [], drift: [], outputOffset: [] },
    operatingPoint: { state: [], input: [], output: [] },
    states: rig.measures === "state" ? measured : [],
    outputs: rig.measures === "output" ? measured : [],
  };
}
