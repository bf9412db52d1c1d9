// A model made ready for the live page, so that nobody has to edit the file to try a weight or a limit.
import { twoWayOutputs } from "../../offline/design/held.js";
import { cleanModelFile } from "../../offline/model/clean.js";
import { parseModel, type AnyModelFile } from "../../offline/model/parse.js";
import type { ModelDescription } from "../../src/controller/description.js";
import { panelsOf } from "../panels.js";

/** A limit has a row for each step of the horizon, which costs time even while it is infinite. */
const MOST_ADDED_ROWS = 400;

/** A change of weights takes about this long for each step of the horizon, times the cube of the states and inputs. */
const CHANGE_SECONDS = 4e-9;

function reasonForFixedWeights({ adjustable }: AnyModelFile, model: ModelDescription): string | undefined {
  if (adjustable === false) return 'The model says "adjustable: false".';
  const seconds = CHANGE_SECONDS * model.horizon * (model.states.length + model.inputs.length) ** 3;
  if (seconds < model.sampleTime / 2) return undefined;
  return 'On a model this large and fast, changing a weight could miss a sample. Add "adjustable: true" to allow it.';
}

/** It flies as the model does until something is changed. A key that the file sets, even to false, stands. */
export function steerable(data: unknown): { file: AnyModelFile; fixedWeights?: string } {
  const file = cleanModelFile(data);
  const model = parseModel(data);
  const { description, weights } = model;
  const panels = panelsOf(description);
  let room = Math.floor(MOST_ADDED_ROWS / description.horizon);
  const open = (group: "inputs" | "outputs" | "states", index: number, key: "limitable" | "moveLimitable"): void => {
    const signal: Record<string, unknown> = (file[group] ??= description[group].map(() => ({})))[index];
    const sides = key === "limitable" ? [signal.min, signal.max] : [signal.minMove, signal.maxMove];
    if (signal[key] === undefined && sides.every((side) => typeof side !== "number") && room-- > 0) signal[key] = true;
  };
  const placesOf = (kind: string): number[] => panels.filter((panel) => panel.kind === kind).map(({ index }) => index);
  // Having a limit decides whether an output with no weight is held.
  const isDecided = (i: number): boolean =>
    typeof model.offsetFree === "boolean" || weights.output[i][i] > 0 || twoWayOutputs(model).includes(i);

  for (const i of placesOf("input")) open("inputs", i, "limitable");
  for (const i of placesOf("output").filter(isDecided)) open("outputs", i, "limitable");
  for (const i of placesOf("input")) open("inputs", i, "moveLimitable");
  for (const i of placesOf("state")) open("states", i, "limitable");
  const fixedWeights = file.adjustable ? undefined : reasonForFixedWeights(file, description);
  return { file: { ...file, adjustable: !fixedWeights }, fixedWeights };
}
