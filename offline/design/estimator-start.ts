import { Matrix } from "ml-matrix";
import {
  beside,
  block,
  difference,
  indices,
  product,
  reciprocals,
  rowNorms,
  scaled,
  selector,
  stack,
  subspaces,
} from "../algebra/matrices.js";
import { augmented } from "./estimator-filter.js";
import { atRest, type OffsetModel, type Plant } from "./plant.js";
import { inSteadyUnits } from "./steady-units.js";

/** The weights of matching the reading and of staying at the operating point, against rest. */
const OF_READING = 1e4;
const OF_OPERATING_POINT = 1e-6;

/** The first estimate from [y; u; d; 1]: the ξ that gives this reading and is nearest to rest under this input. */
export function restingEstimate(given: Plant, offsets: OffsetModel, operatingState: number[]): Matrix {
  const plant = atRest(given);
  const { A, C } = augmented(plant, offsets);
  const states = plant.A.rows;
  const { flowUnit, outputUnit, ...units } = inSteadyUnits(plant);
  const effects = stack([
    scaled(offsets.onState, reciprocals(flowUnit)),
    scaled(offsets.onOutput, reciprocals(outputUnit)),
  ]);
  const stateUnit = [...units.stateUnit, ...reciprocals(rowNorms(effects.transpose()))];
  const known = beside([plant.B, plant.E, plant.drift]);
  const width = C.rows + known.columns;
  const constant = (column: Matrix): Matrix => product(column, selector(1, width - 1, width));
  const guess = Matrix.columnVector(indices(A.rows).map((i) => operatingState[i] ?? 0));
  const left = stack([C, block(difference(Matrix.eye(A.rows), A), 0, states, 0, A.rows), Matrix.eye(A.rows)]);
  const right = stack([
    beside([Matrix.eye(C.rows), beside([plant.D, plant.F, plant.outputOffset]).neg()]),
    beside([new Matrix(states, C.rows), known]),
    constant(guess),
  ]);
  const weights = [
    ...outputUnit.map((unit) => OF_READING / unit),
    ...reciprocals(flowUnit),
    ...stateUnit.map((unit) => OF_OPERATING_POINT / unit),
  ];
  const { pseudoInverse } = subspaces(scaled(left, weights, stateUnit), 0);
  return scaled(product(pseudoInverse, scaled(right, weights)), stateUnit);
}
