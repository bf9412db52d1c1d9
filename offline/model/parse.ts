import type { ModelDescription } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import { buildDynamics, buildSetting } from "../plant/dynamics.js";
import { explainIssues } from "./explain.js";
import type { Model } from "./model.js";
import { buildScenario } from "./scenario.js";
import { modelFileSchema, type ModelFile } from "./schema.js";
import type { Dimensions } from "./shapes.js";
import { buildSignals } from "./signals.js";
import { toPositiveDefinite, toWeight } from "./weights.js";
import { likelyMeant, listed, quoted } from "./wording.js";

export type { ModelFile };

/** Checks a model file's data, fills in its defaults and samples its plant. A mistake throws an `InputError`. */
export function parseModel(data: unknown): Model {
  const result = modelFileSchema.safeParse(data);
  if (!result.success) throw new InputError(explainIssues(result.error.issues, data));
  const file = result.data;
  const setting = buildSetting(file);
  const { dimensions, operatingPoint } = setting;
  const signals = buildSignals(file, dimensions);
  const plant = buildDynamics("plant", file.plant, setting);
  const description: ModelDescription = {
    name: file.name?.trim().normalize() || "model",
    description: file.description?.trim().normalize() ?? "",
    sampleTime: file.sampleTime,
    horizon: file.horizon,
    delay: file.delay ?? 0,
    preview: file.preview ?? false,
    measures: file.estimator ? "output" : "state",
    plant,
    operatingPoint,
    ...signals,
    scenario: buildScenario(file, plant, setting),
  };
  return {
    description,
    weights: buildWeights(file, dimensions),
    controlHorizon: buildControlHorizon(file),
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

function buildControlHorizon({ horizon, controlHorizon = horizon }: ModelFile): number {
  if (controlHorizon <= horizon) return controlHorizon;
  throw new InputError(
    `controlHorizon (${controlHorizon}) is longer than horizon (${horizon}): use ${horizon} or less`,
  );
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
  const names = outputs.map(({ name }) => name);
  const indices = offsetFree.map((name, i) => {
    const index = names.indexOf(name.trim().normalize());
    if (index >= 0) return index;
    const meant = likelyMeant(name, names);
    const mend = meant ? `did you mean ${quoted(meant)}?` : `the outputs are ${listed(names.map(quoted), "and")}`;
    throw new InputError(`offsetFree[${i}] is ${quoted(name)}, which is not an output: ${mend}`);
  });
  return indices.length > 0 && [...new Set(indices)].sort((a, b) => a - b);
}
