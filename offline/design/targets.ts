// The steady state that the controller steers to: the one within the limits whose outputs are nearest their reference.
import { Matrix } from "ml-matrix";
import { channelsOf, hasRows } from "../../src/controller/channels.js";
import type { ParameterLayout, TargetTables } from "../../src/controller/compiled.js";
import { InputError } from "../../src/errors.js";
import { block, indices, product, rowsAt } from "../algebra/matrices.js";
import type { Model } from "../model/model.js";
import { CondensedQp } from "../qp/condense.js";
import { quoted } from "./diagnoses.js";
import { hasTargets, heldOutputs, isZero } from "./held.js";
import type { OffsetModel, Plant } from "./plant.js";
import { isUnstable } from "./poles.js";
import { steadyStatesOf } from "./steady-states.js";

/** An unstable plant that rests with its input on a limit has nothing left to push back with. */
const INPUT_MARGIN = 0.01;
const ADMM = { alpha: 0.8, roundLength: 3 };

function requireBand({ description }: Model): void {
  if (channelsOf(description).some((channel) => hasRows(channel) && !["input", "move"].includes(channel.kind))) return;
  throw new InputError("offsetFree: no output is weighted or limited; give weights.output, or list the outputs");
}

function requireHoldable(model: Model, holdable: number): void {
  const held = heldOutputs(model);
  if (holdable === held.length) return;
  const { inputs, outputs } = model.description;
  throw new InputError(
    `offsetFree: the inputs (${quoted(inputs)}) can hold only ${holdable} of the ${held.length} outputs ` +
      `${quoted(held.map((i) => outputs[i]))} at a steady reference; ` +
      "list the ones to hold in offsetFree, or take the weight off the others",
  );
}

/** The conserved sums from the controller's θ: the state, and the inputs that are still within their dead times. */
function overParameters(conserved: Matrix, { taps }: Plant, layout?: ParameterLayout): number[][] {
  const stock = Matrix.eye(conserved.columns, layout?.size ?? conserved.columns);
  for (const { signal, index, lag, state } of taps) {
    const line = layout?.history?.find((one) => one.signal === signal && one.index === index);
    if (!line || signal !== "input") continue;
    for (const at of indices(Math.min(lag, line.length)).map((age) => line.at + age)) {
      state.forEach((entry, i) => stock.set(i, at, stock.get(i, at) + entry));
    }
  }
  return product(conserved, stock).add(0).to2DArray();
}

export function designTargets(
  model: Model,
  plant: Plant,
  offsets: OffsetModel,
  layout?: ParameterLayout,
): TargetTables | null {
  if (!hasTargets(model)) {
    if (model.offsetFree) requireBand(model);
    return null;
  }
  const { freedoms, holdable, cost, answer, channels, conserved } = steadyStatesOf(model, plant, offsets);
  requireHoldable(model, holdable);
  const labels = channelsOf(model.description).flatMap((channel, place) => {
    const moves = block(channels, place, 1, 0, freedoms).norm() > 0;
    return hasRows(channel) && moves ? [{ channel: place, givesWay: channel.kind !== "input" }] : [];
  });
  const rows = rowsAt(
    channels,
    labels.map(({ channel }) => channel),
  );
  const parameters = cost.columns - freedoms;
  const stage = { variables: freedoms, next: new Matrix(0, cost.columns), cost, rows, labels, answer };
  const problem = { states: 0, parameters, start: new Matrix(0, parameters), stages: [stage] };
  const qp = new CondensedQp(problem, { firmRowsMayConflict: true });
  return {
    qp: qp.tables({ ...ADMM, W: qp.unit.map(() => 1) }),
    rowChannel: qp.rows.map(({ channel }) => channel),
    outputFollowsState: isZero(model.weights.output),
    inputMargin: isUnstable(plant.A) ? INPUT_MARGIN : 0,
    ...(conserved.rows > 0 && { conserved: overParameters(conserved, plant, layout) }),
  };
}
