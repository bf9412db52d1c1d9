// Recorded samples, with c/self-test.c.
import type { CompiledContent } from "../../src/controller/compiled.js";
import { STATUSES, type Status } from "../../src/controller/types.js";
import { Constants, type Source } from "./constants.js";
import { controllerSizes } from "./controller-source.js";
import { inputScales, type Recording } from "./scenarios.js";
import { ALLOWED_ERROR, type Precision } from "./target.js";

/** The first `samples` of a recording. */
export function selfTestSource(
  compiled: CompiledContent,
  precision: Precision,
  recording: Recording,
  samples: number,
): Source {
  const { model } = compiled;
  const rows = recording.rows.slice(0, samples);
  const inView = rows.length + model.delay + model.horizon;
  const changes = recording.scenario.reference.filter(({ step }) => step <= inView);
  const sizes = { ...controllerSizes(compiled), SAMPLES: rows.length, CHANGES: changes.length };
  const constants = new Constants(precision, sizes);
  const unchanged = (signals: unknown[]): number[] => signals.map(() => NaN);
  const reals = {
    allowed_error: inputScales(compiled, recording.rows).map((scale) => ALLOWED_ERROR[precision] * scale),
    recorded_measurements: rows.flatMap(({ measurement }) => measurement ?? []),
    recorded_disturbances: rows.flatMap(({ disturbance }) => disturbance ?? []),
    recorded_inputs: rows.flatMap(({ input }) => input),
    recorded_references: changes.flatMap(({ state, output, input }) => [
      ...(state ?? unchanged(model.states)),
      ...(output ?? unchanged(model.outputs)),
      ...(input ?? unchanged(model.inputs)),
    ]),
  };
  const integers = {
    recorded_steps: changes.map(({ step }) => step),
    recorded_statuses: rows.map(({ status }) => STATUSES.indexOf(status as Status)),
  };
  for (const [name, values] of Object.entries(reals)) constants.reals(name, values);
  for (const [name, values] of Object.entries(integers)) constants.integers(name, values);
  return constants.writeInto("self-test.c");
}
