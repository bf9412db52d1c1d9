// What a compiled controller says about its model: discrete in time, with every default filled in.
import { z } from "zod";

const vector = z.array(z.number());
const matrix = z.array(vector);
const step = z.int().nonnegative();
/** JSON has no infinity, so `null` is no limit. */
const limit = z.number().nullable();

const signal = z.object({ name: z.string(), unit: z.string() });
/** `soft` is the cost of a unit of violation; `null` makes the limit hard. */
const limitedSignal = signal.extend({ min: limit, max: limit, soft: limit });
const input = signal.extend({ min: limit, max: limit, minMove: limit, maxMove: limit, safe: z.number() });
/** A limit on state·x + input·u. */
const constraint = limitedSignal.extend({ state: vector, input: vector });

/** x⁺ = Ax + Bu + Ed + drift and y = Cx + outputOffset. The two constants carry the operating point. */
const dynamics = z.object({ A: matrix, B: matrix, C: matrix, E: matrix, drift: vector, outputOffset: vector });

const referenceChange = z.object({
  step,
  state: vector.optional(),
  output: vector.optional(),
  input: vector.optional(),
});

/** Its lists are sorted by step. */
const scenario = z.object({
  steps: step,
  initialState: vector,
  initialInput: vector,
  reference: z.array(referenceChange),
  kicks: z.array(z.object({ step, state: vector })),
  /** Measured disturbances, each holding until the next. */
  disturbances: z.array(z.object({ step, value: vector })),
  /** The true plant, where it differs from the model. */
  plant: dynamics.nullable(),
  inputBias: vector,
  /** Standard deviations: on each measured value, and on each state per sample. */
  noise: z.object({ measurement: vector, process: vector }),
  seed: z.int(),
});

export const descriptionSchema = z.object({
  name: z.string(),
  description: z.string(),
  sampleTime: z.number().positive(),
  horizon: z.int().positive(),
  /** Samples between computing an input and the plant receiving it. */
  delay: step,
  preview: z.boolean(),
  /** What the controller is given each sample. */
  measures: z.enum(["state", "output"]),
  plant: dynamics,
  /** Zero where the model gives none. References start here. */
  operatingPoint: z.object({ state: vector, input: vector, output: vector }),
  states: z.array(limitedSignal),
  inputs: z.array(input),
  outputs: z.array(limitedSignal),
  disturbances: z.array(signal),
  constraints: z.array(constraint),
  scenario: scenario.nullable(),
});

export type ModelDescription = z.infer<typeof descriptionSchema>;
export type Dynamics = z.infer<typeof dynamics>;
export type Scenario = z.infer<typeof scenario>;
export type ReferenceChange = z.infer<typeof referenceChange>;
export type LimitedSignal = z.infer<typeof limitedSignal>;
export type InputSignal = z.infer<typeof input>;
