import type { CompiledController } from "../controller/compiled.js";
import type { Controller } from "../controller/controller.js";
import type { ReferencesMessage } from "../links/change.js";

export const REFERENCED = ["state", "output", "input"] as const;
export type Part = (typeof REFERENCED)[number];

/**
 * The signals of one kind whose reference can move the input. A steady-state target may use any of them. An adjustable
 * model has room for every reference, so there its controller's present weights decide.
 */
export function steeredSignals(
  compiled: CompiledController,
  part: Part,
  controller?: Controller,
): { name: string; index: number }[] {
  const { model, layout, targets } = compiled;
  if (part === "state" && model.hidesStates) return [];
  const signals = model[`${part}s`].map(({ name }, index) => ({ name, index }));
  if (targets) return signals;
  const weights = controller?.solver.adjuster?.weights;
  // With no weight on either, a terminal weight may still be all that steers.
  if (weights && [weights.state, weights.output].some(({ values }) => values.some(Boolean))) {
    return signals.filter(({ index }) => weights[part].values[index * (weights[part].stride + 1)] > 0);
  }
  const start = REFERENCED.slice(0, REFERENCED.indexOf(part)).reduce((sum, kind) => sum + model[`${kind}s`].length, 0);
  return signals.filter(({ index }) => layout.referenceEntries.includes(start + index));
}

/** Why a reference will do nothing, if none of its parts has a weight. */
export function idleReference(
  compiled: CompiledController,
  controller: Controller,
  { preview = [], ...now }: ReferencesMessage,
): string | undefined {
  const given = REFERENCED.filter((part) => [now, ...preview].some((entry) => entry[part] !== undefined));
  const steered = REFERENCED.filter((part) => steeredSignals(compiled, part, controller).length > 0);
  if (given.length === 0 || given.some((part) => steered.includes(part))) return undefined;
  const mend = steered.length > 0 ? `give ${steered.join(" or ")}, or add the weight` : "add one to the model";
  return `a reference for ${given.join(" or ")} does nothing, as it has no weight; ${mend}`;
}
