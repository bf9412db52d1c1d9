import type { Model } from "../../offline/model/model.js";
import type { WrittenScenario } from "../../offline/model/schema/scenario.js";
import { panelsOf, steeringOf, weighsByWeights } from "../panels.js";

const MOST_STEPS = 4;
/** Each step is given this many horizons, or samples if that is more. */
const ROOM = { horizons: 3, samples: 60 };

/** For a model that has no scenario: each weighted output takes a step in turn, or else the first weighted state. */
export function trialScenario(model: Model): WrittenScenario {
  const { description } = model;
  const room = Math.max(ROOM.samples, ROOM.horizons * description.horizon);
  const steered = panelsOf(description).flatMap((panel) => {
    const steering = steeringOf(panel, { model: description, targets: null }, weighsByWeights(model));
    return steering ? [{ steering, signal: panel.course.signal }] : [];
  });
  const outputs = steered.filter(({ steering }) => steering[0] === "output").slice(0, MOST_STEPS);
  const standing = structuredClone(description.operatingPoint);
  const reference = (outputs.length > 0 ? outputs : steered.slice(0, 1)).map(({ steering, signal }, turn) => {
    const [part, index] = steering;
    const from = standing[part][index];
    const size = signal.max !== null && signal.max > from ? (signal.max - from) / 4 : Math.abs(from) / 10 || 1;
    standing[part][index] = Number((from + size).toPrecision(6));
    return { step: turn * room, [part]: [...standing[part]] };
  });
  return { steps: room * Math.max(1, reference.length), reference };
}
