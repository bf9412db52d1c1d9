import type { ModelDescription } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import { buildDynamics, buildSetting } from "../plant/dynamics.js";
import { explainIssues } from "./explain.js";
import { buildPlan, buildPreview, withSchedules } from "./looking-ahead.js";
import type { Model } from "./model.js";
import { buildScenario } from "./scenario.js";
import { modelFileSchema, type ModelFile } from "./schema.js";
import type { Dimensions } from "./shapes.js";
import { buildSignals, indexByName } from "./signals.js";
import { toPositiveDefinite, toWeight } from "./weights.js";

export type { ModelFile };

/** Checks a model file's data, fills in its defaults and samples its plant. A mistake throws an `InputError`. */
export function parseModel(data: unknown): Model {
  const result = modelFileSchema.safeParse(data);
  if (!result.success) throw new InputError(explainIssues(result.error.issues, data));
  const file = result.data;
  const setting = buildSetting(file);
  const { dimensions, operatingPoint } = setting;
  const signals = buildSignals(file, dimensions, file.estimator ? "outputs" : "states");
  const plant = buildDynamics("plant", file.plant, setting);
  const scenario = buildScenario(file, plant, setting, signals);
  const preview = buildPreview(file, dimensions);
  const description: ModelDescription = {
    name: file.name?.trim().normalize() || "model",
    description: file.description?.trim().normalize() ?? "",
    sampleTime: file.sampleTime,
    horizon: file.horizon,
    delay: file.delay ?? 0,
    ...preview,
    ...(file.adjustable && { adjustable: true }),
    measures: file.estimator ? "output" : "state",
    plant,
    operatingPoint,
    ...withSchedules(signals, scenario, preview.foresees),
    scenario,
  };
  return {
    description,
    weights: buildWeights(file, dimensions),
    ...buildPlan(file),
    estimator: buildEstimator(file, dimensions),
    offsetFree: buildOffsetFree(file, description),
  };
}

function buildWeights({ weights }: ModelFile, { states, inputs, outputs }: Dimensions): Model["weights"] {
  const { terminal = "stage" } = weights;
  return {
    state: toWeight("weights.state", weights.state, states),
    output: toWeight("weights.output", weights.output, outputs),
    input: toWeight("weights.input", weights.input, inputs),
    move: toWeight("weights.move", weights.move, inputs),
    terminal: typeof terminal === "string" ? terminal : toWeight("weights.terminal", terminal, states),
  };
}

function buildEstimator({ estimator }: ModelFile, { states, outputs }: Dimensions): Model["estimator"] {
  if (!estimator) return null;
  return {
    processNoise: toWeight("estimator.processNoise", estimator.processNoise, states),
    measurementNoise: toPositiveDefinite("estimator.measurementNoise", estimator.measurementNoise, outputs),
    disturbanceNoise: estimator.disturbanceNoise ?? null,
  };
}

function buildOffsetFree({ offsetFree = false }: ModelFile, { outputs }: ModelDescription): Model["offsetFree"] {
  if (typeof offsetFree === "boolean") return offsetFree;
  const indices = offsetFree.map((name, i) => indexByName(`offsetFree[${i}]`, name, outputs, "an output"));
  return indices.length > 0 && [...new Set(indices)].sort((a, b) => a - b);
}
