// The steady state that the controller steers to: the one within the limits whose outputs are nearest their reference.
import { Matrix } from "ml-matrix";
import { channelsOf, isLimited, type Channel } from "../../src/controller/channels.js";
import type { TargetTables } from "../../src/controller/compiled.js";
import { InputError } from "../../src/errors.js";
import type { Model } from "../model/model.js";
import { CondensedQp } from "../qp/condense.js";
import {
  beside,
  block,
  difference,
  indices,
  product,
  reciprocals,
  rowNorms,
  rowsAt,
  scaled,
  selector,
  squareRoot,
  stack,
  subspaces,
  sum,
  type Subspaces,
} from "../algebra/matrices.js";
import { triangulate } from "../qp/riccati.js";
import { isUnstable, quoted } from "./diagnoses.js";
import type { OffsetModel, Plant } from "./plant.js";
import { inSteadyUnits, type SteadyPlant } from "./steady-units.js";
import { withoutTallies } from "./tallies.js";

/** In the plant's own units, a steady-state gain below this is none. */
const NO_GAIN = 1e-10;
/** Where inputs are left over, their preferences count this much beside the outputs; an offset goes as its square. */
const PREFERENCE = 1e-4;
/** Settles what the weights leave open. */
const TIE_BREAK = 1e-6;
/** An unstable plant that rests with its input on a limit has nothing left to push back with. */
const INPUT_MARGIN = 0.01;
const ADMM = { alpha: 0.8, roundLength: 3 };

/** Expressions over [freedoms; reference; disturbances; offsets; 1]. */
interface SteadyState {
  freedoms: number;
  units: SteadyPlant;
  x: Matrix;
  y: Matrix;
  u: Matrix;
  reference: Record<"x" | "y" | "u", Matrix>;
}

function steadyState(plant: Plant, offsets: OffsetModel): SteadyState {
  const [states, inputs, outputs] = [plant.A.rows, plant.B.columns, plant.C.rows];
  const units = inSteadyUnits(plant);
  const balanceOfFlows = beside([units.leak, units.B.clone().neg()]);
  const { nullSpace, pseudoInverse } = subspaces(balanceOfFlows, 1e-13);
  const forcing = scaled(beside([plant.E, offsets.onState, plant.drift]), reciprocals(units.flowUnit));
  const freedoms = nullSpace.columns;
  const both = scaled(
    beside([nullSpace, new Matrix(states + inputs, states + outputs + inputs), product(pseudoInverse, forcing)]),
    [...units.stateUnit, ...units.inputUnit],
  );
  const width = both.columns;
  const x = block(both, 0, states, 0, width);
  const added = beside([offsets.onOutput, plant.outputOffset]);
  return {
    freedoms,
    units,
    x,
    y: sum(product(plant.C, x), product(added, selector(added.columns, width - added.columns, width))),
    u: block(both, states, inputs, 0, width),
    reference: {
      x: selector(states, freedoms, width),
      y: selector(outputs, freedoms + states, width),
      u: selector(inputs, freedoms + states + outputs, width),
    },
  };
}

/** How much the weights care about each output: its own weight or, where no output has one, its states'. */
function outputWeight({ weights }: Model, C: Matrix): { weight: Matrix; fromStates: boolean } {
  const W = new Matrix(weights.output);
  if (W.diag().some((entry) => entry > 0)) return { weight: W, fromStates: false };
  const seen = product(C, product(new Matrix(weights.state), C.transpose())).diag();
  const weight = Matrix.diag(rowNorms(C).map((norm, i) => (norm > 0 ? seen[i] / norm ** 4 : 0)));
  return { weight, fromStates: true };
}

function requireHoldable(model: Model, held: number[], rank: number): void {
  if (held.length === 0)
    throw new InputError("offsetFree: no output is weighted; give weights.output, or list the outputs");
  if (rank === held.length) return;
  const { inputs, outputs } = model.description;
  throw new InputError(
    `offsetFree: the inputs (${quoted(inputs)}) can hold only ${rank} of the ${held.length} outputs ` +
      `${quoted(held.map((i) => outputs[i]))} at a steady reference; ` +
      "list the ones to hold in offsetFree, or take the weight off the others",
  );
}

/** Residuals that vanish at the preferred point among those with the same held outputs, and only there. */
function preferences(model: Model, steady: SteadyState, spare: Matrix): Matrix {
  const { units, x, y, u, reference } = steady;
  const errors = [difference(x, reference.x), difference(y, reference.y), difference(u, reference.u)];
  const { state, output, input } = model.weights;
  const weighted = stack([state, output, input].map((weight, i) => product(squareRoot(new Matrix(weight)), errors[i])));
  const ofFreedoms = (a: Matrix): Matrix => block(a, 0, a.rows, 0, steady.freedoms);
  const size = ofFreedoms(weighted).norm() || 1;
  const ties = stack([
    scaled(errors[2], reciprocals(units.inputUnit)),
    scaled(errors[0], reciprocals(units.stateUnit)).mul(1e-3),
  ]);
  const all = stack([weighted, ties.mul(TIE_BREAK * size)]);
  const residuals = product(triangulate(product(ofFreedoms(all), spare)).orthogonalMatrix.transpose(), all);
  return residuals.div(product(ofFreedoms(residuals), spare).norm());
}

function valueOf({ kind, index }: Channel, model: Model, { x, y, u }: SteadyState): Matrix {
  if (kind !== "constraint") return rowsAt(kind === "state" ? x : kind === "output" ? y : u, [index]);
  const { state, input } = model.description.constraints[index];
  return product(Matrix.rowVector([...state, ...input]), stack([x, u]));
}

/** The size that a channel would have if nothing cancelled, against which "no input moves it" is judged. */
function unitOf({ kind, index }: Channel, model: Model, { stateUnit, outputUnit, inputUnit }: SteadyPlant): number {
  if (kind !== "constraint") return (kind === "state" ? stateUnit : kind === "output" ? outputUnit : inputUnit)[index];
  const { state, input } = model.description.constraints[index];
  return scaled(Matrix.rowVector([...state, ...input]), null, [...stateUnit, ...inputUnit]).norm();
}

/** The held outputs' errors in a steady state, and which of its freedoms move them. */
function holding(
  steady: SteadyState,
  held: number[],
): Subspaces & { steady: SteadyState; error: Matrix; perUnit: number[] } {
  const perUnit = reciprocals(held.map((i) => steady.units.outputUnit[i]));
  const error = rowsAt(difference(steady.y, steady.reference.y), held);
  return {
    steady,
    error,
    perUnit,
    ...subspaces(scaled(block(error, 0, error.rows, 0, steady.freedoms), perUnit), NO_GAIN),
  };
}

export function designTargets(model: Model, plant: Plant, offsets: OffsetModel): TargetTables | null {
  if (!model.offsetFree) return null;
  const { weight, fromStates } = outputWeight(model, plant.C);
  const held = model.offsetFree === true ? indices(weight.rows).filter((i) => weight.get(i, i) > 0) : model.offsetFree;
  const atRest = holding(steadyState(plant, offsets), held);
  const {
    steady,
    error,
    perUnit,
    rank,
    nullSpace: spare,
  } = atRest.rank === held.length ? atRest : holding(steadyState(...withoutTallies(model, plant, offsets, held)), held);
  requireHoldable(model, held, rank);
  const { freedoms, x, y, u } = steady;
  const ofFreedoms = (a: Matrix): Matrix => block(a, 0, a.rows, 0, freedoms);

  const root = squareRoot(weight.selection(held, held));
  const tracking = root.rows === held.length ? product(root, error) : scaled(error, perUnit);
  const weakest = 1 / subspaces(ofFreedoms(tracking), 0).pseudoInverse.norm();
  const cost = stack([
    tracking,
    ...(spare.columns > 0 ? [preferences(model, steady, spare).mul(PREFERENCE * weakest)] : []),
  ]);

  const limited = channelsOf(model.description).flatMap((channel, place) => {
    if (channel.kind === "move" || !isLimited(channel)) return [];
    const value = valueOf(channel, model, steady);
    const moves = ofFreedoms(value).norm() > NO_GAIN * unitOf(channel, model, steady.units);
    return moves ? [{ value, label: { channel: place, givesWay: channel.kind !== "input" } }] : [];
  });
  const parameters = cost.columns - freedoms;
  const stage = {
    variables: freedoms,
    next: new Matrix(0, cost.columns),
    cost,
    rows: stack(
      limited.map(({ value }) => value),
      cost.columns,
    ),
    labels: limited.map(({ label }) => label),
    answer: stack([x, y, u]),
  };
  const problem = { states: 0, parameters, start: new Matrix(0, parameters), stages: [stage] };
  const qp = new CondensedQp(problem, { firmRowsMayConflict: true });
  return {
    qp: qp.tables({ ...ADMM, W: qp.unit.map(() => 1) }),
    rowChannel: qp.rows.map(({ channel }) => channel),
    outputFollowsState: fromStates,
    inputMargin: isUnstable(plant.A) ? INPUT_MARGIN : 0,
  };
}
