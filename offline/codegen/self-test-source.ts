// Recorded samples, with c/self-test.c.
import type { CompiledContent } from "../../src/controller/compiled.js";
import { STATUSES, type Status } from "../../src/controller/types.js";
import { Constants, type Source } from "./constants.js";
import { controllerSizes } from "./controller-sizes.js";
import { cuesOf, SUBJECTS } from "./cues.js";
import { inputScales, type Recording } from "./scenarios.js";
import { ALLOWED_ERROR, type Precision } from "./target.js";

/** The first `samples` of a recording. */
export function selfTestSource(
  compiled: CompiledContent,
  precision: Precision,
  recording: Recording,
  samples: number,
): Source {
  const rows = recording.rows.slice(0, samples);
  const cues = cuesOf(compiled.model, recording.scenario).filter(({ sample }) => sample < rows.length);
  const constants = new Constants(precision, { ...controllerSizes(compiled), SAMPLES: rows.length, CUES: cues.length });
  const reals = {
    allowed_error: inputScales(compiled, recording.rows).map((scale) => ALLOWED_ERROR[precision] * scale),
    recorded_measurements: rows.flatMap(({ measurement }) => measurement ?? []),
    recorded_disturbances: rows.flatMap(({ disturbance }) => disturbance ?? []),
    recorded_inputs: rows.flatMap(({ input }) => input),
    cue_words: cues.flatMap(({ words }) => words),
  };
  const integers = {
    recorded_statuses: rows.map(({ status }) => STATUSES.indexOf(status as Status)),
    cue_samples: cues.map(({ sample }) => sample),
    cue_subjects: cues.map(({ subject }) => SUBJECTS.indexOf(subject)),
    cue_aheads: cues.map(({ ahead }) => ahead),
  };
  for (const [name, values] of Object.entries(reals)) constants.reals(name, values);
  for (const [name, values] of Object.entries(integers)) constants.integers(name, values);
  return constants.writeInto("self-test.c");
}
