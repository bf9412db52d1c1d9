// What a valid model asks for, but its cost would not follow.
import type { Model, Weight } from "./model.js";

type Part = "state" | "output" | "input";

export function referenceWarnings({ description, weights, offsetFree }: Model): string[] {
  const changes = description.scenario?.reference ?? [];
  const isSet = (part: Part): boolean => changes.some((change) => change[part]);
  const moves = (part: Part): boolean =>
    changes.some((change) => change[part]?.some((value, i) => value !== description.operatingPoint[part][i]));
  const isZero = (weight: Weight): boolean => weight.every((row, i) => row[i] === 0);
  // Offset-free targets are worked out from the output reference, and replace the other two.
  const isFollowed = {
    state: !isZero(weights.state) || (weights.terminal !== "stage" && !offsetFree),
    output: !isZero(weights.output) || offsetFree,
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
  if (moves("output") && !isSet("state") && weights.terminal !== "stage" && !offsetFree) {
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

/** A horizon that ends within the plant's dead time shows the controller no gain from moving. */
export function deadTimeWarnings({ description, weights }: Model): string[] {
  const { plant, horizon } = description;
  const isWeighted = plant.A.map(
    (_, j) => weights.state[j][j] > 0 || plant.C.some((row, i) => row[j] !== 0 && weights.output[i][i] > 0),
  );
  let reached = plant.B.map((row) => row.some((entry) => entry !== 0));
  for (let samples = 1; samples <= plant.A.length && weights.terminal === "stage"; samples++) {
    if (reached.some((isReached, j) => isReached && isWeighted[j])) {
      const warning = `horizon: the inputs take ${samples} samples to reach a weighted signal, so a horizon of ${horizon} sees no effect; lengthen it well past ${samples}`;
      return samples > horizon ? [warning] : [];
    }
    const before = reached;
    reached = plant.A.map((row) => row.some((entry, j) => entry !== 0 && before[j]));
  }
  return [];
}
