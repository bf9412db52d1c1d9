// What the true plant leaves out is as in the model, wherever the model's still has a meaning.
import { InputError } from "../../src/errors.js";
import type { Setting } from "../plant/dynamics.js";
import { samplePlant } from "../plant/forms.js";
import { SECONDS } from "../plant/sample.js";
import { entriesOf, timeOf } from "../plant/transfer/paths.js";
import type { WrittenPlant } from "./schema/plant.js";
import { listed } from "./wording.js";

export const TRUE_PLANT = "scenario.plant";
/** The keys whose numbers depend on the kind and the unit of time. */
const TIMED_KEYS = ["A", "B", "E", "offset", "transfer", "disturbanceTransfer"] as const;

/** `keepsForm`: both are transfer matrices, or both are matrices of one order. */
export function filledIn(
  given: WrittenPlant,
  written: WrittenPlant,
  keepsForm: boolean,
  setting: Setting,
): WrittenPlant {
  const { timeUnit = "s" } = written;
  const time = written.transfer ? timeOf("plant", entriesOf("plant", written), written.time) : written.time;
  const ownTime = given.transfer ? timeOf(TRUE_PLANT, entriesOf(TRUE_PLANT, given), given.time, time) : given.time;
  const model = { ...written, time, timeUnit };
  const changes = { ...given, time: ownTime ?? time, timeUnit: given.timeUnit ?? timeUnit };
  const ratio = SECONDS[timeUnit] / SECONDS[changes.timeUnit];
  const { deadTime: waits = 0 } = written;
  const deadTime = given.deadTime ?? (typeof waits === "number" ? waits * ratio : waits.map((wait) => wait * ratio));
  if (keepsForm) return { ...onSameClock(model, changes, setting.sampleTime), ...changes, deadTime };
  if (setting.dimensions.disturbances.size > 0 && !(given.disturbanceTransfer ?? given.E ?? given.F)) {
    const key = given.transfer ? "disturbanceTransfer" : "E";
    throw new InputError(
      `${TRUE_PLANT} has another shape than plant, which has measured disturbances: give it its own ${key}`,
    );
  }
  // Between a transfer matrix and matrices, a dead time may have moved into the expressions or out of them.
  return (written.transfer ?? given.transfer) ? changes : { ...changes, deadTime };
}

/** The model's plant, with all that `changes` leaves out in their own kind and unit of time. */
function onSameClock(model: WrittenPlant, changes: WrittenPlant, sampleTime: number): WrittenPlant {
  if (changes.time === "discrete" && !model.transfer) {
    const { A, B, E, drift } = samplePlant("plant", { ...model, deadTime: 0 }, sampleTime).plant;
    return { ...model, A, B, ...(model.E && { E }), offset: drift };
  }
  const differing = (["time", "timeUnit"] as const).find((key) => changes[key] !== model[key]);
  const missing = TIMED_KEYS.filter((key) => model[key] && !changes[key]);
  if (!differing || missing.length === 0) return model;
  const [own, other] = [changes, model].map((plant) => (differing === "time" ? plant.time : `in ${plant.timeUnit}`));
  throw new InputError(`${TRUE_PLANT} is ${own} but plant is ${other}: give it its own ${listed(missing, "and")}`);
}
