// Which key to change. Where a change can be tried in a moment, the advice is one that was tried.
import { InputError } from "../../src/errors.js";
import { isZero } from "../design/held.js";
import { draftController } from "../draft.js";
import type { Model, Weight } from "../model/model.js";
import { lawOf } from "./law.js";
import { loopPolesOf, type LoopPole } from "./poles.js";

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

/** What calms a loop that acts too hard. */
export function gentlerOf({ weights, estimator, offsetFree }: Model): Mend {
  const key = isZero(weights.move) && !isZero(weights.input) ? "weights.input" : "weights.move";
  const filter = estimator
    ? `, or ${offsetFree ? "lower estimator.disturbanceNoise" : "raise estimator.measurementNoise"}`
    : offsetFree
      ? ", or add an estimator, which learns offsets more slowly"
      : "";
  return { key, advice: `raise ${key}${filter}` };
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

/** The changes that may damp or stabilise a loop, the likeliest first. */
export function variantsOf(model: Model): Variant[] {
  const { description, weights, controlHorizon, moves } = model;
  const weighted = (key: string, advice: string, change: Partial<Model["weights"]>): Variant => ({
    key: `weights.${key}`,
    advice,
    model: { ...model, weights: { ...weights, ...change } },
  });
  const scaledBy = (key: "move" | "input", factor: number): Variant[] =>
    isZero(weights[key])
      ? []
      : [weighted(key, `multiply weights.${key} by ${factor}`, { [key]: times(weights[key], factor) })];
  const key = moves ? "blocks" : "controlHorizon";
  const freed = {
    key,
    advice: `remove ${key}`,
    model: { ...model, controlHorizon: description.horizon, moves: undefined },
  };
  return [
    ...longerHorizons(model),
    ...(controlHorizon < description.horizon ? [freed] : []),
    ...(weights.terminal === "lqr" ? [] : [weighted("terminal", 'set weights.terminal to "lqr"', { terminal: "lqr" })]),
    ...[0.01, 100].flatMap((factor) => [...scaledBy("move", factor), ...scaledBy("input", factor)]),
  ];
}

/** The controller's own poles under a variant, or null if that does not compile. */
export function polesUnder({ model }: Variant): LoopPole[] | null {
  try {
    // Neither the filter nor the targets move these poles, and they take most of the time.
    const { provisional } = draftController({ ...model, estimator: null, offsetFree: false });
    const plain = { ...provisional, model: { ...provisional.model, measures: "state" as const } };
    return loopPolesOf(plain, lawOf(plain)).filter(({ of }) => of === "controller");
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}
