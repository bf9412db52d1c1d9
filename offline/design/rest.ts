// The equations of a plant at rest. Where no input can change some sum of the states, such as an ambient temperature or
// the gap between two tanks on one pump, rest leaves that sum open, and it stays what it is now.
import { Matrix } from "ml-matrix";
import { nullSpace } from "../algebra/elimination.js";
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
  subspaces,
  sum,
} from "../algebra/matrices.js";
import { atRest, type Plant } from "./plant.js";
import { inSteadyUnits, type SteadyPlant } from "./steady-units.js";

/** A row of [A − I, B] that is nowhere above this is a constant's, blurred by another program's sampling. */
const BLUR = 4 * Number.EPSILON;

/** left·[x; u] = flows·(what else is added to x⁺) + sums·(the conserved sums), with x and u in `units`. */
export interface Rest {
  units: SteadyPlant;
  left: Matrix;
  /** The size of what each entry of `left` was formed from. */
  terms: Matrix;
  flows: Matrix;
  sums: Matrix;
  /** A row over the state, in the user's units, for each conserved sum. What is still in a dead time counts too. */
  conserved: Matrix;
}

function withExactConstants(plant: Plant): Plant {
  const [A, B] = [plant.A.clone(), plant.B.clone()];
  for (const i of indices(A.rows)) {
    const own = selector(1, i, A.rows).getRow(0);
    const changes = [...A.getRow(i).map((entry, j) => entry - own[j]), ...B.getRow(i)];
    const effect = Math.max(1, ...[...A.getColumn(i), ...plant.C.getColumn(i)].map(Math.abs));
    if (changes.some((change) => Math.abs(change) * effect > BLUR)) continue;
    A.setRow(i, own);
    B.mulRow(i, 0);
  }
  return { ...plant, A, B };
}

/** For each input, what a steady unit of it keeps within the dead times, on its way to the states. */
function inTransit({ B, taps }: Plant): Matrix {
  const held = new Matrix(B.rows, B.columns);
  for (const { signal, index, lag, state } of taps) {
    if (signal === "input") state.forEach((entry, i) => held.set(i, index, held.get(i, index) + lag * entry));
  }
  return held;
}

/** `outputs` are the rows of C that the inputs' units are to suit. */
export function restOf(plant: Plant, outputs: readonly number[] = indices(plant.C.rows)): Rest {
  const { A, B, C } = withExactConstants(atRest(plant));
  const units = inSteadyUnits({ A, B, C: outputs.length > 0 ? rowsAt(C, outputs) : C });
  const [perFlow, size] = [reciprocals(units.flowUnit), [...units.stateUnit, ...units.inputUnit]];
  const left = beside([units.leak, Matrix.mul(units.B, -1)]);
  const terms = scaled(beside([sum(Matrix.eye(A.rows), Matrix.abs(A)), Matrix.abs(B)]), perFlow, size);
  const flows = Matrix.diag(perFlow);
  const stock = scaled(beside([Matrix.eye(A.rows), inTransit(plant)]), null, size);
  const found: { row: number; weights: number[] }[] = [];
  // A sum that only conserved ones feed, such as a ramp, shows once those are in place.
  while (found.length < A.rows) {
    const { basis } = nullSpace(left.transpose(), terms.transpose());
    if (basis.columns === 0) break;
    const shares = basis.getColumn(0).map((share, i) => (found.some(({ row }) => row === i) ? 0 : share));
    const row = shares.map(Math.abs).indexOf(Math.max(...shares.map(Math.abs)));
    if (shares[row] === 0) break;
    const weights = product(Matrix.rowVector(shares), flows);
    weights.div(rowNorms(product(weights, stock))[0]);
    left.setRow(row, product(weights, stock).getRow(0));
    terms.setRow(row, product(Matrix.abs(weights), Matrix.abs(stock)).getRow(0));
    flows.mulRow(row, 0);
    found.push({ row, weights: weights.getRow(0) });
  }
  const conserved = found.length > 0 ? new Matrix(found.map(({ weights }) => weights)) : block(A, 0, 0, 0, A.rows);
  const sums = rowsAt(
    Matrix.eye(A.rows),
    found.map(({ row }) => row),
  ).transpose();
  return { units, left, terms, flows, sums, conserved };
}

/**
 * An A that acts as the plant's does on every distance from a target, which has no part in the conserved sums, and
 * that forgets those sums. A cost over all time is finite for it.
 */
export function withoutConserved(plant: Plant): Matrix {
  const { conserved, units } = restOf(plant);
  if (conserved.rows === 0) return plant.A;
  const along = scaled(subspaces(scaled(conserved, null, units.stateUnit), 0).pseudoInverse, units.stateUnit);
  return difference(plant.A, product(product(plant.A, along), conserved));
}
