import { Matrix } from "ml-matrix";
import type { ModelDescription, Tap } from "../../src/controller/description.js";
import { fromLists } from "../algebra/matrices.js";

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
