import { Matrix, solve } from "ml-matrix";
import type { ModelDescription, Tap } from "../../src/controller/description.js";
import { fromLists, reciprocals, scaled } from "../algebra/matrices.js";

/** x⁺ = Ax + Bu + Ed + drift and y = Cx + Du + Fd + outputOffset, plus the taps of its dead times. */
export type Plant = Record<"A" | "B" | "C" | "D" | "E" | "F" | "drift" | "outputOffset", Matrix> & { taps: Tap[] };

/** Constant unknown offsets: x⁺ gains onState·o, and y gains onOutput·o. */
export interface OffsetModel {
  onState: Matrix;
  onOutput: Matrix;
  /** Columns along which the state is an offset already, such as an ambient temperature. They too must be learnt. */
  constants: Matrix;
}

export function plantOf({ plant, states, inputs, outputs, disturbances }: ModelDescription): Plant {
  return {
    A: new Matrix(plant.A),
    B: new Matrix(plant.B),
    C: new Matrix(plant.C),
    E: disturbances.length > 0 ? fromLists(plant.E, disturbances.length) : new Matrix(states.length, 0),
    D: plant.D ? new Matrix(plant.D) : new Matrix(outputs.length, inputs.length),
    F: plant.F ? new Matrix(plant.F) : new Matrix(outputs.length, disturbances.length),
    taps: plant.taps ?? [],
    drift: Matrix.columnVector(plant.drift),
    outputOffset: Matrix.columnVector(plant.outputOffset),
  };
}

/** A sum that is this small beside its terms is a zero that rounding has blurred. */
const CANCELLED = 1e-13;

/** The plant with its dead times taken out, which has the same steady states. */
export function atRest(plant: Plant): Plant {
  const folded = (direct: Matrix, signal: Tap["signal"], part: "state" | "output"): Matrix => {
    const [total, terms] = [direct.clone(), Matrix.abs(direct)];
    for (const tap of plant.taps.filter((one) => one.signal === signal)) {
      tap[part].forEach((entry, i) => {
        total.set(i, tap.index, total.get(i, tap.index) + entry);
        terms.set(i, tap.index, terms.get(i, tap.index) + Math.abs(entry));
      });
    }
    return total.apply((i, j) => {
      if (Math.abs(total.get(i, j)) < CANCELLED * terms.get(i, j)) total.set(i, j, 0);
    });
  };
  return {
    ...plant,
    B: folded(plant.B, "input", "state"),
    D: folded(plant.D, "input", "output"),
    E: folded(plant.E, "disturbance", "state"),
    F: folded(plant.F, "disturbance", "output"),
    taps: [],
  };
}

/** The plant in units of its own, and the size of each of those units in the user's. */
export interface BalancedPlant {
  A: Matrix;
  B: Matrix;
  C: Matrix;
  stateUnit: number[];
  inputUnit: number[];
  outputUnit: number[];
}

/** Holds the units that nothing else fixes near 1. */
const ANCHOR = 1e-9;

/**
 * Picks the units that bring the couplings between states, inputs and outputs nearest to 1, by least squares on their
 * logarithms. The result is the same whatever units the user chose, so rank decisions on it are too.
 */
export function balance(A: Matrix, B: Matrix, C: Matrix): BalancedPlant {
  const [firstInput, firstOutput] = [A.rows, A.rows + B.columns];
  const size = firstOutput + C.rows;
  const laplacian = Matrix.eye(size, size, ANCHOR);
  const pull = new Matrix(size, 1);
  const couple = (a: Matrix, firstRow: number, firstColumn: number): void => {
    for (let i = 0; i < a.rows; i++) {
      for (let j = 0; j < a.columns; j++) {
        const [to, from] = [firstRow + i, firstColumn + j];
        if (to === from || a.get(i, j) === 0) continue;
        const exponent = Math.log2(Math.abs(a.get(i, j)));
        for (const [own, other, sign] of [
          [to, from, 1],
          [from, to, -1],
        ]) {
          laplacian.set(own, own, laplacian.get(own, own) + 1).set(own, other, laplacian.get(own, other) - 1);
          pull.set(own, 0, pull.get(own, 0) + sign * exponent);
        }
      }
    }
  };
  couple(A, 0, 0);
  couple(B, 0, firstInput);
  couple(C, firstOutput, 0);
  const units = solve(laplacian, pull)
    .to1DArray()
    .map((exponent) => 2 ** exponent);
  const stateUnit = units.slice(0, firstInput);
  const inputUnit = units.slice(firstInput, firstOutput);
  const outputUnit = units.slice(firstOutput);
  return {
    A: scaled(A, reciprocals(stateUnit), stateUnit),
    B: scaled(B, reciprocals(stateUnit), inputUnit),
    C: scaled(C, reciprocals(outputUnit), stateUnit),
    stateUnit,
    inputUnit,
    outputUnit,
  };
}
