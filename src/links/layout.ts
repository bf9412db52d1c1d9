import { crc32 } from "node:zlib";
import type { CompiledController } from "../controller/compiled.js";
import type { ModelDescription } from "../controller/description.js";

/** What both ends of a link must agree on. Weights, limits and matrices are no part of it, so tuning needs no new firmware. */
export interface Layout {
  /** The model's name. */
  name: string;
  /** The signals' names and units in order, with the timing, as one line. */
  text: string;
  /** The CRC-32 of `text`. */
  fingerprint: number;
  /** The readings' key in JSON: `x` for states, `y` for outputs. */
  key: "x" | "y";
  /** At the controller's end: the states' names, and whether it takes a missing one as it does a missing output. */
  states?: { names: string[]; mayBeMissing: boolean };
  readings: number;
  disturbances: number;
  inputs: number;
  horizon: number;
  delay: number;
  sampleTime: number;
}

type Signals = readonly { name: string; unit: string }[];

export function measuredSignals(model: ModelDescription): Signals {
  return model.measures === "state" ? model.states : model.outputs;
}

export function layoutOf(model: ModelDescription): Layout {
  const list = (signals: Signals): string => signals.map(({ name, unit }) => (unit ? `${name}[${unit}]` : name)).join();
  const key = model.measures === "state" ? "x" : "y";
  const text = [
    `period=${Math.round(model.sampleTime * 1e6)}`,
    `delay=${model.delay}`,
    `${key}=${list(measuredSignals(model))}`,
    `d=${list(model.disturbances)}`,
    `u=${list(model.inputs)}`,
  ].join(";");
  return {
    name: model.name,
    text,
    fingerprint: crc32(text),
    key,
    readings: measuredSignals(model).length,
    disturbances: model.disturbances.length,
    inputs: model.inputs.length,
    horizon: model.horizon,
    delay: model.delay,
    sampleTime: model.sampleTime,
  };
}

/** As the controller's end sees it. */
export function controllerLayout({ model, estimator }: CompiledController): Layout {
  const mayBeMissing = estimator !== null || model.scenario?.faults !== undefined;
  return { ...layoutOf(model), states: { names: model.states.map(({ name }) => name), mayBeMissing } };
}

export function formatFingerprint(fingerprint: number): string {
  return `0x${fingerprint.toString(16).padStart(8, "0")}`;
}
