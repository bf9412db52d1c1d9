// The model file, written once: its validation, its TypeScript type and model.schema.json all come from here.
import { z } from "zod";
import { flag, limit, MAX, moves, point, section, softness, text, vector, weight } from "./schema/fields.js";
import { PLANT_FORMS, plantSchema, type WrittenPlant } from "./schema/plant.js";
import { scenarioSchema } from "./schema/scenario.js";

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
  weights: weights
    .optional()
    .describe("The cost: state, output, input and move, each a number, a diagonal or a matrix."),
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
  scenario: scenarioSchema.optional().describe("The run that simulate follows, and that compile tunes on."),
});

/** The contents of a model file, whatever the form of its plant. */
export type AnyModelFile = z.output<typeof modelFileSchema>;

type Having<Section, Key extends keyof Section> = Section & Required<Pick<Section, Key>>;

/** A model file whose plant is written as matrices, and whose keys each have one type, so that a program can edit them. */
export type ModelFile = Omit<AnyModelFile, "plant" | "estimator" | "weights" | "preview"> & {
  preview?: boolean;
  weights: NonNullable<AnyModelFile["weights"]>;
  plant: Having<WrittenPlant, "time" | "A" | "B">;
  estimator?: Having<NonNullable<AnyModelFile["estimator"]>, "processNoise" | "measurementNoise">;
};

const PRICED: z.core.JSONSchema.BaseSchema = { type: "array", contains: { type: "object", required: ["price"] } };

export function modelJsonSchema(): z.core.JSONSchema.BaseSchema {
  // Prices may be the whole cost.
  const hasCost = { anyOf: [{ required: ["weights"] }, { required: ["inputs"], properties: { inputs: PRICED } }] };
  return { title: "Trimtab model", ...hasCost, ...z.toJSONSchema(modelFileSchema, { target: "draft-7" }) };
}
