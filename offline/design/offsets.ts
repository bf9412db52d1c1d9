import { Matrix } from "ml-matrix";
import type { Model } from "../model/model.js";
import { beside, block, indices, rowsAt, scaled, stack, subspaces } from "../algebra/matrices.js";
import type { OffsetModel, Plant } from "./plant.js";
import { inSteadyUnits } from "./steady-units.js";

/** A candidate is taken if this much of it is new, trying the stricter share first. */
const NEW_SHARES = [1e-3, 1e-9];

/**
 * Where constant errors are taken to enter. With the state measured, they enter every state. With outputs, there is one
 * for each output, and the filter can tell them apart only if [A − I, onState; C, onOutput] is invertible. Inputs are
 * tried first, because an offset on the output of an integrating plant cannot be told from its state.
 */
export function offsetModelOf(model: Model, { A, B, C }: Plant): OffsetModel {
  const [states, outputs] = [A.rows, C.rows];
  if (!model.offsetFree) return { onState: new Matrix(states, 0), onOutput: new Matrix(outputs, 0) };
  if (!model.estimator) return { onState: Matrix.eye(states), onOutput: new Matrix(outputs, states) };
  const plant = inSteadyUnits({ A, B, C });
  const identity = Matrix.eye(states + outputs);
  const candidates = stack([
    beside([plant.B.transpose(), new Matrix(B.columns, outputs)]),
    block(identity, states, outputs, 0, identity.columns),
    block(identity, 0, states, 0, identity.columns),
  ]);
  let taken = stack([plant.leak.clone().neg(), plant.C]).transpose();
  for (const share of NEW_SHARES) {
    for (const index of indices(candidates.rows)) {
      const candidate = rowsAt(candidates, [index]);
      const missing = subspaces(taken, 1e-13).nullSpace;
      if (taken.rows === identity.rows || missing.columns === 0) break;
      if (candidate.mmul(missing).norm() > share * candidate.norm()) taken = stack([taken, candidate]);
    }
  }
  const count = taken.rows - states;
  return {
    onState: scaled(block(taken, states, count, 0, states).transpose(), plant.flowUnit),
    onOutput: scaled(block(taken, states, count, states, outputs).transpose(), plant.outputUnit),
  };
}
