// The compiled controller: plain JSON data that needs nothing else to run.
import { z } from "zod";
import { InputError } from "../errors.js";
import { qpSchema } from "../solver/tables.js";
import { checksumOf } from "./checksum.js";
import { descriptionSchema } from "./description.js";
import { recipeSchema } from "./steady/recipe.js";

const FORMAT = "trimtab-controller";
const VERSION = 2;

const index = z.int().nonnegative();
const matrix = z.array(z.array(z.number()));
const gain = z.object({ before: z.number(), after: z.number() });

export const METRICS = ["optimal", "jacobi", "none"] as const;

const tuningSchema = z.object({
  metric: z.enum(METRICS),
  gammaStar: z.number(),
  /** The step size, as a multiple of γ*. */
  gamma: z.number(),
  alpha: z.number(),
  /** The pseudo condition number of M, as it is and in the metric. */
  condition: gain,
  /** Mean iterations of ADMM alone: with no metric at γ* and α = 0.5, and as chosen. Both are capped. */
  iterations: gain,
  form: z.enum(["dense", "stagewise"]),
  rows: index,
  variables: index,
});

/**
 * Where each part of θ starts, with any unused part left out:
 * θ = [state; last input; references; forecast; prices; history; disturbances; offsets; 1].
 * Steps count from the one at which the command arrives.
 */
const layoutSchema = z.object({
  lastInput: index,
  references: index,
  /** The entries of [state; output; input] that make up one slot of references. */
  referenceEntries: z.array(index),
  /** One, or with preview one for each step from 0 to the horizon. */
  referenceSlots: index,
  /** d(1) to d(N), one after another. d(0) is at `disturbances`. */
  forecast: index.optional(),
  /** The prices of these inputs: one slot, or one for each step from 0 to N − 1. */
  prices: z.object({ at: index, inputs: z.array(index), slots: index }).optional(),
  /** For each signal with a dead time, θ[at + i] is its value at step −1 − i. */
  history: z.array(z.object({ signal: z.enum(["input", "disturbance"]), index, at: index, length: index })).optional(),
  disturbances: index,
  constant: index,
  size: index,
});

/** What the filter needs to follow its error's covariance when readings are missing. Each root is square. */
const doubtSchema = z.object({
  /** Of ξ's steady covariance before a measurement, and of the process's and the readings' noise. */
  steadyRoot: matrix,
  processRoot: matrix,
  noiseRoot: matrix,
  /** Before a measurement, of each reading's surprise and then of each entry of ξ. */
  steadyVariances: z.array(z.number()),
  /** For each reading: the deviation of its usual surprise, and the variance past which nothing vouches for it. */
  usual: z.array(z.number()),
  mostVariances: z.array(z.number()),
});

/** Estimates ξ = [x; offsets], where x⁺ gains offsetOnState·offsets and y gains offsetOnOutput·offsets. */
const estimatorSchema = z.object({
  offsetOnState: matrix,
  offsetOnOutput: matrix,
  /** ξ = prediction + gain·(measurement − predicted measurement). */
  gain: matrix,
  /** Null where the state is measured. */
  kalman: z
    .object({
      /** PCᵀ and CPCᵀ + R, from which the steady gain for a subset of the readings follows. */
      crossCovariance: matrix,
      innovationCovariance: matrix,
      /** The first ξ, from [y; u; d; 1]. */
      start: matrix,
    })
    .nullable(),
  /** Format version 1 lacks it. */
  doubt: doubtSchema.optional(),
});

/** Each row's channel, as a place in the list of `channelsOf`. */
const rowChannel = z.array(index);

/** A QP from [reference; disturbances; offsets; 1; conserved] to the steady [state; output; input] that replaces the reference. */
const targetSchema = z.object({
  qp: qpSchema,
  rowChannel,
  /** No output has a weight, so a state reference also sets the output reference. */
  outputFollowsState: z.boolean(),
  /** The share of its range that a target's input keeps from each limit. */
  inputMargin: z.number(),
  /** From the plan's θ, what no input can change, such as an ambient temperature. */
  conserved: matrix.optional(),
  /** With `adjustable`, how the QP follows a change. */
  recipe: recipeSchema.optional(),
});

const contentSchema = z.object({
  model: descriptionSchema,
  tuning: tuningSchema,
  layout: layoutSchema,
  estimator: estimatorSchema.nullable(),
  targets: targetSchema.nullable(),
  rowChannel,
  /** With limits seen ahead, the step whose limit binds each row. */
  rowStep: z.array(index).optional(),
  qp: qpSchema,
});

const compiledSchema = z.object({
  format: z.literal(FORMAT),
  version: z.literal([1, VERSION]),
  checksum: z.string(),
  ...contentSchema.shape,
});

export type CompiledController = z.infer<typeof compiledSchema>;
export type CompiledContent = z.infer<typeof contentSchema>;
export type Tuning = z.infer<typeof tuningSchema>;
export type Metric = Tuning["metric"];
export type ParameterLayout = z.infer<typeof layoutSchema>;
export type EstimatorTables = z.infer<typeof estimatorSchema>;
export type DoubtTables = z.infer<typeof doubtSchema>;
export type TargetTables = z.infer<typeof targetSchema>;

export function seal(content: CompiledContent): CompiledController {
  return { format: FORMAT, version: VERSION, checksum: checksumOf(content), ...content };
}

function isRecord(data: unknown): data is Record<string, unknown> {
  return typeof data === "object" && data !== null;
}

/** Whether this is meant as a compiled controller, damaged or not. No model file has these keys. */
export function looksCompiled(data: unknown): boolean {
  return isRecord(data) && (data.format === FORMAT || "qp" in data || "checksum" in data);
}

export function parseCompiled(data: unknown): CompiledController {
  if (!isRecord(data) || !looksCompiled(data)) {
    throw new InputError("this is not a compiled controller; pass the result of compile(model), or its parsed JSON");
  }
  if (typeof data.version === "number" && data.version > VERSION) {
    throw new InputError(
      `version: this controller has format version ${data.version}, from a newer Trimtab, and this one reads up to ` +
        `version ${VERSION}; upgrade trimtab-mpc, or compile the model again`,
    );
  }
  const damaged = (place: string, fault: string): InputError =>
    new InputError(`${place}: the compiled controller is damaged (${fault}); compile the model again`);
  const parsed = compiledSchema.safeParse(data);
  if (!parsed.success) throw damaged(parsed.error.issues[0].path.join("."), parsed.error.issues[0].message);
  const content = { ...parsed.data, format: undefined, version: undefined, checksum: undefined };
  if (checksumOf(content) !== parsed.data.checksum) throw damaged("checksum", "its contents have been changed");
  return parsed.data;
}
