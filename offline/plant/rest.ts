// Where a plant starts when its states cannot be written down.
import { Matrix } from "ml-matrix";
import type { Dynamics } from "../../src/controller/description.js";
import { product, subspaces } from "../algebra/matrices.js";
import { heldEffect } from "./taps.js";

const NEGLIGIBLE = 1e-13;

/**
 * The state that moves least under the held signals, and of those the smallest. With `output`, it is the one that moves
 * least among those that give that output.
 */
export function restingState(plant: Dynamics, input: number[], disturbance?: number[], output?: number[]): number[] {
  const [onState, onOutput] = (["state", "output"] as const).map((part) => heldEffect(plant, part, input, disturbance));
  const leak = normalised(
    plant.A.map((row, i) => row.map((value, j) => Number(i === j) - value)),
    plant.drift.map((value, i) => value + onState[i]),
  );
  let [state, freedom]: Matrix[] = [new Matrix(plant.A.length, 1), Matrix.eye(plant.A.length)];
  const seen =
    output &&
    normalised(
      plant.C,
      output.map((value, i) => value - plant.outputOffset[i] - onOutput[i]),
    );
  for (const { left, right } of seen ? [seen, leak] : [leak]) {
    const miss = right.sub(product(left, state));
    if (freedom.columns === 0 || (left === leak.left && miss.norm() === 0)) break;
    const { pseudoInverse, nullSpace } = subspaces(product(left, freedom), NEGLIGIBLE);
    state = state.add(product(freedom, product(pseudoInverse, miss)));
    freedom = product(freedom, nullSpace);
  }
  return state.to1DArray();
}

/** Each equation with a largest coefficient of 1. One that has none is dropped. */
function normalised(left: number[][], right: number[]): { left: Matrix; right: Matrix } {
  const scales = left.map((row) => 1 / (Math.max(...row.map(Math.abs)) || Infinity));
  return {
    left: new Matrix(left.map((row, i) => row.map((value) => value * scales[i]))),
    right: Matrix.columnVector(right.map((value, i) => value * scales[i])),
  };
}
