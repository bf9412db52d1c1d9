// From the plant as it is written to discrete dynamics in absolute units.
import type { Dynamics, ModelDescription } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import { dot } from "../../src/plant/dot.js";
import { MAX, type ModelFile } from "../model/schema.js";
import { checkMatrix, diagonalMatrix, toVector, type Dimensions } from "../model/shapes.js";
import { counted } from "../model/wording.js";
import { zeroOrderHold } from "./zero-order-hold.js";

export type WrittenPlant = ModelFile["plant"];
type OperatingPoint = ModelDescription["operatingPoint"];

/** What the model's plant and the scenario's true plant have in common. */
export interface Setting {
  dimensions: Dimensions;
  sampleTime: number;
  operatingPoint: OperatingPoint;
}

export function buildSetting({ plant, sampleTime, operatingPoint = {} }: ModelFile): Setting {
  const dimensions = dimensionsOf(plant);
  checkShapes("plant", plant, dimensions);
  const state = toVector("operatingPoint.state", operatingPoint.state ?? 0, dimensions.states);
  const input = toVector("operatingPoint.input", operatingPoint.input ?? 0, dimensions.inputs);
  const ownOutput = plant.C?.map((row) => dot(row, state)) ?? state;
  const output = toVector("operatingPoint.output", operatingPoint.output ?? ownOutput, dimensions.outputs);
  return { dimensions, sampleTime, operatingPoint: { state, input, output } };
}

export function buildDynamics(place: string, plant: WrittenPlant, setting: Setting): Dynamics {
  const { dimensions, sampleTime, operatingPoint } = setting;
  checkShapes(place, plant, dimensions);
  const { A, B, E } = discretise(place, plant, sampleTime);
  const C = plant.C ?? diagonalMatrix(A.map(() => 1));
  const { state, input, output } = operatingPoint;
  // Subtracting I from A first keeps an integrator's drift exactly zero, however far away the operating point is.
  const change = A.map((row, i) => row.map((value, j) => (i === j ? value - 1 : value)));
  const drift = change.map((row, i) => 0 - dot(row, state) - dot(B[i], input));
  const outputOffset = C.map((row, i) => output[i] - dot(row, state));
  if (![...drift, ...outputOffset].every(Number.isFinite)) {
    throw new InputError(`operatingPoint overflows when multiplied by ${place}: use units that make it smaller`);
  }
  return { A, B, C, E, drift, outputOffset };
}

function dimensionsOf({ A, B, C, E }: WrittenPlant): Dimensions {
  const dimensions: Dimensions = {
    states: { size: A.length, noun: "state", source: "plant.A" },
    inputs: { size: B[0].length, noun: "input", source: "plant.B" },
    outputs: { size: (C ?? A).length, noun: "output", source: C ? "plant.C" : "a plant without plant.C" },
    disturbances: { size: E?.[0].length ?? 0, noun: "disturbance", source: E ? "plant.E" : "a plant without plant.E" },
  };
  for (const key of Object.keys(dimensions) as (keyof Dimensions)[]) {
    const { size, noun, source } = dimensions[key];
    if (size <= MAX[key]) continue;
    throw new InputError(`${source} has ${counted(size, noun)}: the most that Trimtab takes is ${MAX[key]}`);
  }
  if (dimensions.inputs.size === 0) throw new InputError("plant.B has no columns: give it one for each input");
  return dimensions;
}

function checkShapes(place: string, { A, B, C, E }: WrittenPlant, dimensions: Dimensions): void {
  const { states, inputs, outputs, disturbances } = dimensions;
  if (A.every((row) => row.length === A[0].length) && A[0].length !== A.length) {
    throw new InputError(
      `${place}.A has ${counted(A.length, "row")} of ${counted(A[0].length, "column")}: it must be square`,
    );
  }
  checkMatrix(`${place}.A`, A, states, states);
  checkMatrix(`${place}.B`, B, states, inputs);
  if (C) checkMatrix(`${place}.C`, C, outputs, states);
  if (E) checkMatrix(`${place}.E`, E, states, disturbances);
}

function discretise(place: string, plant: WrittenPlant, sampleTime: number): Pick<Dynamics, "A" | "B" | "E"> {
  const { A, B, E = A.map(() => []) } = plant;
  if (plant.time === "discrete") return { A, B, E };
  const heldColumns = B.map((row, i) => [...row, ...E[i]]);
  const sampled = zeroOrderHold(A, heldColumns, sampleTime);
  if (!sampled) {
    throw new InputError(
      `${place}.A grows so fast that it overflows within one sample of ${sampleTime} s: ` +
        `shorten sampleTime, or check the units of ${place}.A and that ${place}.time is "continuous"`,
    );
  }
  const inputs = B[0].length;
  return {
    A: sampled.A,
    B: sampled.B.map((row) => row.slice(0, inputs)),
    E: sampled.B.map((row) => row.slice(inputs)),
  };
}
