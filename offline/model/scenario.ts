import type { Dynamics, ReferenceChange, Scenario } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import { buildDynamics, type Setting, type WrittenPlant } from "../plant/dynamics.js";
import { limitChanges } from "./limit-changes.js";
import type { ModelFile } from "./schema.js";
import { toVector, type Dimension, type Dimensions } from "./shapes.js";
import type { Signals } from "./signals.js";
import { listed } from "./wording.js";

type WrittenScenario = NonNullable<ModelFile["scenario"]>;

export function buildScenario(file: ModelFile, plant: Dynamics, setting: Setting, signals: Signals): Scenario | null {
  const { scenario } = file;
  if (!scenario) return null;
  const { dimensions, operatingPoint } = setting;
  const { states, inputs, outputs, disturbances } = dimensions;
  return {
    steps: scenario.steps,
    initialState: toVector("scenario.initialState", scenario.initialState ?? operatingPoint.state, states),
    initialInput: toVector("scenario.initialInput", scenario.initialInput ?? operatingPoint.input, inputs),
    reference: inOrder("reference", scenario.reference, (place, change) => referenceChange(place, change, dimensions)),
    kicks: inOrder("kicks", scenario.kicks, (place, { step, state }) => ({
      step,
      state: toVector(`${place}.state`, state, states),
    })),
    disturbances: inOrder("disturbances", scenario.disturbances, (place, { step, value }) => ({
      step,
      value: toVector(`${place}.value`, value, disturbances),
    })),
    ...(scenario.limits?.length && { limits: limitChanges("scenario.limits", scenario.limits, signals) }),
    ...(scenario.prices?.length && {
      prices: inOrder("prices", scenario.prices, (place, { step, value }) => ({
        step,
        value: toVector(`${place}.value`, value, inputs),
      })),
    }),
    plant: scenario.plant
      ? buildDynamics("scenario.plant", truePlant(scenario.plant, file.plant, plant), setting)
      : null,
    inputBias: toVector("scenario.inputBias", scenario.inputBias ?? 0, inputs),
    noise: buildNoise(scenario.noise ?? 0, file.estimator ? outputs : states, states),
    seed: scenario.seed ?? 0,
  };
}

/** The sort is stable, so of two changes at one step the later one in the file wins. */
function inOrder<Event extends { step: number }>(
  key: string,
  events: Event[] | undefined,
  check: (place: string, event: Event) => Event,
): Event[] {
  return (events ?? []).map((event, i) => check(`scenario.${key}[${i}]`, event)).sort((a, b) => a.step - b.step);
}

function referenceChange(place: string, written: ReferenceChange, dimensions: Dimensions): ReferenceChange {
  const change: ReferenceChange = { step: written.step };
  for (const part of ["state", "output", "input"] as const) {
    if (written[part]) change[part] = toVector(`${place}.${part}`, written[part], dimensions[`${part}s`]);
  }
  return change;
}

/** Fills in what the true plant leaves out from the model, in the true plant's own kind of time. */
function truePlant(changes: Partial<WrittenPlant>, written: WrittenPlant, sampled: Dynamics): WrittenPlant {
  const time = changes.time ?? written.time;
  if (time === "continuous" && written.time === "discrete") {
    const missing = (["A", "B", "E"] as const).filter((key) => written[key] && !changes[key]);
    if (missing.length > 0) {
      throw new InputError(
        `scenario.plant is continuous but plant is discrete: give it its own ${listed(missing, "and")}`,
      );
    }
  }
  const base = time === "discrete" ? sampled : written;
  if (time === written.time) return { ...written, ...changes };
  return { time, A: changes.A ?? base.A, B: changes.B ?? base.B, C: changes.C ?? base.C, E: changes.E ?? base.E };
}

function buildNoise(
  written: NonNullable<WrittenScenario["noise"]>,
  measured: Dimension,
  states: Dimension,
): Scenario["noise"] {
  const isShorthand = typeof written === "number" || Array.isArray(written);
  const { measurement = 0, process = 0 } = isShorthand ? { measurement: written } : written;
  return {
    measurement: toVector(isShorthand ? "scenario.noise" : "scenario.noise.measurement", measurement, measured),
    process: toVector("scenario.noise.process", process, states),
  };
}
