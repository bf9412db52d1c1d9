// From the plant as it is written to discrete dynamics in absolute units.
import type { Dynamics, ModelDescription } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import { dot } from "../../src/plant/dot.js";
import { MAX, type ModelFile } from "../model/schema.js";
import { checkMatrix, diagonalMatrix, toVector, type Dimensions } from "../model/shapes.js";
import { counted } from "../model/wording.js";
import { sample, type Feed, type Realisation } from "./sample.js";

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
  const disturbance = toVector("operatingPoint.disturbance", operatingPoint.disturbance ?? 0, dimensions.disturbances);
  const ownOutput = (plant.C?.map((row) => dot(row, state)) ?? state).map(
    (value, i) => value + dot(plant.D?.[i] ?? [], input) + dot(plant.F?.[i] ?? [], disturbance),
  );
  const output = toVector("operatingPoint.output", operatingPoint.output ?? ownOutput, dimensions.outputs);
  const point = { state, input, output, ...(disturbance.some((value) => value !== 0) && { disturbance }) };
  return { dimensions, sampleTime, operatingPoint: point };
}

export function buildDynamics(place: string, plant: WrittenPlant, setting: Setting): Dynamics {
  const { dimensions, sampleTime, operatingPoint } = setting;
  checkShapes(place, plant, dimensions);
  const sizes = { input: dimensions.inputs.size, disturbance: dimensions.disturbances.size };
  return aboutPoint(place, sample(realise(place, plant, dimensions), sizes, sampleTime), operatingPoint);
}

/** The dynamics hold for deviations from the point. Their constants are changed so that they hold in absolute units. */
function aboutPoint(place: string, dynamics: Dynamics, point: OperatingPoint): Dynamics {
  const { A, B, C, D, E, F, taps = [] } = dynamics;
  const { state, input, output, disturbance = E[0].map(() => 0) } = point;
  const tapped = (part: "state" | "output", i: number): number =>
    taps.reduce((sum, tap) => sum + tap[part][i] * (tap.signal === "input" ? input : disturbance)[tap.index], 0);
  // Subtracting I from A first keeps an integrator's drift exactly zero, however far away the operating point is.
  const change = A.map((row, i) => row.map((value, j) => (i === j ? value - 1 : value)));
  const drift = change.map(
    (row, i) => dynamics.drift[i] - dot(row, state) - dot(B[i], input) - dot(E[i], disturbance) - tapped("state", i),
  );
  const outputOffset = C.map(
    (row, i) =>
      output[i] - dot(row, state) - dot(D?.[i] ?? [], input) - dot(F?.[i] ?? [], disturbance) - tapped("output", i),
  );
  if (![...drift, ...outputOffset].every(Number.isFinite)) {
    throw new InputError(`operatingPoint overflows when multiplied by ${place}: use units that make it smaller`);
  }
  return { ...dynamics, drift, outputOffset };
}

function dimensionsOf({ A, B, C, E, F }: WrittenPlant): Dimensions {
  const dimensions: Dimensions = {
    states: { size: A.length, noun: "state", source: "plant.A" },
    inputs: { size: B[0].length, noun: "input", source: "plant.B" },
    outputs: { size: (C ?? A).length, noun: "output", source: C ? "plant.C" : "a plant without plant.C" },
    disturbances: {
      size: (E ?? F)?.[0].length ?? 0,
      noun: "disturbance",
      source: E ? "plant.E" : F ? "plant.F" : "a plant without plant.E",
    },
  };
  for (const key of Object.keys(dimensions) as (keyof Dimensions)[]) {
    const { size, noun, source } = dimensions[key];
    if (size <= MAX[key]) continue;
    throw new InputError(`${source} has ${counted(size, noun)}: the most that Trimtab takes is ${MAX[key]}`);
  }
  if (dimensions.inputs.size === 0) throw new InputError("plant.B has no columns: give it one for each input");
  return dimensions;
}

function checkShapes(place: string, { A, B, C, D, E, F }: WrittenPlant, dimensions: Dimensions): void {
  const { states, inputs, outputs, disturbances } = dimensions;
  if (A.every((row) => row.length === A[0].length) && A[0].length !== A.length) {
    throw new InputError(
      `${place}.A has ${counted(A.length, "row")} of ${counted(A[0].length, "column")}: it must be square`,
    );
  }
  checkMatrix(`${place}.A`, A, states, states);
  checkMatrix(`${place}.B`, B, states, inputs);
  if (C) checkMatrix(`${place}.C`, C, outputs, states);
  if (D) checkMatrix(`${place}.D`, D, outputs, inputs);
  if (E) checkMatrix(`${place}.E`, E, states, disturbances);
  if (F) checkMatrix(`${place}.F`, F, outputs, disturbances);
}

function realise(place: string, plant: WrittenPlant, dimensions: Dimensions): Realisation {
  const { A, C = diagonalMatrix(A.map(() => 1)) } = plant;
  const deadTimes = toVector(`${place}.deadTime`, plant.deadTime ?? 0, dimensions.inputs);
  const columns = (index: number, toState?: number[][], toOutput?: number[][]): Pick<Feed, "state" | "output"> => ({
    state: A.map((_, i) => toState?.[i][index] ?? 0),
    output: C.map((_, i) => toOutput?.[i][index] ?? 0),
  });
  const feeds = deadTimes.map((deadTime, index): Feed => {
    return { signal: "input", index, deadTime, place: `${place}.deadTime`, ...columns(index, plant.B, plant.D) };
  });
  for (let index = 0; index < dimensions.disturbances.size; index++) {
    feeds.push({ signal: "disturbance", index, deadTime: 0, place, ...columns(index, plant.E, plant.F) });
  }
  const offset = toVector(`${place}.offset`, plant.offset ?? 0, dimensions.states);
  return { place: `${place}.A`, time: plant.time, timeUnit: plant.timeUnit ?? "s", A, C, feeds, offset };
}
