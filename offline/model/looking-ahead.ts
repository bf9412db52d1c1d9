// The keys that shape the plan, and say what the controller sees over its horizon.
import type { ModelDescription, Scenario } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import { LIMIT_GROUPS } from "./limit-changes.js";
import type { Model } from "./model.js";
import type { AnyModelFile } from "./schema.js";
import type { Dimensions } from "./shapes.js";
import type { Signals } from "./signals.js";

export function buildPlan({ horizon, controlHorizon, blocks }: AnyModelFile): Pick<Model, "controlHorizon" | "moves"> {
  if (!blocks?.length) {
    if ((controlHorizon ?? horizon) <= horizon) return { controlHorizon: controlHorizon ?? horizon };
    throw new InputError(
      `controlHorizon (${controlHorizon}) is longer than horizon (${horizon}): use ${horizon} or less`,
    );
  }
  if (controlHorizon !== undefined) throw new InputError("blocks stands in place of controlHorizon: keep one");
  const moves = [0];
  for (const length of blocks.slice(0, -1)) moves.push(moves.at(-1)! + length);
  if (moves.at(-1)! >= horizon) {
    throw new InputError(
      `blocks: the last block starts at step ${moves.at(-1)}, but horizon is ${horizon}; use fewer or shorter blocks`,
    );
  }
  const isPlain = moves.every((step, i) => step === i);
  return { controlHorizon: moves.length, ...(!isPlain && { moves }) };
}

export function buildPreview(
  file: AnyModelFile,
  dimensions: Dimensions,
): Pick<ModelDescription, "preview" | "foresees"> {
  const { preview = false } = file;
  if (typeof preview === "boolean") return { preview };
  const foresees = (["disturbances", "limits", "prices"] as const).filter(
    (kind) => preview.includes(kind) && (kind !== "disturbances" || dimensions.disturbances.size > 0),
  );
  return { preview: preview.includes("references"), ...(foresees.length > 0 && { foresees }) };
}

/** Makes room in the signals for the limits and prices that are to come. */
export function withSchedules(given: Signals, scenario: Scenario | null, foresees: readonly string[] = []): Signals {
  const signals = structuredClone(given);
  const isSet = (...limits: (number | null | undefined)[]): boolean => limits.some((limit) => (limit ?? null) !== null);
  for (const change of scenario?.limits ?? []) {
    for (const group of LIMIT_GROUPS) {
      for (const { name, min, max, minMove, maxMove } of change[group] ?? []) {
        const signal = signals[group].find((candidate) => candidate.name === name)!;
        if (isSet(min, max) && !isSet(signal.min, signal.max)) signal.limitable = true;
        if ("safe" in signal && isSet(minMove, maxMove) && !isSet(signal.minMove, signal.maxMove)) {
          signal.moveLimitable = true;
        }
      }
    }
  }
  if (foresees.includes("prices") || scenario?.prices || scenario?.forecast?.prices)
    for (const input of signals.inputs) input.price ??= 0;
  return signals;
}
