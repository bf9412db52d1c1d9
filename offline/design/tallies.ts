// A tally only adds something up, and nothing heeds it: a position under speed control, or the difference of two
// integrators of which only the sum is an output. It need neither come to rest nor be seen.
import { Matrix } from "ml-matrix";
import { channelsOf, hasRows } from "../../src/controller/channels.js";
import { nullSpace } from "../algebra/elimination.js";
import { difference, product, reciprocals, rowsAt, scaled, squareRoot, stack, sum } from "../algebra/matrices.js";
import type { Model } from "../model/model.js";
import { heldOutputs } from "./held.js";
import { atRest, plantOf, type Plant } from "./plant.js";
import { polesOf } from "./poles.js";
import { inSteadyUnits } from "./steady-units.js";

/** Rows of all that the weights see of the state. */
export function weightedRows({ weights }: Model, C: Matrix): Matrix {
  const terminal = typeof weights.terminal === "string" ? [] : [weights.terminal];
  const roots = [weights.state, ...terminal].map((weight) => squareRoot(new Matrix(weight)));
  return stack([...roots, product(squareRoot(new Matrix(weights.output)), C)]);
}

/** Rows of all that the weights, the targets and the limits see of the state. */
export function heededRows(model: Model, C: Matrix): Matrix {
  const { description } = model;
  const limited = channelsOf(description)
    .filter(hasRows)
    .flatMap(({ kind, index }) => {
      if (kind === "constraint") return [Matrix.rowVector(description.constraints[index].state)];
      return kind === "output" || kind === "state"
        ? [rowsAt(kind === "output" ? C : Matrix.eye(C.columns), [index])]
        : [];
    });
  return stack([weightedRows(model, C), rowsAt(C, heldOutputs(model)), ...limited]);
}

/** The plant with each tally forgetting its past at once, which changes nothing that `heeded` sees. Null if it has none. */
export function withoutTallies(plant: Plant, heeded: Matrix): Plant | null {
  if (!polesOf(plant.A).some(({ real, imaginary }) => Math.hypot(real - 1, imaginary) < 1e-4)) return null;
  const { stateUnit } = inSteadyUnits({ ...atRest(plant), C: heeded });
  const [A, seen] = [scaled(plant.A, reciprocals(stateUnit), stateUnit), scaled(heeded, null, stateUnit)];
  const identity = Matrix.eye(A.rows);
  const { basis, free } = nullSpace(
    stack([difference(identity, A), seen]),
    stack([sum(identity, Matrix.abs(A)), seen]),
  );
  if (free.length === 0) return null;
  const memory = scaled(product(basis, rowsAt(identity, free)), stateUnit, reciprocals(stateUnit));
  const forgetful = { ...plant, A: difference(plant.A, memory) };
  // What fed a tally alone is one too.
  return withoutTallies(forgetful, heeded) ?? forgetful;
}

/** The model with no tally that its sensors miss, since no filter could follow one. The simulated plant keeps them. */
export function withoutHiddenTallies(model: Model): Model {
  const { description } = model;
  if (!model.estimator || description.adjustable) return model;
  const plant = plantOf(description);
  const forgetful = withoutTallies(plant, stack([plant.C, heededRows(model, plant.C)]));
  if (!forgetful) return model;
  const scenario = description.scenario && {
    ...description.scenario,
    plant: description.scenario.plant ?? description.plant,
  };
  const A = forgetful.A.to2DArray().map((row) => row.map((entry) => entry + 0));
  return { ...model, description: { ...description, plant: { ...description.plant, A }, scenario } };
}
