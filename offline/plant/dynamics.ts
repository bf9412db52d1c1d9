// From the plant as it is written to discrete dynamics in absolute units.
import type { Dynamics, ModelDescription } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import { dot } from "../../src/plant/dot.js";
import type { AnyModelFile } from "../model/schema.js";
import { toVector, type Dimensions } from "../model/shapes.js";
import { samplePlant } from "./forms.js";
import { heldEffect } from "./taps.js";

type OperatingPoint = ModelDescription["operatingPoint"];

/** What the model's plant and the scenario's true plant have in common. */
export interface Setting {
  dimensions: Dimensions;
  sampleTime: number;
  operatingPoint: OperatingPoint;
  hidesStates: boolean;
}

export function buildPlant(file: Pick<AnyModelFile, "plant" | "sampleTime" | "operatingPoint">): {
  plant: Dynamics;
  setting: Setting;
} {
  const { sampleTime, operatingPoint: written = {} } = file;
  const { plant, dimensions } = samplePlant("plant", file.plant, sampleTime);
  const hidesStates = file.plant.transfer !== undefined;
  const state = toVector("operatingPoint.state", hidesStates ? 0 : (written.state ?? 0), dimensions.states);
  const input = toVector("operatingPoint.input", written.input ?? 0, dimensions.inputs);
  const disturbance = toVector("operatingPoint.disturbance", written.disturbance ?? 0, dimensions.disturbances);
  const direct = heldEffect(plant, "output", input, disturbance);
  const ownOutput = hidesStates ? 0 : plant.C.map((row, i) => dot(row, state) + direct[i]);
  const output = toVector("operatingPoint.output", written.output ?? ownOutput, dimensions.outputs);
  const operatingPoint = { state, input, output, ...(disturbance.some((value) => value !== 0) && { disturbance }) };
  const setting = { dimensions, sampleTime, operatingPoint, hidesStates };
  return { plant: aboutPoint("plant", plant, operatingPoint), setting };
}

/** The dynamics hold for deviations from the point. Their constants are changed so that they hold in absolute units. */
export function aboutPoint(place: string, plant: Dynamics, point: OperatingPoint): Dynamics {
  const { state, input, output, disturbance } = point;
  const [onState, onOutput] = (["state", "output"] as const).map((part) => heldEffect(plant, part, input, disturbance));
  // Subtracting I from A first keeps an integrator's drift exactly zero, however far away the operating point is.
  const change = plant.A.map((row, i) => row.map((value, j) => (i === j ? value - 1 : value)));
  const drift = change.map((row, i) => plant.drift[i] - dot(row, state) - onState[i]);
  const outputOffset = plant.C.map((row, i) => output[i] - dot(row, state) - onOutput[i]);
  if (![...drift, ...outputOffset].every(Number.isFinite)) {
    throw new InputError(`operatingPoint overflows when multiplied by ${place}: use units that make it smaller`);
  }
  return { ...plant, drift, outputOffset };
}
