// What a compiled controller says about its model: discrete in time, with every default filled in.
// A key that format version 1 lacks is optional, and is left out wherever the model does not use it.
import { z } from "zod";

const vector = z.array(z.number());
const matrix = z.array(vector);
const step = z.int().nonnegative();
/** JSON has no infinity, so `null` is no limit. */
const limit = z.number().nullable();

const signal = z.object({ name: z.string(), unit: z.string() });
/** `soft` is the cost of a unit of violation; `null` makes the limit hard. */
const limitedSignal = signal.extend({
  min: limit,
  max: limit,
  soft: limit,
  /** In place of `soft`: a violation costs half of this times its square. */
  softSquared: z.number().optional(),
  /** It has rows even without a limit, so that one can be set while running. */
  limitable: z.literal(true).optional(),
});
/** A state or an output. These keys are on whichever are measured. */
const sensedSignal = limitedSignal.extend({
  valid: z.object({ min: limit, max: limit }).optional(),
  stuckAfter: z.int().positive().optional(),
  every: z.int().positive().optional(),
});
const input = signal.extend({
  min: limit,
  max: limit,
  minMove: limit,
  maxMove: limit,
  safe: z.number(),
  limitable: z.literal(true).optional(),
  moveLimitable: z.literal(true).optional(),
  /** The cost of a unit for a sample. Only an input that has this key, even as 0, can be given another price. */
  price: z.number().optional(),
});
/** A limit on state·x + input·u, or with `final` on the state at the horizon's end alone. */
const constraint = limitedSignal.extend({ state: vector, input: vector, final: z.literal(true).optional() });

/** A dead time: x⁺ gains `state`, and y gains `output`, times the value that the signal had `lag` samples ago. */
const tap = z.object({
  signal: z.enum(["input", "disturbance"]),
  index: step,
  lag: z.int().positive(),
  state: vector,
  output: vector,
});

/**
 * x⁺ = Ax + Bu + Ed + drift and y = Cx + Du + Fd + outputOffset, plus the taps. The two constants carry the operating
 * point. A reading is taken before its sample's command acts, so it has Du(k−1) in place of Du(k).
 */
const dynamics = z.object({
  A: matrix,
  B: matrix,
  C: matrix,
  E: matrix,
  drift: vector,
  outputOffset: vector,
  D: matrix.optional(),
  F: matrix.optional(),
  taps: z.array(tap).optional(),
});

const referenceChange = z.object({
  step,
  state: vector.optional(),
  output: vector.optional(),
  input: vector.optional(),
});

const namedLimits = z.array(
  z.object({
    name: z.string(),
    min: limit.optional(),
    max: limit.optional(),
    minMove: limit.optional(),
    maxMove: limit.optional(),
  }),
);
/** Without its step, an argument of `setLimits`. */
const limitChange = z.object({
  step,
  inputs: namedLimits.optional(),
  states: namedLimits.optional(),
  outputs: namedLimits.optional(),
  constraints: namedLimits.optional(),
});
/** Each holds until the next. */
const valueChanges = z.array(z.object({ step, value: vector }));

/** From `step` until before `until`, or to the end. `sensor` is a place among the measured signals. */
const fault = z.object({
  step,
  until: step.optional(),
  sensor: step,
  fault: z.enum(["drop", "slow", "stick", "spike"]),
  every: z.int().positive().optional(),
  value: z.number().optional(),
  by: z.number().optional(),
});

/** Its lists are sorted by step. */
const scenario = z.object({
  steps: step,
  initialState: vector,
  initialInput: vector,
  reference: z.array(referenceChange),
  kicks: z.array(z.object({ step, state: vector })),
  /** Measured disturbances. */
  disturbances: valueChanges,
  limits: z.array(limitChange).optional(),
  /** A value for each input. */
  prices: valueChanges.optional(),
  /** What the controller is told to expect, where that is not what happens. */
  forecast: z.object({ disturbances: valueChanges.optional(), prices: valueChanges.optional() }).optional(),
  faults: z.array(fault).optional(),
  /** The true plant, where it differs from the model. */
  plant: dynamics.nullable(),
  /** The true plant's states are not the model's. `initialState`, `kicks` and process noise are on its own. */
  hidesStates: z.literal(true).optional(),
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
  /** Whether references are seen ahead. */
  preview: z.boolean(),
  /** The other schedules that are seen ahead. */
  foresees: z.array(z.enum(["disturbances", "limits", "prices"])).optional(),
  /** The states are those of a transfer function: users neither measure, weight nor see them. */
  hidesStates: z.literal(true).optional(),
  /** The weights and the plant can be changed while running. */
  adjustable: z.literal(true).optional(),
  /** What the controller is given each sample. */
  measures: z.enum(["state", "output"]),
  plant: dynamics,
  /** Zero where the model gives none. References start here. */
  operatingPoint: z.object({ state: vector, input: vector, output: vector, disturbance: vector.optional() }),
  states: z.array(sensedSignal),
  inputs: z.array(input),
  outputs: z.array(sensedSignal),
  disturbances: z.array(signal),
  constraints: z.array(constraint),
  scenario: scenario.nullable(),
});

export type ModelDescription = z.infer<typeof descriptionSchema>;
export type Dynamics = z.infer<typeof dynamics>;
export type Tap = z.infer<typeof tap>;
export type SensedSignal = z.infer<typeof sensedSignal>;
export type Scenario = z.infer<typeof scenario>;
export type ReferenceChange = z.infer<typeof referenceChange>;
export type ScenarioLimitChange = z.infer<typeof limitChange>;
export type ScenarioFault = z.infer<typeof fault>;
export type ValueChange = z.infer<typeof valueChanges>[number];
export type LimitedSignal = z.infer<typeof limitedSignal>;
export type InputSignal = z.infer<typeof input>;
