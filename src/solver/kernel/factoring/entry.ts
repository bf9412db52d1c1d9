// What the host calls to change an engine's tables.
import type { Engine } from "../engine.js";
import type { i32 } from "../numbers.js";
import { ACCEPTED } from "./codes.js";

export function beginChange(engine: Engine): void {
  engine.plan.complete();
  engine.live!.adjustment!.begin();
}

export function takePlant(engine: Engine): i32 {
  return engine.live!.adjustment!.sampler!.takePlant();
}

export function takeStage(engine: Engine, stage: i32): i32 {
  return engine.live!.adjustment!.sampler!.takeStage(stage);
}

export function applyChange(engine: Engine, changed: i32): i32 {
  return engine.live!.adjustment!.apply(changed);
}

export function undoChange(engine: Engine): void {
  engine.live!.adjustment!.undo();
}

/** The host has written the coefficients themselves. */
export function refactor(engine: Engine): boolean {
  const refactoring = engine.live!.refactoring;
  engine.plan.complete();
  refactoring.isNew = true;
  return refactoring.factor() === ACCEPTED;
}
