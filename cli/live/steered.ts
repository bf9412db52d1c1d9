import type { CompiledController } from "../../src/controller/compiled.js";

export const REFERENCED = ["state", "output", "input"] as const;
export type Part = (typeof REFERENCED)[number];

/** The signals of one kind whose reference can move the input. A steady-state target may use any of them. */
export function steeredSignals(compiled: CompiledController, part: Part): { name: string; index: number }[] {
  const { model, layout, targets } = compiled;
  if (part === "state" && model.hidesStates) return [];
  const start = REFERENCED.slice(0, REFERENCED.indexOf(part)).reduce((sum, kind) => sum + model[`${kind}s`].length, 0);
  return model[`${part}s`]
    .map(({ name }, index) => ({ name, index }))
    .filter(({ index }) => targets !== null || layout.referenceEntries.includes(start + index));
}
