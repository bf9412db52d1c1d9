// The targets of an adjustable controller: what the run time needs to write their problem, and its first writing.
import { Matrix } from "ml-matrix";
import { channelsOf, hasRows, type Channel } from "../../src/controller/channels.js";
import type { ModelDescription } from "../../src/controller/description.js";
import {
  ALWAYS_HELD,
  answerLengthOf,
  HELD_IF_WEIGHTED,
  NEVER_HELD,
  type Recipe,
  type View,
} from "../../src/controller/steady/recipe.js";
import { SteadyStage } from "../../src/controller/steady/stage.js";
import { beside, block, indices, rowNorms, scaled } from "../algebra/matrices.js";
import type { Model } from "../model/model.js";
import { heldOutputs, holdsGround, keepsReferences } from "./held.js";
import { atRest, type OffsetModel, type Plant } from "./plant.js";
import { restOf } from "./rest.js";

/** A channel that can be limited at rest, over [x; y; u]. */
function rowOf({ kind, index }: Channel, { states, outputs, inputs, constraints }: ModelDescription): number[] {
  if (kind === "constraint") return [...constraints[index].state, ...outputs.map(() => 0), ...constraints[index].input];
  const place = index + (kind === "state" ? 0 : states.length) + (kind === "input" ? outputs.length : 0);
  return [...states, ...outputs, ...inputs].map((_, i) => Number(i === place));
}

export function recipeOf(model: Model, plant: Plant, offsets: OffsetModel): Recipe {
  const { description, offsetFree } = model;
  const [states, inputs] = [plant.B.rows, plant.B.columns];
  const held = heldOutputs(model);
  const { stateUnit, inputUnit } = restOf(plant, held).units;
  const outputUnit = rowNorms(scaled(beside([plant.C, atRest(plant).D]), null, [...stateUnit, ...inputUnit]));
  const holdOf = (output: number): Recipe["hold"][number] => {
    if (!Array.isArray(offsetFree)) return HELD_IF_WEIGHTED;
    return held.includes(output) ? ALWAYS_HELD : offsetFree.includes(output) ? HELD_IF_WEIGHTED : NEVER_HELD;
  };
  return {
    units: [...stateUnit, ...outputUnit.map((unit) => unit || 1), ...inputUnit],
    hold: indices(plant.C.rows).map(holdOf),
    rows: channelsOf(description)
      .filter((channel) => channel.kind !== "move" && hasRows(channel))
      .map((channel) => rowOf(channel, description)),
    tapColumns: plant.taps.map(({ signal, index }) => states + index + (signal === "input" ? 0 : inputs)),
    forcings: plant.E.columns + offsets.onState.columns + 1,
    ...(keepsReferences(model) && { keepsReferences: true }),
    ...(holdsGround(model) && { holdsGround: true }),
  };
}

const viewOf = (a: Matrix): View => ({ values: Float64Array.from(a.to1DArray()), stride: a.columns });

/** The problem as the run time writes it for the model's own plant and weights, or null if it cannot. */
export function firstStageOf(
  { weights }: Model,
  plant: Plant,
  offsets: OffsetModel,
  recipe: Recipe,
): Record<"cost" | "rows" | "answer", Matrix> | null {
  const { A, B, C, D, E, F, drift, outputOffset, taps } = plant;
  const ofTaps = (part: "state" | "output"): Matrix[] => taps.map((tap) => Matrix.columnVector(tap[part]));
  const [state, output, input] = [weights.state, weights.output, weights.input].map((weight) =>
    viewOf(new Matrix(weight)),
  );
  const design = {
    step: viewOf(beside([A, B, E, offsets.onState, drift, ...ofTaps("state")])),
    sensors: viewOf(beside([C, D, F, offsets.onOutput, outputOffset, ...ofTaps("output")])),
    weights: { state, output, input },
  };
  const [freedoms, limits, answers] = [B.columns, recipe.rows.length, answerLengthOf(recipe, B.columns)];
  const [rows, columns] = [freedoms + limits + answers, freedoms + recipe.units.length + recipe.forcings + A.rows];
  const stage = viewOf(new Matrix(rows, columns));
  if (!new SteadyStage(A.rows, freedoms, recipe).fill(design, stage)) return null;
  const all = Matrix.from1DArray(rows, columns, stage.values);
  return {
    cost: block(all, 0, freedoms, 0, columns),
    rows: block(all, freedoms, limits, 0, columns),
    answer: block(all, freedoms + limits, answers, 0, columns),
  };
}
