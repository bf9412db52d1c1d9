// What a valid model asks for, but its cost would not follow.
import type { Tap } from "../../src/controller/description.js";
import { hasTargets, heldOutputs, isZero } from "../design/held.js";
import { allTaps } from "../plant/taps.js";
import type { Model } from "./model.js";
import { listed, quoted } from "./wording.js";

type Part = "state" | "output" | "input";

export function referenceWarnings(model: Model): string[] {
  const { description, weights } = model;
  const offsetFree = hasTargets(model);
  const changes = description.scenario?.reference ?? [];
  const isSet = (part: Part): boolean => changes.some((change) => change[part]);
  const moves = (part: Part): boolean =>
    changes.some((change) => change[part]?.some((value, i) => value !== description.operatingPoint[part][i]));
  // Offset-free targets are worked out from the output reference, and replace the other two.
  const isFollowed = {
    state: !isZero(weights.state) || (weights.terminal !== "stage" && !offsetFree),
    output: !isZero(weights.output) || heldOutputs(model).length > 0,
    input: !isZero(weights.input) || offsetFree,
  };
  const parts = (["state", "output", "input"] as const).filter(moves);
  const warnings = parts.some((part) => isFollowed[part])
    ? []
    : parts.map(
        (part) =>
          `scenario.reference sets the ${part}, but weights.${part} is 0, so it has no effect; ` +
          "give that weight, or set the reference of a part that has one",
      );
  if (moves("output") && !isSet("state") && weights.terminal !== "stage" && !offsetFree && !description.hidesStates) {
    warnings.push(
      "weights.terminal pulls the last state to the state reference, but scenario.reference sets only the output; " +
        "set a matching state as well, or set offsetFree, which works it out",
    );
  }
  if (offsetFree && moves("state") && !isSet("output") && !isZero(weights.output) && isFollowed.state) {
    warnings.push(
      "offsetFree holds the outputs on their own reference, but scenario.reference sets only the state; set the output as well",
    );
  }
  return warnings;
}

/** A horizon that ends within an input's dead time shows the controller no gain from moving it. */
export function deadTimeWarnings(model: Model): string[] {
  const { inputs, horizon } = model.description;
  const waits = inputs.map((_, index) => samplesToReach(model, index));
  const late = inputs.filter((_, j) => waits[j] > horizon && waits[j] < Infinity);
  if (late.length === 0 || model.weights.terminal !== "stage") return [];
  const samples = Math.max(...waits.filter(Number.isFinite));
  const names =
    late.length === inputs.length
      ? "the inputs take"
      : `${listed(
          late.map(({ name }) => quoted(name)),
          "and",
        )} would take`;
  return [
    `horizon: ${names} ${samples} samples to reach a weighted signal, so a horizon of ${horizon} sees no effect; lengthen it well past ${samples}`,
  ];
}

/** Infinite if the input never reaches a weighted state or output. */
function samplesToReach({ description: { plant }, weights }: Model, input: number): number {
  const isSeen = (gains: number[]): boolean => gains.some((gain, i) => gain !== 0 && weights.output[i][i] > 0);
  // How many samples each state is from a weighted one, found outwards from those.
  const steps = plant.A.map((_, j) => (weights.state[j][j] > 0 || isSeen(plant.C.map((row) => row[j])) ? 0 : Infinity));
  const found = [...steps.keys()].filter((i) => steps[i] === 0);
  for (const i of found) {
    plant.A[i].forEach((entry, j) => {
      if (entry !== 0 && steps[j] === Infinity) steps[found[found.push(j) - 1]] = steps[i] + 1;
    });
  }
  const taps = allTaps(plant).filter(({ signal, index }) => signal === "input" && index === input);
  const through = ({ state, output }: Tap): number =>
    isSeen(output) ? 0 : 1 + Math.min(...steps.filter((_, i) => state[i] !== 0));
  return taps.reduce((soonest, tap) => Math.min(soonest, tap.lag + through(tap)), Infinity);
}
