// Why no controller, or no estimator, can work for a model, in the user's names.
import type { Matrix } from "ml-matrix";
import type { ModelDescription } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import type { Model } from "../model/model.js";
import { worstUnreachedMode, type Mode } from "./modes.js";
import type { Plant } from "./plant.js";
import { spectralRadius } from "./poles.js";

/** Rounding splits a repeated eigenvalue at 1 by about this much. */
const MARGIN = 1e-6;

export function isUnstable(A: Matrix): boolean {
  return spectralRadius(A) > 1 + MARGIN;
}

export function quoted(signals: readonly { name: string }[]): string {
  return signals.map(({ name }) => JSON.stringify(name)).join(", ");
}

function describe({ growth, states }: Mode, model: ModelDescription): string {
  const fate = growth > 1 + MARGIN ? `grows ${Number(growth.toPrecision(6))} times a sample` : "never decays";
  return `an unstable mode in ${quoted(states.map((i) => model.states[i]))}, which ${fate}`;
}

export function requireStabilisable(model: ModelDescription, { A, B }: Plant): void {
  const mode = worstUnreachedMode(A, B);
  if (!mode || mode.growth <= 1 + MARGIN) return;
  throw new InputError(
    `plant.B: no input moves ${describe(mode, model)}, so the plant is not stabilisable; ` +
      "check plant.A and plant.B, or add an input that acts on it",
  );
}

export function requireDetectable(model: ModelDescription, { A, C }: Plant): void {
  const mode = worstUnreachedMode(A.transpose(), C.transpose());
  if (!mode || mode.growth < 1 - MARGIN) return;
  throw new InputError(
    `plant.C: no sensor sees ${describe(mode, model)}, so the plant is not detectable; ` +
      "add a row to plant.C that measures it, or remove estimator and give the controller the state",
  );
}

export function unstableHorizonWarning(
  { description, weights, controlHorizon }: Model,
  closedLoop: Matrix,
): string | undefined {
  const growth = spectralRadius(closedLoop);
  if (growth <= 1 + MARGIN) return undefined;
  const mends = [
    controlHorizon < description.horizon ? "lengthen horizon or controlHorizon" : "lengthen horizon",
    weights.terminal === "lqr" ? "lower weights.move" : 'set weights.terminal to "lqr"',
  ];
  return (
    `horizon: with a horizon of ${description.horizon} the closed loop is unstable even when no limit binds ` +
    `(it grows ${Number(growth.toPrecision(6))} times a sample); ${mends.join(", or ")}`
  );
}
