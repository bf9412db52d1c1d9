// A fitted plant as a model that runs as it is.
import { nearestZero, type Rig } from "../../../src/excite/rig.js";
import type { AnyModelFile } from "../../model/parse.js";
import type { FittedPlant } from "../plant.js";
import type { Findings, Signal } from "../types.js";
import { listed, percent, rounded } from "../wording.js";
import { equilibriumNear, operatingPoint, type Equilibrium } from "./operating-point.js";
import { tune, type Style, type Tuning } from "./tuning.js";

export interface Setting {
  name: string;
  /** The controller acts on one row in this many. */
  stride: number;
  rig?: Rig;
  style: Style;
}

/** The scenario's two set points are where the plant rests with its inputs this far into their ranges. */
const SET_POINTS = [0.6, 0.4];
/** With no noise in the data, a filter is still given this share of each output's spread. */
const LEAST_NOISE = 1e-3;
/** A unit of violation for a sample costs as much as an error of this many spans does. */
const SOFTNESS = 100;
const FIRST_CHANGE = 5;

function named({ name, unit }: Signal): { name: string; unit?: string } {
  return unit ? { name, unit } : { name };
}

function scenarioOf(
  plant: FittedPlant,
  point: Equilibrium,
  inputs: number,
  { settling }: Tuning,
  noise: number[],
): AnyModelFile["scenario"] {
  const { drives, outputs } = plant.record;
  const reference = SET_POINTS.map((share, n) => {
    const into = ({ low, high }: { low: number; high: number }): number => low + share * (high - low);
    const wanted = drives.map((drive, j) => (j < inputs ? into(drive) : point.drives[j]));
    const reached = equilibriumNear(plant, wanted, inputs, outputs.map(into)).outputs;
    const output = reached.map((value, i) => rounded(value, 3, outputs[i].high - outputs[i].low));
    return { step: FIRST_CHANGE + n * rounded(settling, 2), output };
  });
  return { steps: FIRST_CHANGE + SET_POINTS.length * rounded(settling, 2), reference, noise };
}

export function modelOf(plant: FittedPlant, findings: Findings, { name, stride, rig, style }: Setting): AnyModelFile {
  const { record } = plant;
  const { inputs, disturbances, outputs, warnings, sampleTime } = findings;
  const point = operatingPoint(plant, inputs.length, (value, j) => rounded(value, 3, record.drives[j].size));
  const tuning = tune(plant, inputs.length, stride, style);
  const drives = point.drives.map((value, j) => rounded(value, 6, record.drives[j].size));
  const noise = outputs.map(({ noise }, i) => rounded(Math.max(noise, LEAST_NOISE * record.outputs[i].size), 2));
  const controlled = outputs.filter((_, i) => tuning.outputWeights[i] > 0).map(({ name }) => name);
  const fits = outputs.map(({ name, fit }) => `${name} by ${percent(fit)}`);
  const doubts = warnings.map((warning) => ` In doubt: ${warning}.`).join("");
  return {
    name,
    description: `Identified from data. Running free, it fits ${listed(fits)}.${doubts}`,
    sampleTime: rounded(sampleTime * stride, 12),
    ...(rig?.delay ? { delay: Math.ceil(rig.delay / stride) } : {}),
    plant: plant.written(sampleTime, stride, inputs.length),
    operatingPoint: {
      input: drives.slice(0, inputs.length),
      output: point.outputs.map((value, i) => rounded(value, 4, record.outputs[i].size)),
      ...(disturbances.length > 0 && { disturbance: drives.slice(inputs.length) }),
    },
    inputs: inputs.map((input, j) => {
      const stated = rig?.inputs.find(({ name }) => name === input.name);
      const { low, high } = record.drives[j];
      const values = [low, high, drives[j], ...(stated && high > low ? [stated.min ?? low, stated.max ?? high] : [])];
      const safe = stated?.safe ?? nearestZero({ min: Math.min(...values), max: Math.max(...values) });
      const moves = (["minMove", "maxMove"] as const).flatMap((key) =>
        typeof stated?.[key] === "number" ? [[key, stride * stated[key]]] : [],
      );
      return {
        ...named(input),
        min: Math.min(safe, ...values),
        max: Math.max(safe, ...values),
        ...Object.fromEntries(moves),
        safe,
      };
    }),
    outputs: outputs.map((output, i) => {
      const { min = null, max = null } = rig?.outputs.find(({ name }) => name === output.name) ?? {};
      const soft = rounded(SOFTNESS / (record.outputs[i].high - record.outputs[i].low || 1), 1);
      return {
        ...named(output),
        ...(min !== null && { min }),
        ...(max !== null && { max }),
        ...((min ?? max) !== null && { soft }),
      };
    }),
    ...(disturbances.length > 0 && { disturbances: disturbances.map(named) }),
    horizon: tuning.horizon,
    blocks: tuning.blocks,
    weights: {
      output: tuning.outputWeights.map((weight) => rounded(weight, 2)),
      move: tuning.moveWeights.map((weight) => rounded(weight, 2)),
      ...(tuning.inputWeights && { input: tuning.inputWeights.map((weight) => rounded(weight, 2)) }),
      ...(style.terminal === "lqr" && { terminal: "lqr" }),
    },
    estimator: { measurementNoise: noise.map((deviation) => rounded(deviation ** 2, 2)) },
    offsetFree: controlled.length === outputs.length ? true : controlled,
    scenario: scenarioOf(plant, point, inputs.length, tuning, noise),
  };
}
