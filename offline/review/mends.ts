// Which key to change. Advice is tried before it is given, wherever a compile can show whether it works.
import type { CompiledContent } from "../../src/controller/compiled.js";
import { InputError } from "../../src/errors.js";
import { isZero } from "../design/held.js";
import { draftController } from "../draft.js";
import type { Model, Weight } from "../model/model.js";

/** A longer horizon is not tried beyond this. */
const LONGEST_TRIED = 600;

export interface Mend {
  key: string;
  advice: string;
}

export interface Variant extends Mend {
  model: Model;
}

const times = (weight: Weight, factor: number): Weight => weight.map((row) => row.map((entry) => entry * factor));

/** What usually calms a loop that acts too hard. */
export function gentlerOf({ weights, estimator, offsetFree }: Model): Mend {
  const key = isZero(weights.move) && !isZero(weights.input) ? "weights.input" : "weights.move";
  if (!estimator)
    return {
      key,
      advice: `raise ${key}${offsetFree ? ", or add an estimator, which learns offsets more slowly" : ""}`,
    };
  return {
    key,
    advice: `raise ${key}, or ${offsetFree ? "lower estimator.disturbanceNoise" : "raise estimator.measurementNoise"}`,
  };
}

export function longerHorizons(model: Model): Variant[] {
  const { description, controlHorizon } = model;
  const horizons = [2, 4, 8]
    .map((factor) => factor * description.horizon)
    .filter((horizon) => horizon <= LONGEST_TRIED);
  return horizons.map((horizon) => ({
    key: "horizon",
    advice: `lengthen horizon to ${horizon}`,
    model: {
      ...model,
      description: { ...description, horizon },
      controlHorizon: controlHorizon < description.horizon ? controlHorizon : horizon,
    },
  }));
}

function reweighted(model: Model, factor: number): Variant[] {
  const { weights } = model;
  return (["move", "input"] as const)
    .filter((part) => !isZero(weights[part]))
    .map((part) => ({
      key: `weights.${part}`,
      advice: `multiply weights.${part} by ${factor}`,
      model: { ...model, weights: { ...weights, [part]: times(weights[part], factor) } },
    }));
}

export function refiltered(model: Model, factor: number): Variant[] {
  const { estimator, offsetFree } = model;
  if (!estimator) return [];
  const changes = {
    ...(offsetFree && { disturbanceNoise: (estimator.disturbanceNoise ?? 1) * factor }),
    processNoise: times(estimator.processNoise, factor),
  };
  return Object.entries(changes).map(([part, value]) => ({
    key: `estimator.${part}`,
    advice: `multiply estimator.${part} by ${factor}`,
    model: { ...model, estimator: { ...estimator, [part]: value } },
  }));
}

/** Changes that let the plan see further, or act sooner. */
export function bolderVariants(model: Model): Variant[] {
  const { description, weights, controlHorizon, moves } = model;
  const key = moves ? "blocks" : "controlHorizon";
  const freed = {
    key,
    advice: `remove ${key}`,
    model: { ...model, controlHorizon: description.horizon, moves: undefined },
  };
  const endless: Variant = {
    key: "weights.terminal",
    advice: 'set weights.terminal to "lqr"',
    model: { ...model, weights: { ...weights, terminal: "lqr" } },
  };
  return [
    ...longerHorizons(model),
    ...(controlHorizon < description.horizon ? [freed] : []),
    ...(weights.terminal === "lqr" ? [] : [endless]),
    ...reweighted(model, 0.01),
  ];
}

export function gentlerVariants(model: Model): Variant[] {
  return [10, 100, 1e4].flatMap((factor) => [...reweighted(model, factor), ...refiltered(model, 1 / factor)]);
}

/** Untuned, or null if the variant does not compile. */
export function draftOf({ model }: Variant): CompiledContent | null {
  try {
    return draftController(model).provisional;
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}

/** The first variant that mends a fault, if one does. */
export function triedMend(variants: Variant[], isMended: (compiled: CompiledContent) => boolean): Mend | undefined {
  const found = variants.find((variant) => {
    const compiled = draftOf(variant);
    return compiled !== null && isMended(compiled);
  });
  return found && { key: found.key, advice: `${found.advice}, which was tried and mends it` };
}
