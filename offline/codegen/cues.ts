// A scenario as the calls that tell generated code of it, for the self-test and for flights on this machine.
import { channelsOf, type ChannelKind } from "../../src/controller/channels.js";
import type { ModelDescription, Scenario, ValueChange } from "../../src/controller/description.js";
import { resolveLimits, writeLimits } from "../../src/controller/limit-changes.js";
import { referenceWords } from "./native.js";

/** In the order of the enum in c/self-test.c. */
export const SUBJECTS = ["reference", "limit", "disturbance", "prices"] as const;
/** In the order of the NAME_LIMIT_ constants. */
const KINDS: ChannelKind[] = ["input", "move", "state", "output", "constraint"];

/** A call of NAME_schedule_`subject`, or where the model does not preview that of NAME_set_`subject`. */
export interface Cue {
  /** It is made before this sample. */
  sample: number;
  subject: (typeof SUBJECTS)[number];
  ahead: number;
  /** The arguments, as c/driver.c takes them. */
  words: number[];
}

interface Change {
  step: number;
  words: number[];
}

/** A scenario may change one bound, but the C takes both. */
function limitChanges(model: ModelDescription, changes: Scenario["limits"] = []): Change[] {
  const channels = channelsOf(model);
  const bounds = Float64Array.from([...channels.map(({ min }) => min), ...channels.map(({ max }) => max)]);
  return changes.flatMap(({ step, ...limits }) => {
    const resolved = resolveLimits(channels, limits);
    writeLimits(bounds, resolved);
    return resolved.map(({ channel }) => {
      const { kind, index } = channels[channel];
      return { step, words: [KINDS.indexOf(kind), index, bounds[channel], bounds[channels.length + channel]] };
    });
  });
}

/** Where prices are forecast, the true ones are told at each change of either, and overrule the forecast's. */
function truePrices(model: ModelDescription, truth: ValueChange[] = [], forecast: ValueChange[]): ValueChange[] {
  let value = model.inputs.map(({ price = 0 }) => price);
  const isTrue = new Set(truth);
  const changes = [...truth, ...forecast].sort((a, b) => a.step - b.step);
  return changes.map((change) => ({ step: change.step, value: (value = isTrue.has(change) ? change.value : value) }));
}

/**
 * In order of sample. What the model previews is told as it comes into view, so a schedule never overflows, and the
 * rest when it is due. The measured disturbances are not here: they are set at every sample, after these.
 */
export function cuesOf(model: ModelDescription, scenario: Scenario): Cue[] {
  const { preview, foresees = [] } = model;
  const inView = model.delay + model.horizon;
  const cues = (subject: Cue["subject"], isForeseen: boolean, changes: Change[]): Cue[] =>
    changes.map(({ step, words }) => {
      const ahead = isForeseen ? Math.min(step, inView) : 0;
      return { sample: step - ahead, subject, ahead, words };
    });
  const valued = (changes: ValueChange[] = []): Change[] => changes.map(({ step, value }) => ({ step, words: value }));
  const references = scenario.reference.map((change) => ({ step: change.step, words: referenceWords(change) }));
  const forecast = foresees.includes("prices") ? scenario.forecast?.prices : undefined;
  const expected = scenario.forecast?.disturbances ?? scenario.disturbances;
  return [
    ...cues("reference", preview, references),
    ...cues("limit", foresees.includes("limits"), limitChanges(model, scenario.limits)),
    ...(foresees.includes("disturbances") ? cues("disturbance", true, valued(expected)) : []),
    ...cues("prices", foresees.includes("prices"), valued(forecast ?? scenario.prices)),
    ...(forecast ? cues("prices", false, valued(truePrices(model, scenario.prices, forecast))) : []),
  ].sort((a, b) => a.sample - b.sample);
}
