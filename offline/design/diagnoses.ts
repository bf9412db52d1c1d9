// Why no controller, or no estimator, can work for a model, in the user's names.
import type { Matrix } from "ml-matrix";
import type { ModelDescription } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import type { Model } from "../model/model.js";
import { isZero } from "./held.js";
import { worstUnmovedMode, worstUnseenMode, type Mode } from "./modes.js";
import { plantOf, type Plant } from "./plant.js";
import { ON_CIRCLE, spectralRadius } from "./poles.js";
import { weightedRows } from "./tallies.js";

/** A mode that loses less than this in a sample is taken to lose nothing. */
const LEAST_DECAY = 1e-9;

export function quoted(signals: readonly { name: string }[]): string {
  return signals.map(({ name }) => JSON.stringify(name)).join(", ");
}

/** With enough digits to tell it from 1. */
export function grows(growth: number): string {
  const digits = Math.max(6, 3 - Math.floor(Math.log10(growth - 1)));
  return `grows ${Number(growth.toPrecision(Math.min(digits, 16)))} times a sample`;
}

function describe({ growth, states }: Mode, model: ModelDescription): string {
  const place = model.hidesStates ? "" : ` in ${quoted(states.map((i) => model.states[i]))}`;
  return `an unstable mode${place}, which ${growth > 1 + ON_CIRCLE ? grows(growth) : "never decays"}`;
}

export function requireStabilisable(model: ModelDescription, plant: Plant): void {
  const mode = worstUnmovedMode(plant, 1 + ON_CIRCLE);
  if (!mode) return;
  const [place, mend] = model.hidesStates
    ? ["plant.transfer", "check for a zero that cancels its pole, or for a pole that only a disturbance has"]
    : ["plant.B", "check plant.A and plant.B, or add an input that acts on it"];
  throw new InputError(`${place}: no input moves ${describe(mode, model)}, so the plant is not stabilisable; ${mend}`);
}

export function requireDetectable(model: ModelDescription, { A, C }: Plant): void {
  const mode = worstUnseenMode(A, C, 1 - LEAST_DECAY);
  if (!mode) return;
  const [place, mend] = model.hidesStates
    ? ["plant.transfer", "check for a zero that cancels its pole"]
    : ["plant.C", "add a row to plant.C that measures it, or remove estimator and give the controller the state"];
  throw new InputError(`${place}: no sensor sees ${describe(mode, model)}, so the plant is not detectable; ${mend}`);
}

/** Only keys that the model has, or lacks, in a way that can be the cause. */
export function mendsForInstability({ description, weights, controlHorizon, moves }: Model): string[] {
  const isHeld = controlHorizon < description.horizon;
  return [
    !isHeld
      ? "lengthen horizon"
      : moves
        ? "lengthen horizon, or use more blocks"
        : "lengthen horizon or controlHorizon",
    ...(weights.terminal === "lqr" ? [] : ['set weights.terminal to "lqr"']),
    ...(isZero(weights.move) ? [] : ["lower weights.move"]),
    // With free inputs the plan inverts the plant, whose zeros then become the loop's poles.
    ...(isZero(weights.move) && isZero(weights.input) ? ["give weights.input or weights.move"] : []),
  ];
}

export function unstableHorizonWarning(model: Model, closedLoop: Matrix): string | undefined {
  const growth = spectralRadius(closedLoop);
  if (growth <= 1 + ON_CIRCLE) return undefined;
  const { description, weights } = model;
  const { A, C } = plantOf(description);
  const unweighted = weights.terminal === "lqr" ? null : worstUnseenMode(A, weightedRows(model, C), 1 + ON_CIRCLE);
  if (unweighted) {
    return (
      `weights: nothing weighs ${describe(unweighted, description)}, so the closed loop is unstable even when no ` +
      `limit binds; weight ${description.hidesStates ? "an output that shows it" : "it"}, or set weights.terminal to "lqr"`
    );
  }
  return (
    `horizon: with a horizon of ${description.horizon} the closed loop is unstable even when no limit binds ` +
    `(it ${grows(growth)}); ${mendsForInstability(model).join(", or ")}`
  );
}
