import type { ModelDescription, ReferenceChange, Scenario, ValueChange } from "../../src/controller/description.js";
import type { Setting } from "../plant/dynamics.js";
import { limitChanges } from "./limit-changes.js";
import type { AnyModelFile } from "./schema.js";
import { toVector, type Dimension, type Dimensions } from "./shapes.js";
import type { Signals } from "./signals.js";
import { buildTruth } from "./true-plant.js";

type WrittenScenario = NonNullable<AnyModelFile["scenario"]>;
type Known = Signals & Pick<ModelDescription, "measures" | "plant">;

export function buildScenario(file: AnyModelFile, model: Known, setting: Setting): Scenario | null {
  const { scenario } = file;
  if (!scenario) return null;
  const { dimensions, operatingPoint } = setting;
  const { inputs, disturbances } = dimensions;
  const initialInput = toVector("scenario.initialInput", scenario.initialInput ?? operatingPoint.input, inputs);
  const { states, ...truth } = buildTruth({ ...scenario, initialInput }, file.plant, model, setting);
  return {
    steps: scenario.steps,
    initialInput,
    ...truth,
    reference: inOrder("reference", scenario.reference, (place, change) => referenceChange(place, change, dimensions)),
    kicks: inOrder("kicks", scenario.kicks, (place, { step, state }) => ({
      step,
      state: toVector(`${place}.state`, state, states),
    })),
    disturbances: valueChanges("disturbances", scenario.disturbances, disturbances),
    ...(scenario.limits?.length && { limits: limitChanges("scenario.limits", scenario.limits, model) }),
    ...(scenario.prices?.length && { prices: valueChanges("prices", scenario.prices, inputs) }),
    inputBias: toVector("scenario.inputBias", scenario.inputBias ?? 0, inputs),
    noise: buildNoise(scenario.noise ?? 0, dimensions[`${model.measures}s`], states),
    seed: scenario.seed ?? 0,
  };
}

function valueChanges(key: string, changes: ValueChange[] | undefined, dimension: Dimension): ValueChange[] {
  return inOrder(key, changes, (place, { step, value }) => ({
    step,
    value: toVector(`${place}.value`, value, dimension),
  }));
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
