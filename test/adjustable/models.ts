import { modelWith, NEW_KEYS, OLD_KEYS } from "../qp/keyed-models.js";
import { dice } from "../support/random-models.js";
import { madeContinuous } from "./changes.js";

export const KEYS = Object.keys({ ...NEW_KEYS, ...OLD_KEYS });
const RIVALS = { controlHorizon: "blocks", terminal: "lqr" };

/** Each key takes its turn, beside a random few of the others, in either kind of time. */
export function drawn(seed) {
  const roll = dice(seed);
  const chosen = KEYS.filter((_, i) => i === seed % KEYS.length || roll.chance(0.12));
  const keys = chosen.filter((key) => !chosen.includes(RIVALS[key]));
  const model = modelWith(keys, seed);
  // The naive target needs a steady state within the limits, which a random plant may not have.
  if (model.offsetFree) {
    model.outputs = model.outputs.map(({ name }) => ({ name }));
    model.constraints = model.constraints?.filter(({ state }) => !state);
    model.scenario.limits = model.scenario.limits
      ?.map(({ step, inputs }) => ({ step, inputs }))
      .filter(({ inputs }) => inputs);
  }
  return { roll, keys, model: roll.chance(0.5) ? madeContinuous(model) : model };
}
