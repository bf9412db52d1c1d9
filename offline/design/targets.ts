// The steady state that the controller steers to: the one within the limits whose outputs are nearest their reference.
import { Matrix } from "ml-matrix";
import { channelsOf, hasRows } from "../../src/controller/channels.js";
import type { ParameterLayout, TargetTables } from "../../src/controller/compiled.js";
import { InputError } from "../../src/errors.js";
import { block, indices, product, rowsAt } from "../algebra/matrices.js";
import type { Model } from "../model/model.js";
import { adjustableStage } from "../qp/adjustable/stage.js";
import { CondensedQp } from "../qp/condense.js";
import type { RowLabel } from "../qp/stages.js";
import { quoted } from "./diagnoses.js";
import {
  hasTargets,
  heldOutputs,
  holdsGround,
  isZero,
  keepsReferences,
  mayCompromise,
  weighsInputsAlone,
} from "./held.js";
import { withGroundHeld, withReferencesKept } from "./misses.js";
import type { OffsetModel, Plant } from "./plant.js";
import { isUnstable } from "./poles.js";
import { firstStageOf, recipeOf } from "./steady-recipe.js";
import { steadyStatesOf, type SteadyStates } from "./steady-states.js";

/** An unstable plant that rests with its input on a limit has nothing left to push back with. */
const INPUT_MARGIN = 0.01;
const ADMM = { alpha: 0.8, roundLength: 3 };

function requireBand({ description }: Model): void {
  if (channelsOf(description).some((channel) => hasRows(channel) && !["input", "move"].includes(channel.kind))) return;
  throw new InputError("offsetFree: no output is weighted or limited; give weights.output, or list the outputs");
}

function requireHoldable(model: Model, holdable: number): void {
  const held = heldOutputs(model);
  if (holdable >= held.length || (holdable > 0 && mayCompromise(model))) return;
  const { inputs, outputs } = model.description;
  throw new InputError(
    `offsetFree: the inputs (${quoted(inputs)}) can hold only ${holdable} of the ${held.length} outputs ` +
      `${quoted(held.map((i) => outputs[i]))} at a steady reference; ` +
      (holdable > 0
        ? "list the ones to hold in offsetFree, or take the weight off the others"
        : "check the plant's steady gain, or set offsetFree to false"),
  );
}

/** The conserved sums from the controller's θ: the state, and the inputs that are still within their dead times. */
function overParameters(conserved: Matrix, { taps }: Plant, layout: ParameterLayout): number[][] {
  const stock = Matrix.eye(conserved.columns, layout.size);
  for (const { signal, index, lag, state } of taps) {
    const line = layout.history?.find((one) => one.signal === signal && one.index === index);
    if (!line || signal !== "input") continue;
    for (const at of indices(Math.min(lag, line.length)).map((age) => line.at + age)) {
      state.forEach((entry, i) => stock.set(i, at, stock.get(i, at) + entry));
    }
  }
  return product(conserved, stock).add(0).to2DArray();
}

/** The channels that can be limited at rest. */
function labelsOf({ description }: Model): RowLabel[] {
  return channelsOf(description).flatMap((channel, place) =>
    channel.kind !== "move" && hasRows(channel) ? [{ channel: place, givesWay: channel.kind !== "input" }] : [],
  );
}

type Problem = Pick<TargetTables, "qp" | "rowChannel" | "conserved" | "recipe">;

function fixedProblem(model: Model, plant: Plant, steady: SteadyStates, layout: ParameterLayout): Problem {
  const isHeld = holdsGround(model) && steady.tracking > 0;
  const aimed = isHeld ? withGroundHeld : keepsReferences(model) ? withReferencesKept : null;
  const { freedoms, cost, channels, conserved, answer, slopes } = aimed?.(steady, plant.B.columns) ?? steady;
  const ofTheta = [
    ...(conserved.rows > 0 ? overParameters(conserved, plant, layout) : []),
    ...(isHeld ? product(slopes, Matrix.eye(slopes.columns, layout.size)).add(0).to2DArray() : []),
  ];
  const labels = labelsOf(model).filter(({ channel }) => block(channels, channel, 1, 0, freedoms).norm() > 0);
  const rowChannel = labels.map(({ channel }) => channel);
  const parameters = cost.columns - freedoms;
  const stage = {
    variables: freedoms,
    next: new Matrix(0, cost.columns),
    cost,
    rows: rowsAt(channels, rowChannel),
    labels,
    answer,
  };
  const problem = { states: 0, parameters, start: new Matrix(0, parameters), stages: [stage] };
  const qp = new CondensedQp(problem, { firmRowsMayConflict: true });
  return {
    qp: qp.tables({ ...ADMM, W: qp.unit.map(() => 1) }),
    rowChannel: qp.rows.map(({ channel }) => channel),
    ...(ofTheta.length > 0 && { conserved: ofTheta }),
  };
}

/** Any state may turn out to be a constant, so the problem is given them all. */
function adjustableProblem(model: Model, plant: Plant, offsets: OffsetModel, layout: ParameterLayout): Problem {
  const recipe = recipeOf(model, plant, offsets);
  const first = firstStageOf(model, plant, offsets, recipe);
  if (!first) {
    throw new InputError(
      "adjustable: with offsetFree, each constant of the plant, and each integrator that nothing weighs or limits, " +
        "must be a state of its own; write the plant in such states, or remove adjustable",
    );
  }
  const [labels, variables, width] = [labelsOf(model), first.cost.rows, first.cost.columns];
  return {
    qp: adjustableStage({ ...first, variables, next: new Matrix(0, width), labels }, width - variables),
    rowChannel: labels.map(({ channel }) => channel),
    conserved: Matrix.eye(plant.A.rows, layout.size).to2DArray(),
    recipe,
  };
}

export function designTargets(
  model: Model,
  plant: Plant,
  offsets: OffsetModel,
  layout: ParameterLayout,
): TargetTables | null {
  if (model.offsetFree && weighsInputsAlone(model)) requireBand(model);
  if (!hasTargets(model)) return null;
  const steady = steadyStatesOf(model, plant, offsets);
  requireHoldable(model, steady.tracking);
  return {
    ...(model.description.adjustable
      ? adjustableProblem(model, plant, offsets, layout)
      : fixedProblem(model, plant, steady, layout)),
    outputFollowsState: isZero(model.weights.output),
    inputMargin: isUnstable(plant.A) ? INPUT_MARGIN : 0,
  };
}
