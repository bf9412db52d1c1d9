import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { flyNative } from "../../offline/codegen/flight.js";
import { readDataFile } from "../../offline/files/read.js";
import { compile } from "../../offline/index.js";
import { gcc, start } from "../codegen/generated.js";
import { statusesOf, UNTUNED } from "../support/fly.js";

const fixture = (name) => readDataFile(fileURLToPath(new URL(`../fixtures/steady/${name}.json`, import.meta.url)));

/** Three heaters for one room. The two that cost nothing are at their limits, and the third gives the rest. */
const heaters = {
  sampleTime: 1,
  horizon: 10,
  plant: { time: "discrete", A: [[0.8]], B: [[0.2, 0.2, 0.2]] },
  inputs: [{ min: 0, max: 1 }, { min: 0, max: 9 }, { min: 0, max: 0.5 }], // prettier-ignore
  weights: { output: 1, input: [0, 1, 0], move: 1 },
  offsetFree: true,
  scenario: { steps: 300, inputBias: [-0.5, 0, 0], reference: [{ step: 0, output: [3] }] },
};
const MODELS = {
  "a constant state": [fixture("constant-state"), [2]],
  "a band": [fixture("band"), [1.8]],
  "a state reference": [fixture("state-reference"), [0.7]],
  "spare inputs on their limits": [heaters, [1, 2, 0.5]],
};

describe.skipIf(!gcc).each([
  ["double", 6],
  ["float", 3],
])("generated C in %s rests on the right input with", (precision, digits) => {
  test.each(Object.keys(MODELS))("%s", async (name) => {
    const [model, input] = MODELS[name];
    const compiled = compile(model, UNTUNED);
    const flight = await flyNative(start(compiled, precision).native, compiled.model, compiled.model.scenario);
    expect(statusesOf(flight)).toEqual(["solved"]);
    expect([...flight.at(-1).u]).toEqual(input.map((value) => expect.closeTo(value, digits)));
  });
});
