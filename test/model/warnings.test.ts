import { expect, test } from "vitest";
import { parseModel } from "../../offline/model/parse.js";
import { deadTimeWarnings, referenceWarnings } from "../../offline/model/warnings.js";
import { CASES, readCase } from "../support/cases.js";

function warnings(weights, change, offsetFree = false) {
  const scenario = { steps: 1, reference: [{ step: 0, ...change }] };
  return referenceWarnings(parseModel({ ...readCase("unstable"), weights, scenario, offsetFree }));
}

test.each([
  [{ state: 1 }, { output: [1] }, /sets the output, but weights.output is 0/],
  [{ output: 1 }, { state: [1] }, /sets the state, but weights.state is 0/],
  [{ state: 1, move: 1 }, { input: [1] }, /sets the input, but weights.input is 0/],
  [{ output: 1, terminal: "lqr" }, { output: [1] }, /weights.terminal .* matching state/],
])("weights %j do not follow the reference %j", (weights, change, message) => {
  expect(warnings(weights, change)).toEqual([expect.stringMatching(message)]);
});

test("a reference that is followed, or that stays where it starts, draws no warning", () => {
  expect(warnings({ state: 1 }, { state: [1], output: [1] })).toEqual([]);
  expect(warnings({ state: 1 }, { output: [0] })).toEqual([]);
  expect(warnings({ state: 1, terminal: "lqr" }, { output: [1] }, true)).toEqual([]);
  expect(CASES.flatMap((name) => referenceWarnings(parseModel(readCase(name))))).toEqual([]);
});

test("offsetFree with weighted outputs does not follow a state reference alone", () => {
  expect(warnings({ state: 1, output: 1 }, { state: [1] }, true)).toEqual([expect.stringMatching(/set the output/)]);
  expect(warnings({ state: 1 }, { state: [1] }, true)).toEqual([]);
});

test("a horizon that ends within a dead time draws a warning", () => {
  const plant = {
    time: "discrete",
    A: [
      [0.9, 1, 0],
      [0, 0, 1],
      [0, 0, 0],
    ],
    B: [[0], [0], [1]],
    C: [[1, 0, 0]],
  };
  const [short, enough] = [2, 3].map((horizon) =>
    deadTimeWarnings(parseModel({ sampleTime: 1, horizon, plant, weights: { output: 1, move: 1 } })),
  );
  expect([short, enough]).toEqual([[expect.stringContaining("take 3 samples")], []]);
});
