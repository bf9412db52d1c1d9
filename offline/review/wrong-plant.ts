import { Matrix, solve } from "ml-matrix";
import type { Dynamics, ModelDescription } from "../../src/controller/description.js";
import { product } from "../algebra/matrices.js";
import { allTaps, heldEffect, withTaps } from "../plant/taps.js";

/** Factors on the model's plant. Any that is left out is 1. */
export interface PlantError {
  /** For each input. */
  gains?: number[];
  deadTimes?: number[];
  /** On every rate, so that 2 halves each time constant. */
  speed?: number;
}

/** The model's plant with these errors. Whatever holds it at its operating point still does. */
export function wrongPlant(model: ModelDescription, { gains, deadTimes, speed = 1 }: PlantError): Dynamics {
  const { plant, operatingPoint, inputs, disturbances } = model;
  // Scaling time in the bilinear plane keeps every steady state, and every pole on its own side of the unit circle.
  const [A, identity] = [new Matrix(plant.A), Matrix.eye(plant.A.length)];
  const pace =
    speed === 1
      ? identity
      : solve(Matrix.mul(A, 1 - speed).add(Matrix.mul(identity, 1 + speed)), Matrix.mul(identity, 2 * speed));
  const paced = (flow: number[]): number[] => product(pace, Matrix.columnVector(flow)).to1DArray();
  const taps = allTaps(plant).flatMap((tap) => {
    const [gain, stretch] = tap.signal === "input" ? [gains?.[tap.index] ?? 1, deadTimes?.[tap.index] ?? 1] : [1, 1];
    const whole = Math.floor(tap.lag * stretch);
    const late = tap.lag * stretch - whole;
    return [1 - late, late].map((share, extra) => ({
      ...tap,
      lag: whole + extra,
      state: paced(tap.state).map((entry) => entry * gain * share),
      output: tap.output.map((entry) => entry * gain * share),
    }));
  });
  const surplus = operatingPoint.input.map((value, i) => value * ((gains?.[i] ?? 1) - 1));
  const less = (values: number[], part: "state" | "output"): number[] =>
    heldEffect(plant, part, surplus).map((effect, i) => values[i] - effect);
  const rest = {
    A: speed === 1 ? plant.A : product(pace, A.sub(identity)).add(identity).to2DArray(),
    C: plant.C,
    drift: paced(less(plant.drift, "state")),
    outputOffset: less(plant.outputOffset, "output"),
  };
  return withTaps(rest, taps, { input: inputs.length, disturbance: disturbances.length });
}
