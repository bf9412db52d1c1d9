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
  // The naive target needs a reference that is in reach, which a random plant's may not be. The moves stay limited.
  if (model.offsetFree) {
    model.inputs = model.inputs.map((input) => ({ ...input, min: undefined, max: undefined, limitable: true }));
    model.outputs = model.outputs.map(({ name }) => ({ name }));
    model.scenario.limits &&= [{ step: 9, inputs: { b: { minMove: -0.2 } } }];
    delete model.constraints;
  }
  return { roll, keys, model: roll.chance(0.5) ? madeContinuous(model) : model };
}
