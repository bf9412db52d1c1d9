// What `offsetFree` does for each output: it is held on its reference, or only estimated without bias.
import { Matrix } from "ml-matrix";
import { channelsOf, hasRows } from "../../src/controller/channels.js";
import { indices, product, rowNorms } from "../algebra/matrices.js";
import type { Model, Weight } from "../model/model.js";
import { isUnstable } from "./poles.js";

export function isZero(weight: Weight): boolean {
  return weight.every((row, i) => row[i] === 0);
}

/** How much the weights care about each output: its own weight or, where no output has one, its states'. */
export function outputWeight({ weights, description }: Model): Matrix {
  if (!isZero(weights.output)) return new Matrix(weights.output);
  const C = new Matrix(description.plant.C);
  const seen = product(C, product(new Matrix(weights.state), C.transpose())).diag();
  return Matrix.diag(rowNorms(C).map((norm, i) => (norm > 0 ? seen[i] / norm ** 4 : 0)));
}

/**
 * The outputs that `offsetFree` lists, that have no weight, and that could be meant in two ways: as a set point, or as
 * a mere sensor beside a band or a weighted state.
 */
export function twoWayOutputs(model: Model): number[] {
  if (typeof model.offsetFree === "boolean") return [];
  const weight = outputWeight(model);
  const outputs = channelsOf(model.description).filter(({ kind }) => kind === "output");
  return model.offsetFree.filter(
    (i) => weight.get(i, i) === 0 && (hasRows(outputs[i]) || !isZero(model.weights.state)),
  );
}

/** The scenario shows which way is meant. Without one, it is a set point unless the model plans by schedules or prices. */
function isMeantAsSetPoint({ description }: Model, output: number): boolean {
  const { scenario, operatingPoint, foresees, inputs } = description;
  if (!scenario) return !foresees && inputs.every(({ price }) => price === undefined);
  return scenario.reference.some((change) => change.output && change.output[output] !== operatingPoint.output[output]);
}

export function heldOutputs(model: Model): number[] {
  if (!model.offsetFree) return [];
  if (model.offsetFree === true) {
    const weight = outputWeight(model);
    return indices(weight.rows).filter((i) => weight.get(i, i) > 0);
  }
  const twoWay = twoWayOutputs(model);
  return model.offsetFree.filter((i) => !twoWay.includes(i) || isMeantAsSetPoint(model, i));
}

/** Where the file did not ask for `offsetFree`, outputs that cannot all be held settle as near as their weights have it. */
export function mayCompromise({ isOffsetFreeByDefault, description }: Model): boolean {
  return isOffsetFreeByDefault === true && !description.adjustable;
}

export function weighsInputsAlone(model: Model): boolean {
  return heldOutputs(model).length === 0 && isZero(model.weights.state) && isZero(model.weights.output);
}

/**
 * A cost of inputs alone, within bands, has no steady state to aim at: a target could only override it. An adjustable
 * controller may be given another cost, so it keeps targets that pass the references on.
 */
export function hasTargets(model: Model): boolean {
  return model.offsetFree !== false && (model.description.adjustable === true || !weighsInputsAlone(model));
}

/**
 * Whether the states and outputs aim at their references even while no steady state reaches them. A foreseen cold spell
 * or derating passes, and a room that aimed at its steady state under one would be cooled on purpose. An unstable plant
 * must aim where it can be held.
 */
export function keepsReferences({ description: { foresees = [], plant } }: Model): boolean {
  return foresees.some((schedule) => schedule !== "prices") && !isUnstable(new Matrix(plant.A));
}

/** Where nothing says that a spell will pass, they aim between the target and the references, as near as the plant now is. */
export function holdsGround(model: Model): boolean {
  const { description } = model;
  // A final limit is always a horizon away, so only the target ever brings the plant within it.
  if (description.constraints.some(({ final }) => final)) return false;
  const isLimited = channelsOf(description).some((channel) => channel.kind !== "move" && hasRows(channel));
  return isLimited && !keepsReferences(model) && !isUnstable(new Matrix(description.plant.A));
}
