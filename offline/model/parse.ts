import type { ModelDescription } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import { adjustablePlant } from "../plant/adjustable.js";
import { buildPlant } from "../plant/dynamics.js";
import { cleanModelFile } from "./clean.js";
import { buildEstimator } from "./estimator.js";
import { buildPlan, buildPreview, withSchedules } from "./looking-ahead.js";
import { explainMissing } from "./explain.js";
import { refuseHiddenStates } from "./hidden-states.js";
import type { Model } from "./model.js";
import { buildScenario } from "./scenario.js";
import type { AnyModelFile, ModelFile } from "./schema.js";
import type { Dimensions } from "./shapes.js";
import { buildSignals, indexByName } from "./signals.js";
import { toWeight } from "./weights.js";

export type { AnyModelFile, ModelFile };

/** Checks a model file's data, fills in its defaults and samples its plant. A mistake throws an `InputError`. */
export function parseModel(data: unknown): Model {
  const file = cleanModelFile(data);
  const { plant: sampled, setting } = buildPlant(file);
  const { plant, written } =
    file.adjustable && !setting.hidesStates ? adjustablePlant(file, sampled) : { plant: sampled };
  if (setting.hidesStates) refuseHiddenStates(file);
  const measures = file.estimator || setting.hidesStates ? "output" : "state";
  const { dimensions, operatingPoint } = setting;
  const signals = buildSignals(file, dimensions, `${measures}s`);
  const scenario = buildScenario(file, { measures, plant, ...signals }, setting);
  const preview = buildPreview(file, dimensions);
  const description: ModelDescription = {
    name: file.name?.trim().normalize() || "model",
    description: file.description?.trim().normalize() ?? "",
    sampleTime: file.sampleTime,
    horizon: file.horizon,
    delay: file.delay ?? 0,
    ...preview,
    ...(file.adjustable && { adjustable: true }),
    ...(setting.hidesStates && { hidesStates: true }),
    measures,
    plant,
    operatingPoint,
    ...withSchedules(signals, scenario, preview.foresees),
    scenario,
  };
  return {
    description,
    weights: buildWeights(file, description, dimensions),
    ...buildPlan(file),
    estimator: buildEstimator(file, description, dimensions),
    offsetFree: buildOffsetFree(file, description),
    ...(setting.hidesStates && file.offsetFree === undefined && { isOffsetFreeByDefault: true }),
    ...(written && { written }),
  };
}

function buildWeights(
  file: AnyModelFile,
  model: ModelDescription,
  { states, inputs, outputs }: Dimensions,
): Model["weights"] {
  const { weights = {} } = file;
  if (!file.weights && model.inputs.every(({ price }) => price === undefined)) {
    throw new InputError(explainMissing(["weights"]));
  }
  const { terminal = "stage" } = weights;
  return {
    state: toWeight("weights.state", weights.state, states),
    output: toWeight("weights.output", weights.output, outputs),
    input: toWeight("weights.input", weights.input, inputs),
    move: toWeight("weights.move", weights.move, inputs),
    terminal: typeof terminal === "string" ? terminal : toWeight("weights.terminal", terminal, states),
  };
}

function buildOffsetFree(file: AnyModelFile, { outputs, hidesStates }: ModelDescription): Model["offsetFree"] {
  const { offsetFree = hidesStates ?? false } = file;
  if (typeof offsetFree === "boolean") return offsetFree;
  const indices = offsetFree.map((name, i) => indexByName(`offsetFree[${i}]`, name, outputs, "an output"));
  return indices.length > 0 && [...new Set(indices)].sort((a, b) => a - b);
}
