// The plant that a scenario flies, which may have another form and order than the model's, and where it starts.
import type { Dynamics, ModelDescription, Scenario } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import { dot } from "../../src/plant/dot.js";
import { aboutPoint, type Setting } from "../plant/dynamics.js";
import { MATRIX_KEYS, samplePlant } from "../plant/forms.js";
import { restingState } from "../plant/rest.js";
import { SECONDS } from "../plant/sample.js";
import { heldEffect } from "../plant/taps.js";
import { entriesOf, timeOf } from "../plant/transfer/paths.js";
import type { WrittenPlant } from "./schema/plant.js";
import type { WrittenScenario as Written } from "./schema/scenario.js";
import { toVector, type Dimension } from "./shapes.js";
import { listed } from "./wording.js";

type WrittenScenario = Written & { initialInput: number[] };
type Known = Pick<ModelDescription, "measures" | "plant">;
/** `states` is what a kick must fit. */
type Truth = Pick<Scenario, "plant" | "initialState" | "hidesStates"> & { states: Dimension };

const PLACE = "scenario.plant";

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
    throw new InputError(`${PLACE}.transfer has no states to measure: add an estimator, or write it as matrices`);
  }
  const isAnotherOrder = model.measures === "output" && (changes.A ?? model.plant.A).length !== dimensions.states.size;
  const ownsStates = isTransfer || setting.hidesStates || isAnotherOrder;
  const whole = filledIn(changes, written, ownsStates, setting);
  const sampled = samplePlant(PLACE, whole, sampleTime, { ...dimensions, ...(ownsStates && { states: undefined }) });
  const { states } = sampled.dimensions;
  const point = ownsStates ? { ...operatingPoint, state: sampled.plant.A.map(() => 0) } : operatingPoint;
  const plant = aboutPoint(PLACE, sampled.plant, point);
  if (!ownsStates) return { plant, states, initialState: startOf(scenario, plant, states, setting) };
  const start = setting.hidesStates ? scenario : withModelsOutput(scenario, model.plant, setting);
  const initialState = startOf(start, plant, start.initialState ? states : null, setting);
  return { plant, states, initialState, hidesStates: true };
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

/** What the true plant leaves out is as in the model, wherever the model's still has a meaning. */
function filledIn(changes: WrittenPlant, written: WrittenPlant, ownsStates: boolean, setting: Setting): WrittenPlant {
  const modelTime = written.transfer ? timeOf("plant", entriesOf("plant", written), written.time) : written.time;
  const time = changes.transfer ? timeOf(PLACE, entriesOf(PLACE, changes), changes.time, modelTime) : changes.time;
  const { timeUnit = written.timeUnit ?? "s" } = changes;
  const keepsForm = changes.transfer ? written.transfer : !ownsStates || (written.transfer && !changes.A);
  const isDisturbed = changes.disturbanceTransfer ?? changes.E ?? changes.F;
  if (!keepsForm) {
    if (isDisturbed || setting.dimensions.disturbances.size === 0) {
      return {
        timeUnit,
        time: modelTime,
        ...(!written.transfer && !changes.transfer && deadTimeOf(written, changes)),
        ...changes,
        ...(time && { time }),
      };
    }
    const key = changes.transfer ? "disturbanceTransfer" : "E";
    throw new InputError(
      `${PLACE} has another shape than plant, which has measured disturbances: give it its own ${key}`,
    );
  }
  const whole = { ...written, ...changes, time: time ?? modelTime };
  const isSameClock = whole.time === modelTime && timeUnit === (written.timeUnit ?? "s");
  if (isSameClock) return whole;
  if (whole.time === "discrete" && !written.transfer) {
    const { A, B, E, drift } = samplePlant("plant", { ...written, deadTime: 0 }, setting.sampleTime).plant;
    return { ...written, A, B, ...(written.E && { E }), offset: drift, ...deadTimeOf(written, changes), ...changes };
  }
  const timed = [...MATRIX_KEYS.filter((key) => !"CDF".includes(key)), "transfer", "disturbanceTransfer"] as const;
  const missing = timed.filter((key) => written[key] && !changes[key]);
  if (missing.length === 0) return { ...whole, ...deadTimeOf(written, changes) };
  const [own, other] =
    whole.time === modelTime ? [`in ${timeUnit}`, `in ${written.timeUnit ?? "s"}`] : [whole.time, modelTime];
  throw new InputError(`${PLACE} is ${own} but plant is ${other}: give it its own ${listed(missing, "and")}`);
}

/** The true plant's own dead times, or else the model's in its unit of time. */
function deadTimeOf(written: WrittenPlant, changes: WrittenPlant): Pick<WrittenPlant, "deadTime"> {
  const { deadTime = 0, timeUnit = "s" } = written;
  const ratio = SECONDS[timeUnit] / SECONDS[changes.timeUnit ?? timeUnit];
  const converted = typeof deadTime === "number" ? deadTime * ratio : deadTime.map((time) => time * ratio);
  return { deadTime: changes.deadTime ?? converted };
}
