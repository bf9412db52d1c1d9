import type { Controller } from "../../src/controller/controller.js";
import { dot } from "../../src/plant/dot.js";
import type { Panel } from "../panels.js";
import type { Ahead } from "./messages.js";

/** A longer horizon is drawn from every so many of its steps. */
const MOST_POINTS = 200;

/** The controller's plan and prediction, just after the sample at `time`. */
export function aheadOf(controller: Controller, panels: Panel[], time: number): Ahead {
  const { model } = controller;
  const { horizon, delay, sampleTime } = model;
  const [plan, { states, outputs }] = [controller.plan(), controller.predict()];
  const stride = Math.ceil(horizon / MOST_POINTS);
  const steps = Array.from({ length: Math.ceil(horizon / stride) + 1 }, (_, k) => Math.min(k * stride, horizon));
  const rowAt = (all: Float64Array, { length }: unknown[], k: number): number[] =>
    Array.from(all.subarray(k * length, (k + 1) * length));
  const planned = (k: number): number => Math.min(k, horizon - 1);
  const courseOf = ({ kind, index }: Panel): ((k: number) => number) | undefined => {
    if (kind === "output") return (k) => outputs[k * model.outputs.length + index];
    if (kind === "state") return (k) => states[k * model.states.length + index];
    if (kind === "input") return (k) => plan[planned(k) * model.inputs.length + index];
    if (kind !== "constraint") return undefined;
    const { state, input } = model.constraints[index];
    return (k) => dot(state, rowAt(states, model.states, k)) + dot(input, rowAt(plan, model.inputs, planned(k)));
  };
  // An input is drawn when it is commanded, and what it does a delay later.
  const courses = panels.map((panel) => {
    const course = courseOf(panel);
    const start = time + (panel.kind === "input" ? 0 : delay * sampleTime);
    return { start, values: course ? steps.map(course) : [] };
  });
  return { offsets: steps.map((k) => k * sampleTime), courses };
}
