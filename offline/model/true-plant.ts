// The plant that a scenario flies, which may have another form and order than the model's, and where it starts.
import type { Dynamics, ModelDescription, Scenario } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import { dot } from "../../src/plant/dot.js";
import { aboutPoint, type Setting } from "../plant/dynamics.js";
import { samplePlant } from "../plant/forms.js";
import { restingState } from "../plant/rest.js";
import { heldEffect } from "../plant/taps.js";
import { filledIn, TRUE_PLANT } from "./inherited-plant.js";
import type { WrittenPlant } from "./schema/plant.js";
import type { WrittenScenario as Written } from "./schema/scenario.js";
import { toVector, type Dimension } from "./shapes.js";

type WrittenScenario = Written & { initialInput: number[] };
type Known = Pick<ModelDescription, "measures" | "plant">;
/** `states` is what a kick must fit. */
type Truth = Pick<Scenario, "plant" | "initialState" | "hidesStates"> & { states: Dimension };

export function buildTruth(scenario: WrittenScenario, written: WrittenPlant, model: Known, setting: Setting): Truth {
  const { dimensions, operatingPoint, sampleTime } = setting;
  const changes = scenario.plant;
  const isTransfer = changes?.transfer ? true : !changes?.A && setting.hidesStates;
  if (isTransfer) refuseStates(scenario, !setting.hidesStates);
  if (!changes) {
    const { states } = dimensions;
    return { plant: null, states, initialState: startOf(scenario, model.plant, isTransfer ? null : states, setting) };
  }
  if (isTransfer && model.measures === "state") {
    throw new InputError(`${TRUE_PLANT}.transfer has no states to measure: add an estimator, or write it as matrices`);
  }
  const isAnotherOrder = model.measures === "output" && (changes.A ?? model.plant.A).length !== dimensions.states.size;
  const ownsStates = isTransfer || setting.hidesStates || isAnotherOrder;
  const keepsForm = setting.hidesStates ? isTransfer : !ownsStates;
  const whole = filledIn(changes, written, keepsForm, setting);
  const sampled = samplePlant(TRUE_PLANT, whole, sampleTime, {
    ...dimensions,
    ...(ownsStates && { states: undefined }),
  });
  const { states } = sampled.dimensions;
  const point = ownsStates ? { ...operatingPoint, state: sampled.plant.A.map(() => 0) } : operatingPoint;
  const gains = toVector(`${TRUE_PLANT}.gain`, changes.gain ?? 1, dimensions.inputs);
  const plant = aboutPoint(TRUE_PLANT, withGains(sampled.plant, gains), point);
  if (!ownsStates) return { plant, states, initialState: startOf(scenario, plant, states, setting) };
  const start = setting.hidesStates ? scenario : withModelsOutput(scenario, model.plant, setting);
  const initialState = startOf(start, plant, start.initialState ? states : null, setting);
  return { plant, states, initialState, hidesStates: true };
}

function withGains(plant: Dynamics, gains: number[]): Dynamics {
  const scaled = (rows: number[][]): number[][] => rows.map((row) => row.map((entry, j) => entry * gains[j]));
  const taps = plant.taps?.map((tap) => {
    const times = (entry: number): number => entry * (tap.signal === "input" ? gains[tap.index] : 1);
    return { ...tap, state: tap.state.map(times), output: tap.output.map(times) };
  });
  return { ...plant, B: scaled(plant.B), ...(plant.D && { D: scaled(plant.D) }), ...(taps && { taps }) };
}

/** With matrices in the model, `initialState` is the model's, and so has a meaning. */
function refuseStates({ initialState, kicks, noise }: WrittenScenario, modelHasStates: boolean): void {
  const used = [
    [initialState && !modelHasStates, "initialState", "use initialOutput"],
    [kicks?.length, "kicks", "upset it with inputBias or disturbances"],
    [typeof noise === "object" && "process" in noise && noise.process, "noise.process", "use noise on the readings"],
  ].find(([isUsed]) => isUsed);
  if (used) throw new InputError(`scenario.${used[1]}: a transfer function has no states of yours; ${used[2]}`);
}

/** A state of the model carries over to a plant of another shape as the output that it gives. */
function withModelsOutput(scenario: WrittenScenario, plant: Dynamics, setting: Setting): WrittenScenario {
  const { initialState, initialOutput, initialInput } = scenario;
  const isOwn = initialState?.length !== plant.A.length && scenario.plant?.A;
  if (!initialState || initialOutput || isOwn) return scenario;
  const state = toVector("scenario.initialState", initialState, setting.dimensions.states);
  const direct = heldEffect(plant, "output", initialInput, setting.operatingPoint.disturbance);
  const output = plant.C.map((row, i) => dot(row, state) + direct[i] + plant.outputOffset[i]);
  return { ...scenario, initialState: undefined, initialOutput: output };
}

/** Where no `states` can be written, the plant starts at rest. */
function startOf(scenario: WrittenScenario, plant: Dynamics, states: Dimension | null, setting: Setting): number[] {
  const { initialState, initialOutput, initialInput } = scenario;
  const { operatingPoint, dimensions } = setting;
  if (initialState && initialOutput) throw new InputError("scenario has both initialState and initialOutput: keep one");
  if (states && !initialOutput) return toVector("scenario.initialState", initialState ?? operatingPoint.state, states);
  const output = initialOutput && toVector("scenario.initialOutput", initialOutput, dimensions.outputs);
  return restingState(plant, initialInput, operatingPoint.disturbance, output);
}
