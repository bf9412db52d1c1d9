// References that a valid model sets, but that its cost would not follow.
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
  return warnings;
}
