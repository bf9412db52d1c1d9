import type { ModelDescription, Scenario, ScenarioFault } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import type { Setting } from "../plant/dynamics.js";
import { buildSchedules, inOrder } from "./schedules.js";
import type { AnyModelFile } from "./schema.js";
import type { WrittenScenario } from "./schema/scenario.js";
import { toVector, type Dimension } from "./shapes.js";
import { indexByName, type Signals } from "./signals.js";
import { buildTruth } from "./true-plant.js";
import { listed } from "./wording.js";

/** The keys that each fault takes, and those of which it needs one. */
const FAULTS: Record<ScenarioFault["fault"], { takes: string[]; needs: string[] }> = {
  drop: { takes: [], needs: [] },
  slow: { takes: ["every"], needs: ["every"] },
  stick: { takes: ["value"], needs: [] },
  spike: { takes: ["value", "by", "every"], needs: ["value", "by"] },
};

type Known = Signals & Pick<ModelDescription, "measures" | "plant">;

export function buildScenario(file: AnyModelFile, model: Known, setting: Setting): Scenario | null {
  const { scenario } = file;
  if (!scenario) return null;
  const { dimensions, operatingPoint } = setting;
  const initialInput = toVector(
    "scenario.initialInput",
    scenario.initialInput ?? operatingPoint.input,
    dimensions.inputs,
  );
  const { states, ...truth } = buildTruth({ ...scenario, initialInput }, file.plant, model, setting);
  const faults = buildFaults(scenario.faults ?? [], model[`${model.measures}s`], model.measures);
  return {
    steps: scenario.steps,
    initialInput,
    ...truth,
    ...buildSchedules(scenario, model, setting),
    kicks: inOrder("kicks", scenario.kicks, (place, { step, state }) => ({
      step,
      state: toVector(`${place}.state`, state, states),
    })),
    ...(faults.length > 0 && { faults }),
    inputBias: toVector("scenario.inputBias", scenario.inputBias ?? 0, dimensions.inputs),
    noise: buildNoise(scenario.noise ?? 0, dimensions[`${model.measures}s`], states),
    seed: scenario.seed ?? 0,
  };
}

function buildFaults(
  written: NonNullable<WrittenScenario["faults"]>,
  sensors: Signals["states"],
  kind: string,
): ScenarioFault[] {
  const faults = written.map(({ sensor: name, fault, step = 0, steps, ...details }, i) => {
    const place = `scenario.faults[${i}]`;
    const sensor = indexByName(`${place}.sensor`, name, sensors, `a measured ${kind}`);
    const { takes, needs } = FAULTS[fault];
    const given = Object.entries(details).flatMap(([key, value]) => (value === undefined ? [] : key));
    const stray = given.find((key) => !takes.includes(key));
    if (stray) throw new InputError(`${place}: ${stray} has no meaning for ${fault}; remove it`);
    if (needs.length > 0 && given.filter((key) => needs.includes(key)).length !== 1) {
      throw new InputError(`${place}: ${fault} needs ${needs.length > 1 ? "either " : ""}${listed(needs, "or")}`);
    }
    // A single spike falls on the next reading that is due.
    const length = steps ?? (fault === "spike" && !details.every ? (sensors[sensor].every ?? 1) : undefined);
    return {
      step,
      ...(length && { until: Math.min(step + length, Number.MAX_SAFE_INTEGER) }),
      sensor,
      fault,
      ...details,
    };
  });
  return faults.sort((a, b) => a.step - b.step);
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
