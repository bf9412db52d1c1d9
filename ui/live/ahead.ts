import { channelsOf } from "../../src/controller/channels.js";
import type { Controller } from "../../src/controller/controller.js";
import { dot } from "../../src/plant/dot.js";
import type { Panel, Steering } from "../panels.js";
import type { Ahead } from "./messages.js";

/** A longer horizon is drawn from every so many of its steps. */
const MOST_POINTS = 200;

/** The controller's plan and prediction, just after the sample at `time`. Each panel has its `steerings` entry. */
export function aheadOf(controller: Controller, panels: Panel[], steerings: Steering[], time: number): Ahead {
  const { model } = controller;
  const { horizon, delay, sampleTime } = model;
  const stride = Math.ceil(horizon / MOST_POINTS);
  const steps = Array.from({ length: Math.ceil(horizon / stride) + 1 }, (_, k) => Math.min(k * stride, horizon));
  const rowsOf = (all: Float64Array, { length }: unknown[], last = horizon): Float64Array[] =>
    steps.map((step) => all.subarray(Math.min(step, last) * length, (Math.min(step, last) + 1) * length));
  const [prediction, seen, channels] = [controller.predict(), controller.foreseen(steps), channelsOf(model)];
  const rows = {
    state: rowsOf(prediction.states, model.states),
    output: rowsOf(prediction.outputs, model.outputs),
    input: rowsOf(controller.plan(), model.inputs, horizon - 1),
    disturbance: seen.disturbances,
    price: seen.prices,
  };
  const column = (of: Float64Array[], index: number | false): number[] =>
    of.map((row) => (index === false ? NaN : row[index]));
  const constrained = ({ state, input }: (typeof model.constraints)[number]): number[] =>
    steps.map((_, k) => dot(state, rows.state[k]) + dot(input, rows.input[k]));

  const courses = panels.map(({ kind, index }, place) => {
    const steering = steerings[place];
    const reference = steering ? steering[1] + (steering[0] === "output" ? model.states.length : 0) : false;
    const channel = channels.findIndex((one) => one.kind === kind && one.index === index);
    // A final limit binds the plan's end alone.
    const isFinal = kind === "constraint" && model.constraints[index].final;
    const limits = [channel, channels.length + channel].map((at) =>
      column(seen.limits, channel >= 0 && at).map((limit, k) => (isFinal && k < steps.length - 2 ? NaN : limit)),
    );
    const values = kind === "constraint" ? constrained(model.constraints[index]) : column(rows[kind], index);
    // An input is drawn when it is commanded, and what it does a delay later.
    const start = time + (kind === "input" ? 0 : delay * sampleTime);
    return { start, columns: [values, column(seen.references, reference), ...limits] };
  });
  return { offsets: steps.map((step) => step * sampleTime), courses };
}
