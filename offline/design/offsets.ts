import { Matrix } from "ml-matrix";
import { Elimination, nullSpace } from "../algebra/elimination.js";
import {
  beside,
  block,
  indices,
  product,
  reciprocals,
  rowNorms,
  rowsAt,
  scaled,
  stack,
  subspaces,
} from "../algebra/matrices.js";
import type { Model } from "../model/model.js";
import { atRest, type OffsetModel, type Plant } from "./plant.js";
import { restOf, type Rest } from "./rest.js";

/** A candidate is taken if this much of it is new, trying the stricter share first. */
const NEW_SHARES = [1e-3, 0];

/**
 * Which columns of `candidates` to add to those of `taken`, for the most independent columns. The groups are tried in
 * their order, and within a group the column with the most that is new.
 */
function independentOf(taken: Matrix, terms: Matrix, candidates: Matrix, groups: number[][]): number[] {
  const rows = indices(taken.rows);
  const elimination = new Elimination(beside([taken, candidates]), beside([terms, candidates]));
  elimination.eliminate(rows, indices(taken.columns));
  const sizes = rowNorms(candidates.transpose());
  const newOf = (j: number): number => elimination.read(elimination.rowsLeft(), [taken.columns + j]).norm();
  const chosen: number[] = [];
  for (const share of NEW_SHARES) {
    for (const group of groups) {
      const best = (): number | undefined =>
        group.filter((j) => newOf(j) > share * sizes[j]).sort((a, b) => newOf(b) - newOf(a))[0];
      for (let j = best(); j !== undefined; j = best()) {
        elimination.eliminate(rows, [taken.columns + j]);
        chosen.push(j);
      }
    }
  }
  return chosen;
}

/** The steady states that differ only in a conserved sum. Where several do, the one with the least input. */
function constantsOf({ left, terms, sums, units }: Rest): Matrix {
  const states = left.rows;
  if (sums.columns === 0) return new Matrix(states, 0);
  const { basis } = nullSpace(left, terms);
  const any = product(subspaces(left, 0).pseudoInverse, sums);
  const ofInputs = (a: Matrix): Matrix => block(a, states, a.rows - states, 0, a.columns);
  const least = any.sub(product(basis, product(subspaces(ofInputs(basis), 1e-9).pseudoInverse, ofInputs(any))));
  return scaled(block(least, 0, states, 0, least.columns), units.stateUnit);
}

/**
 * Where constant errors are taken to enter. With the state measured, they enter every state. With outputs, the filter
 * can tell them apart only while the columns of [I − A, −onState; C, onOutput] are independent. Inputs are tried first,
 * because an offset on the output of an integrating plant cannot be told from its state.
 */
export function offsetModelOf(model: Model, plant: Plant): OffsetModel {
  const { A, B, C, D } = atRest(plant);
  const [states, outputs] = [A.rows, C.rows];
  const none = new Matrix(states, 0);
  if (!model.offsetFree) return { onState: none, onOutput: new Matrix(outputs, 0), constants: none };
  if (!model.estimator) return { onState: Matrix.eye(states), onOutput: new Matrix(outputs, states), constants: none };
  const rest = restOf(plant);
  const { stateUnit, inputUnit, flowUnit } = rest.units;
  const outputUnit = rowNorms(scaled(beside([C, D]), null, [...stateUnit, ...inputUnit])).map((norm) => norm || 1);
  const onState = beside([scaled(B, null, inputUnit), new Matrix(states, outputs)]);
  const onOutput = beside([scaled(D, null, inputUnit), Matrix.diag(outputUnit)]);
  const perUnit = reciprocals([...flowUnit, ...outputUnit]);
  const all = indices(onState.columns);
  // A constant stands in for some candidate, and one that is much like it would be slow to tell from it.
  const groups = rest.conserved.rows > 0 ? [all.slice(0, B.columns), all.slice(B.columns)] : all.map((j) => [j]);
  const chosen = independentOf(
    scaled(stack([Matrix.eye(states).sub(A), C]), perUnit, stateUnit),
    scaled(stack([Matrix.eye(states).add(Matrix.abs(A)), C]), perUnit, stateUnit),
    scaled(stack([Matrix.mul(onState, -1), onOutput]), perUnit),
    groups,
  );
  const picked = (a: Matrix): Matrix => rowsAt(a.transpose(), chosen).transpose();
  return { onState: picked(onState), onOutput: picked(onOutput), constants: constantsOf(rest) };
}
