// The steady states of a plant, and the order in which the weights choose among them.
import { inverse, Matrix, solve, QrDecomposition } from "ml-matrix";
import { channelsOf, type Channel } from "../../src/controller/channels.js";
import { OF_STATES } from "../../src/controller/steady/preferences.js";
import { PREFERENCE, TIE_BREAK } from "../../src/controller/steady/stage.js";
import { Elimination } from "../algebra/elimination.js";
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
} from "../algebra/matrices.js";
import type { Model } from "../model/model.js";
import { heldOutputs, outputWeight } from "./held.js";
import { atRest, type OffsetModel, type Plant } from "./plant.js";
import { restOf, type Rest } from "./rest.js";
import { heededRows, withoutTallies } from "./tallies.js";

/** Expressions over [freedoms; reference; disturbances; offsets; 1; conserved sums]. */
export interface SteadyStates {
  freedoms: number;
  /** How many of the freedoms, and of the residuals, are the first aim's: the held outputs', if there are any. */
  tracking: number;
  /** As many residuals as freedoms, which vanish at the preferred steady state. */
  cost: Matrix;
  /** [x; y; u]. */
  answer: Matrix;
  /** The steady value of each channel of `channelsOf`. */
  channels: Matrix;
  conserved: Matrix;
  /** How each of the first aim's residuals changes with the state, while the inputs stay. */
  slopes: Matrix;
}

/** The same quantities before rest is imposed, with [x; u] in their units in the place of the freedoms. */
interface Signals {
  equations: Matrix;
  x: Matrix;
  y: Matrix;
  u: Matrix;
  errors: Record<"x" | "y" | "u", Matrix>;
}

function signalsOf(plant: Plant, offsets: OffsetModel, { units, left, flows, sums }: Rest): Signals {
  const { B, C, D, E, F, drift, outputOffset } = atRest(plant);
  const [states, inputs, outputs] = [B.rows, B.columns, C.rows];
  const references = states + inputs;
  const forcing = beside([E, offsets.onState, drift]);
  const known = references + states + outputs + inputs;
  const width = known + forcing.columns + sums.columns;
  const x = scaled(selector(states, 0, width), units.stateUnit);
  const u = scaled(selector(inputs, states, width), units.inputUnit);
  const given = selector(forcing.columns, known, width);
  const y = product(beside([C, D, F, offsets.onOutput, outputOffset]), stack([x, u, given]));
  return {
    equations: beside([
      left,
      new Matrix(states, known - references),
      product(flows, forcing).neg(),
      Matrix.mul(sums, -1),
    ]),
    x,
    y,
    u,
    errors: {
      x: difference(x, selector(states, references, width)),
      y: difference(y, selector(outputs, references + states, width)),
      u: difference(u, selector(inputs, references + states + outputs, width)),
    },
  };
}

function valueOf({ kind, index }: Channel, { description }: Model, { x, y, u }: Signals): Matrix {
  if (kind === "move") return new Matrix(1, x.columns);
  if (kind !== "constraint") return rowsAt(kind === "state" ? x : kind === "output" ? y : u, [index]);
  const { state, input } = description.constraints[index];
  return product(Matrix.rowVector([...state, ...input]), stack([x, u]));
}

/** Residuals, most pressing first. Each aim is met as well as the ones before it allow. */
function aimsOf(model: Model, held: number[], { errors }: Signals, { units, left }: Rest): Matrix[] {
  const weighted = (part: "state" | "output" | "input", error: Matrix): Matrix =>
    product(squareRoot(new Matrix(model.weights[part])), error);
  const tracking = stack([weighted("state", errors.x), weighted("output", errors.y)]);
  const effort = weighted("input", errors.u);
  const ties = stack([
    scaled(errors.u, reciprocals(units.inputUnit)),
    scaled(errors.x, reciprocals(units.stateUnit)).mul(OF_STATES),
  ]);
  if (held.length === 0) return [tracking, effort, ties];
  const [root, error] = [squareRoot(outputWeight(model).selection(held, held)), rowsAt(errors.y, held)];
  const sizes = rowNorms(block(error, 0, error.rows, 0, left.columns)).map((size) => size || 1);
  return [
    root.rows === held.length ? product(root, error) : scaled(error, reciprocals(sizes)),
    stack([tracking, effort]),
    ties,
  ];
}

/** What mixes an aim into one residual for each of its own freedoms, and the least and most that a unit of steady state moves them. */
function reduced(ofAim: Matrix, ofUnits: Matrix): { mix: Matrix; weakest: number; strongest: number } {
  const { orthogonalMatrix, upperTriangularMatrix: R } = new QrDecomposition(ofAim);
  const Z = new QrDecomposition(ofUnits).upperTriangularMatrix;
  return {
    mix: orthogonalMatrix.transpose(),
    weakest: 1 / product(Z, inverse(R)).norm(),
    strongest: product(R, inverse(Z)).norm(),
  };
}

function solved(model: Model, plant: Plant, offsets: OffsetModel): SteadyStates {
  const held = heldOutputs(model);
  const rest = restOf(plant, held);
  const signals = signalsOf(plant, offsets, rest);
  const { equations, x, y, u } = signals;
  const aims = aimsOf(model, held, signals, rest);
  const channels = channelsOf(model.description).map((channel) => valueOf(channel, model, signals));
  const variables = indices(rest.left.columns);
  const parts = [equations, ...aims, stack([x, y, u]), stack(channels), selector(variables.length, 0, x.columns)];
  const all = stack(parts);
  const rowsOf = (part: number): number[] => {
    const first = parts.slice(0, part).reduce((count, { rows }) => count + rows, 0);
    return indices(parts[part].rows).map((i) => first + i);
  };
  const elimination = new Elimination(all, new Matrix(all.rows, all.columns).setSubMatrix(rest.terms, 0, 0));
  elimination.eliminate(rowsOf(0), variables);

  // Each aim takes the freedoms that move it. Those of the later aims leave it exactly as it is.
  const [everyRow, parameters] = [indices(all.rows), indices(all.columns).slice(variables.length)];
  const ofParameters = elimination.read(everyRow, parameters);
  const taken = aims.map((_, aim) => {
    const before = elimination.read(everyRow, variables).transpose();
    return rowsAt(before, elimination.eliminate(rowsOf(1 + aim), variables)).transpose();
  });
  const expressed = beside([...taken, ofParameters]);
  const firstOfStates = scaled(block(aims[0], 0, aims[0].rows, 0, x.rows), null, reciprocals(rest.units.stateUnit));
  let slopes = new Matrix(0, x.rows);
  let least: number | undefined;
  const residuals = taken.flatMap((own, aim) => {
    if (own.columns === 0) return [];
    const rows = rowsOf(1 + aim);
    const { mix, weakest, strongest } = reduced(rowsAt(own, rows), rowsAt(own, rowsOf(6)));
    if (aim === 0) slopes = product(mix, firstOfStates);
    const share = aim === 2 && taken[0].columns > 0 && taken[1].columns > 0 ? TIE_BREAK : PREFERENCE;
    const factor = least === undefined ? 1 : (share * least) / strongest;
    least = factor * weakest;
    return [product(mix, rowsAt(expressed, rows)).mul(factor)];
  });
  return {
    freedoms: expressed.columns - parameters.length,
    tracking: taken[0].columns,
    cost: stack(residuals, expressed.columns),
    answer: rowsAt(expressed, rowsOf(4)),
    channels: rowsAt(expressed, rowsOf(5)),
    conserved: rest.conserved,
    slopes,
  };
}

/** Tallies are brought to rest where the inputs can do that too, and otherwise run on. */
export function steadyStatesOf(model: Model, plant: Plant, offsets: OffsetModel): SteadyStates {
  const whole = solved(model, plant, offsets);
  const held = heldOutputs(model).length;
  if (held > 0 && whole.tracking === held && whole.conserved.rows === 0) return whole;
  const forgetful = withoutTallies(plant, heededRows(model, plant.C));
  return forgetful ? solved(model, forgetful, offsets) : whole;
}

/** The steady [x; y; u] that is preferred when no limit binds, over the parameters alone. */
export function preferredOf({ cost, answer }: Pick<SteadyStates, "cost" | "answer">): Matrix {
  const ofFreedoms = (a: Matrix): Matrix => block(a, 0, a.rows, 0, cost.rows);
  const ofParameters = (a: Matrix): Matrix => block(a, 0, a.rows, cost.rows, a.columns - cost.rows);
  return ofParameters(answer).sub(product(ofFreedoms(answer), solve(ofFreedoms(cost), ofParameters(cost))));
}
