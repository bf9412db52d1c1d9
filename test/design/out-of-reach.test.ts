import { describe, expect, test } from "vitest";
import { flyNative } from "../../offline/codegen/flight.js";
import { compile } from "../../offline/index.js";
import { Controller, simulate } from "../../src/index.js";
import { gcc, start } from "../codegen/generated.js";
import { UNTUNED } from "../support/fly.js";

const rowsOf = (model, onWarning = () => {}) =>
  simulate(new Controller(compile(model, { ...UNTUNED, onWarning }))).rows;
const near = (values) => values.map((value) => expect.closeTo(value, 6));

/** The heater holds the room 20 degrees above the outside at most, and from step 10 to 26 it would need 27. */
const room = {
  sampleTime: 900,
  horizon: 24,
  plant: { time: "continuous", A: [[-2.8e-5]], B: [[1.4e-4]], E: [[2.8e-5]] },
  inputs: [{ min: 0, max: 4 }],
  weights: { output: 1, move: 0.1 },
  offsetFree: true,
  scenario: {
    steps: 40,
    initialState: [21],
    initialInput: [2.2],
    reference: [{ step: 0, output: [21] }],
    disturbances: [{ step: 0, value: [10] }, { step: 10, value: [-6] }, { step: 26, value: [10] }], // prettier-ignore
  },
};
const { reference, ...withoutReference } = room.scenario;

describe("a load that the input cannot match keeps it on its limit", () => {
  const spell = (inputs) => inputs.slice(11, 26);
  const full = near(Array(15).fill(4));

  test.each([
    ["with the state measured", {}],
    ["with an estimator", { estimator: {} }],
    ["behind a delay", { delay: 2 }],
    ["with a dead time and feedthrough", { plant: { ...room.plant, deadTime: 1300, D: [[0.01]] }, estimator: {} }],
    ["in an adjustable controller", { adjustable: true }],
    [
      "with the state weighted",
      {
        weights: { state: 1, move: 0.1 },
        scenario: { ...withoutReference, reference: [{ step: 0, state: reference[0].output }] },
      },
    ],
  ])("%s", (_, changes) => {
    expect(spell(rowsOf({ ...room, ...changes }).map(({ input }) => input[0]))).toEqual(full);
  });

  test.skipIf(!gcc).each([false, true])("in generated C, with adjustable %s", async (adjustable) => {
    const compiled = compile({ ...room, adjustable }, UNTUNED);
    const flight = await flyNative(start(compiled, "double").native, compiled.model, compiled.model.scenario);
    expect(spell(flight.map(({ u }) => u[0]))).toEqual(full);
  });
});

test("a plant that starts on a reference out of reach still rests on the nearest steady state", () => {
  // y = (u1 + u2, u1 − u2) at rest. With u1 on its limit of 1, (u2 − 2)² + 3(u2 + 1)² is least at u2 = −0.25.
  const rows = rowsOf({
    sampleTime: 1,
    horizon: 4,
    plant: { time: "discrete", A: [[0.5, 0], [0, 0.9]], B: [[0.5, 0.5], [0.1, -0.1]] }, // prettier-ignore
    inputs: [{ max: 1 }, {}],
    weights: { output: [1, 3], move: 0.1 },
    offsetFree: true,
    scenario: { steps: 400, initialState: [3, 2], reference: [{ step: 0, output: [3, 2] }] },
  });
  expect(rows.at(-1).input).toEqual(near([1, -0.25]));
});

describe("a transfer matrix with more weighted outputs than inputs", () => {
  const tall = {
    sampleTime: 1,
    horizon: 20,
    plant: { transfer: [["1/(5s+1)"], ["2exp(-2.5s)/(8s+1)"]] },
    inputs: [{ min: -5, max: 5 }],
    weights: { output: [1, 3], move: 1 },
    scenario: { steps: 400, inputBias: 0.3, reference: [{ step: 0, output: [1, 1] }] },
  };

  test("settles on the least weighted error, and says so", () => {
    const warnings = [];
    // (v − 1)² + 3(2v − 1)² is least at v = 7/13.
    expect(rowsOf(tall, (message) => warnings.push(message)).at(-1).output).toEqual(near([7 / 13, 14 / 13]));
    expect(warnings).toEqual([expect.stringContaining("can hold only 1 of the 2 outputs")]);
  });

  test("is refused if the file asks for both to be held", () => {
    expect(() => compile({ ...tall, offsetFree: true }, UNTUNED)).toThrow("can hold only 1 of the 2 outputs");
  });
});
