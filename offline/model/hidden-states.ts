import { InputError } from "../../src/errors.js";
import type { AnyModelFile } from "./schema.js";

/** A transfer function's states are Trimtab's own choice, so nothing that a user writes can refer to them. */
export function refuseHiddenStates({
  states,
  weights = {},
  operatingPoint,
  constraints,
  scenario,
}: AnyModelFile): void {
  const refuse = (isUsed: unknown, place: string, mend: string): void => {
    if (isUsed) throw new InputError(`${place}: with plant.transfer the model has no states of yours; ${mend}`);
  };
  refuse(states?.length, "states", "name and limit the outputs");
  refuse(weights.state, "weights.state", "use weights.output");
  refuse(typeof (weights.terminal ?? "stage") !== "string", "weights.terminal", 'use "stage" or "lqr"');
  refuse(operatingPoint?.state, "operatingPoint.state", "give its input and output");
  constraints?.forEach(({ state }, i) =>
    refuse(state, `constraints[${i}].state`, "add an output for it, and limit that"),
  );
  scenario?.reference?.forEach(({ state }, i) => refuse(state, `scenario.reference[${i}].state`, "set the output"));
  scenario?.limits?.forEach(({ states }, i) => refuse(states, `scenario.limits[${i}].states`, "limit the outputs"));
}
