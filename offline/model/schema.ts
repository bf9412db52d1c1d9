// The model file, written once: its validation, its TypeScript type and model.schema.json all come from here.
import { z } from "zod";

/** The largest model that is accepted. */
export const MAX = {
  states: 500,
  inputs: 200,
  outputs: 500,
  disturbances: 200,
  constraints: 1000,
  horizon: 10_000,
  delay: 1000,
  /** In samples. */
  deadTime: 10_000,
  steps: 100_000_000,
} as const;

/** Other tools write 1e17, 1e20 or 1e30 for infinity. */
const NO_LIMIT = 1e17;

function isUnlimited(value: unknown): boolean {
  return typeof value === "number" && Math.abs(value) >= NO_LIMIT;
}

const TIME_UNITS = { s: /^sec(ond)?s?$/i, min: /^min(ute)?s?$/i, h: /^h(ou)?rs?$/i, d: /^days?$/i };

function shortTimeUnit(value: unknown): unknown {
  return Object.entries(TIME_UNITS).find(([, word]) => typeof value === "string" && word.test(value))?.[0] ?? value;
}

/** Refuses unknown keys, and reads a key with no value (`null`, or nothing in YAML) as left out. */
function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodType<z.output<z.ZodObject<Shape>>> {
  const dropEmpty = (value: unknown): unknown =>
    typeof value === "object" && value !== null && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).filter(([key, entry]) => entry !== null || !(key in shape)))
      : value;
  return z.preprocess(dropEmpty, z.strictObject(shape));
}

const text = z.string();
const flag = z.boolean();
const limit = z.preprocess((value) => (isUnlimited(value) ? null : value), z.number().nullable()).optional();
const softness = z
  .preprocess(
    (value) => (isUnlimited(value) && !/^-/.test(`${value}`) ? null : value),
    z.number().positive().nullable(),
  )
  .optional();
const vector = z.array(z.number());
const matrix = z.array(vector).min(1);
const weight = z.union([z.number(), vector, matrix]);
const deviations = z.union([z.number().nonnegative(), z.array(z.number().nonnegative())]);
const step = z.int().nonnegative().describe("The sample at which this happens, counted from 0.");
const time = z
  .enum(["discrete", "continuous"])
  .describe("discrete: x⁺ = Ax + Bu. continuous: dx/dt = Ax + Bu, sampled with a zero-order hold.");

const named = {
  name: text.optional().describe("Used in traces, plots and messages."),
  unit: text.optional().describe("A label only: nothing is converted."),
};
const bounded = {
  ...named,
  min: limit.describe("The lower limit. Absent, null, infinite, or 1e17 and beyond is no limit."),
  max: limit.describe("The upper limit. Absent, null, infinite, or 1e17 and beyond is no limit."),
};

const limitable = flag.optional().describe("A limit may be set while running, though the model has none.");
const moves = {
  minMove: limit.describe("The lower limit on u(k) − u(k−1), per sample: zero or negative."),
  maxMove: limit.describe("The upper limit on u(k) − u(k−1), per sample: zero or positive."),
};
const softBounded = {
  ...bounded,
  soft: softness.describe("The cost of one unit of violation. Without it the limit is hard."),
  softSquared: softness.describe("In place of soft: a violation costs half of this times its square."),
  limitable,
};

const input = section({
  ...bounded,
  ...moves,
  limitable,
  moveLimitable: flag.optional().describe("A limit on moves may be set while running, though the model has none."),
  price: z.number().optional().describe("The cost of one unit of this input for one sample."),
  safe: z
    .number()
    .optional()
    .describe("The value to fall to when control is lost. Default: the allowed value nearest 0."),
});

const limitedSignal = section({
  ...softBounded,
  valid: section({ min: limit, max: limit }).optional().describe("A reading outside this range is missing."),
  stuckAfter: z
    .int()
    .min(2)
    .max(MAX.steps)
    .optional()
    .describe("A reading that is the same for this many samples, while it should be moving, is stuck."),
  every: z.int().positive().max(MAX.steps).optional().describe("A reading is due only every n-th sample."),
});

const constraint = section({
  ...softBounded,
  final: flag.optional().describe("The limit is on the state at the horizon's end alone."),
  state: vector.optional().describe("A coefficient for each state. Default: zeros."),
  input: vector.optional().describe("A coefficient for each input. Default: zeros."),
});

const entry = z.union([
  z.number(),
  z.string().describe("An expression in s or z, such as 12.8*exp(-s)/(16.7s+1)."),
  section({
    num: vector.describe("The numerator's coefficients, in descending powers."),
    den: vector.optional().describe("The denominator's coefficients, in descending powers. Default: 1."),
    deadTime: z.number().nonnegative().optional().describe("In the plant's unit of time."),
  }),
]);
const transferMatrix = z.array(z.array(entry)).min(1).optional();

export const plantSchema = section({
  time: time.optional(),
  A: matrix.optional().describe("States × states, as a list of rows."),
  B: matrix.optional().describe("States × inputs."),
  C: matrix.optional().describe("Outputs × states. Default: the identity."),
  D: matrix.optional().describe("Outputs × inputs. Default: zeros."),
  E: matrix.optional().describe("States × measured disturbances."),
  F: matrix.optional().describe("Outputs × measured disturbances. Default: zeros."),
  offset: vector.optional().describe("A constant added to the dynamics, for each state."),
  transfer: transferMatrix.describe("In place of A, B and C: a row for each output and a column for each input."),
  disturbanceTransfer: transferMatrix.describe("A row for each output and a column for each measured disturbance."),
  deadTime: deviations.optional().describe("The time that an input takes to act: one for all, or one for each."),
  file: z.string().optional().describe("A .mat or .npz file, relative to the model, that holds the matrices by name."),
  timeUnit: z
    .preprocess(shortTimeUnit, z.enum(["s", "min", "h", "d"]))
    .optional()
    .describe("The unit of time within the plant. Default: s."),
});
const PLANT_FORMS = { anyOf: [{ required: ["time", "A", "B"] }, { required: ["transfer"] }, { required: ["file"] }] };

const weights = section({
  state: weight.optional().describe("Q, on the state's distance from its reference."),
  output: weight.optional().describe("W, on the output's distance from its reference."),
  input: weight.optional().describe("R, on the input's distance from its reference."),
  move: weight.optional().describe("S, on u(k) − u(k−1)."),
  terminal: z
    .union([z.enum(["stage", "lqr"]), ...weight.options])
    .optional()
    .describe("The cost on the last state: stage (default), lqr (the Riccati solution), or a weight."),
});

const estimator = section({
  processNoise: weight
    .optional()
    .describe("The covariance per sample of the noise on the states or, with plant.transfer, on the inputs."),
  measurementNoise: weight.optional().describe("The covariance of the noise on the outputs; positive definite."),
  disturbanceNoise: z.number().positive().optional().describe("With offsetFree: larger learns an offset faster."),
});

const point = { state: vector.optional(), input: vector.optional(), output: vector.optional() };

const valueChanges = z.array(section({ step, value: vector })).optional();

function byName<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodOptional<
  z.ZodType<Record<string, z.output<z.ZodObject<Shape>>> | (z.output<z.ZodObject<Shape>> & { name?: string })[]>
> {
  // Here null removes a limit, so it is not dropped as it is in a section.
  const change = z.strictObject(shape);
  return z.union([z.record(z.string(), change), z.array(change.extend({ name: text.optional() }))]).optional() as never;
}

const range = { min: limit, max: limit };
const limitChange = section({
  step,
  inputs: byName({ ...range, ...moves }),
  states: byName(range),
  outputs: byName(range),
  constraints: byName(range),
});

const scenario = section({
  steps: z.int().positive().max(MAX.steps).describe("The number of samples to run."),
  initialState: vector.optional().describe("Default: the operating point, or zeros."),
  initialOutput: vector.optional().describe("In place of initialState: the plant starts at rest with these outputs."),
  initialInput: vector
    .optional()
    .describe("The input before the first sample. Default: the operating point, or zeros."),
  reference: z
    .array(section({ step, ...point }))
    .optional()
    .describe("Changes of reference. Each part holds until it is set again."),
  kicks: z
    .array(section({ step, state: vector }))
    .optional()
    .describe("Added to the state before that step's measurement."),
  disturbances: valueChanges.describe("Values of the measured disturbances, each holding until the next."),
  limits: z.array(limitChange).optional().describe("Changes of limits, by the signal's name. null removes one."),
  prices: valueChanges.describe("A price for each input, each list holding until the next."),
  plant: plantSchema.optional().describe("The true plant. What is left out is as in the model."),
  inputBias: z.union([z.number(), vector]).optional().describe("A constant added to the true plant's input."),
  noise: z
    .union([...deviations.options, section({ measurement: deviations.optional(), process: deviations.optional() })])
    .optional()
    .describe("Standard deviations: of each measured value, or {measurement, process}."),
  seed: z.int().optional().describe("Seeds the noise. Default: 0."),
});

export const modelFileSchema = section({
  $schema: z.string().optional().describe("Points an editor at this schema."),
  name: text.optional(),
  description: text.optional(),
  sampleTime: z.number().positive().describe("Seconds between samples."),
  horizon: z.int().positive().max(MAX.horizon).describe("The number of samples that the controller looks ahead."),
  controlHorizon: z.int().positive().optional().describe("The input is held after this many moves."),
  blocks: z
    .array(z.int().positive())
    .optional()
    .describe("In place of controlHorizon: the samples for which each move is held. The last runs to the end."),
  plant: plantSchema.meta({ description: "The linear model: time, A and B, or transfer.", ...PLANT_FORMS }),
  operatingPoint: section({ ...point, disturbance: vector.optional() })
    .optional()
    .describe("The equilibrium around which the plant was linearised. All else stays in absolute units."),
  states: z.array(limitedSignal).optional().describe("One entry for each row of plant.A."),
  inputs: z.array(input).optional().describe("One entry for each column of plant.B. Their limits are always hard."),
  outputs: z.array(limitedSignal).optional().describe("One entry for each row of plant.C."),
  disturbances: z.array(section(named)).optional().describe("One entry for each column of plant.E."),
  constraints: z.array(constraint).max(MAX.constraints).optional().describe("Limits on state·x + input·u."),
  weights: weights.describe("The cost: state, output, input and move, each a number, a diagonal or a matrix."),
  estimator: estimator.optional().describe("The controller is given outputs, and runs a Kalman filter."),
  offsetFree: z
    .union([flag, z.array(text)])
    .optional()
    .describe("Holds outputs on their reference despite constant disturbances: true, or a list of output names."),
  delay: z.int().nonnegative().max(MAX.delay).optional().describe("Samples until a computed input reaches the plant."),
  preview: z
    .union([flag, z.array(z.enum(["references", "disturbances", "limits", "prices"]))])
    .optional()
    .describe("The schedules that the controller sees over its horizon. true is [references]."),
  adjustable: flag.optional().describe("The weights and the plant may be changed while running."),
  scenario: scenario.optional().describe("The run that simulate follows, and that compile tunes on."),
});

/** The contents of a model file, whatever the form of its plant. */
export type AnyModelFile = z.output<typeof modelFileSchema>;
export type WrittenPlant = AnyModelFile["plant"];
export type WrittenEntry = z.output<typeof entry>;

type Having<Section, Key extends keyof Section> = Section & Required<Pick<Section, Key>>;

/** The contents of a model file whose plant is written as matrices. */
export type ModelFile = Omit<AnyModelFile, "plant" | "estimator"> & {
  plant: Having<WrittenPlant, "time" | "A" | "B">;
  estimator?: Having<NonNullable<AnyModelFile["estimator"]>, "processNoise" | "measurementNoise">;
};

export function modelJsonSchema(): z.core.JSONSchema.BaseSchema {
  return { title: "Trimtab model", ...z.toJSONSchema(modelFileSchema, { target: "draft-7" }) };
}
