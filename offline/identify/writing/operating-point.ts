// Equilibria of a fitted plant, in the data's units. The mean of a step test is not one.
import { Matrix } from "ml-matrix";
import { product, subspaces } from "../../algebra/matrices.js";
import { longestStretch, startsQuietly } from "../data/record.js";
import type { FittedPlant } from "../plant.js";

export interface Equilibrium {
  drives: number[];
  outputs: number[];
}

function integrates({ responses }: FittedPlant, output: number): boolean {
  return responses[output].some((response) => response?.integrates);
}

/**
 * The equilibrium nearest to these drives: the inputs move as little as will stop every integrator.
 * An integrating output can rest anywhere, and is put at `levels`.
 */
export function equilibriumNear(plant: FittedPlant, wanted: number[], inputs: number, levels: number[]): Equilibrium {
  const { record, responses } = plant;
  const stretch = record.stretches.findIndex(({ length }) => length === longestStretch(record));
  const [{ rest }, resting] = [record.stretches[stretch], plant.resting(stretch)];
  const gains = (ofIntegrators: boolean): Matrix =>
    new Matrix(
      responses.map((row) => row.map((response) => (response?.integrates === ofIntegrators ? response.gain : 0))),
    );
  const drives = Matrix.columnVector(wanted.map((value, j) => (value - rest[j]) / record.drives[j].size));
  const drifts = product(gains(true), drives).addColumnVector(resting.map(({ drift }) => drift));
  const ofInputs = gains(true).mulRowVector(wanted.map((_, j) => (j < inputs ? 1 : 0)));
  const moves =
    ofInputs.norm() > 0
      ? product(subspaces(ofInputs.clone().div(ofInputs.norm()), 1e-6).pseudoInverse, drifts).div(-ofInputs.norm())
      : Matrix.zeros(wanted.length, 1);
  const settled = product(gains(false), drives.add(moves));
  return {
    drives: wanted.map((value, j) => value + moves.get(j, 0) * record.drives[j].size),
    outputs: record.outputs.map(({ mean, size }, i) =>
      integrates(plant, i) ? levels[i] : mean + size * (resting[i].level + settled.get(i, 0)),
    ),
  };
}

/** Where the test began, if it began at rest; otherwise the equilibrium nearest to the drives' means. */
export function operatingPoint(
  plant: FittedPlant,
  inputs: number,
  tidy: (value: number, drive: number) => number,
): Equilibrium {
  const { record } = plant;
  const [first] = record.stretches;
  if (!startsQuietly(record) || !plant.atRest) {
    const means = record.drives.map(({ mean }, j) => tidy(mean, j));
    return equilibriumNear(
      plant,
      means,
      inputs,
      record.outputs.map(({ mean }) => mean),
    );
  }
  const levels = record.outputs.map(
    ({ mean, size }, i) => mean + size * (first.outputs[i][0] - plant.residuals[i][0][0]),
  );
  return equilibriumNear(plant, first.rest, inputs, levels);
}
