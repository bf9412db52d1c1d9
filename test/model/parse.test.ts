import { describe, expect, test } from "vitest";
import { parseModel } from "../../offline/model/parse.js";
import { descriptionSchema } from "../../src/controller/description.js";
import { CASES, readCase } from "../support/cases.js";

// prettier-ignore
const plant = { time: "discrete", A: [[1, 0.5], [0, 0.75]], B: [[0], [2]] };
const cart = (changes = {}) => ({ sampleTime: 0.1, horizon: 5, plant, weights: { state: 1, input: 1 }, ...changes });
const describeCart = (changes = {}) => parseModel(cart(changes)).description;

test.each(CASES)("%s gives a description that survives being stored as JSON", (name) => {
  const { description } = parseModel(readCase(name));
  expect(descriptionSchema.parse(JSON.parse(JSON.stringify(description)))).toEqual(description);
});

test("the smallest model gets every default", () => {
  const { description, ...rest } = parseModel(cart({ $schema: "model.schema.json", scenario: null }));
  // prettier-ignore
  const identity = [[1, 0], [0, 1]];
  expect(description).toMatchObject({ delay: 0, preview: false, measures: "state", scenario: null });
  expect(description.plant).toMatchObject({ C: identity, E: [[], []], drift: [0, 0], outputOffset: [0, 0] });
  const names = [...description.states, ...description.inputs, ...description.outputs].map(({ name }) => name);
  expect(names).toEqual(["x1", "x2", "u1", "y1", "y2"]);
  expect(rest).toMatchObject({ controlHorizon: 5, estimator: null, offsetFree: false });
  expect(rest.weights).toMatchObject({ state: identity, move: [[0]], terminal: "stage" });
});

test("the caller's data is not changed or shared", () => {
  const data = structuredClone(cart());
  parseModel(data).description.plant.A[0][0] = 7;
  expect(data).toEqual(cart());
});

describe("limits", () => {
  test.each([undefined, null, Infinity, 1e17, 1e30, "inf", "Infinity"])("%s is no limit", (max) => {
    const min = typeof max === "number" ? -max : max && `-${max}`;
    const { inputs, states } = describeCart({ inputs: [{ min, max, maxMove: max }], states: [{ soft: max }, {}] });
    expect(inputs[0]).toMatchObject({ min: null, max: null, maxMove: null });
    expect(states[0].soft).toBeNull();
  });

  test("just under 1e17 is a limit, and min may equal max", () => {
    expect(describeCart({ inputs: [{ min: 9e16, max: 9e16 }] }).inputs[0]).toMatchObject({ min: 9e16, max: 9e16 });
  });

  test.each([
    [{ min: 2, max: 5 }, 2],
    [{ max: -3 }, -3],
    [{ min: -1 }, 0],
    [{ min: -1, safe: 4 }, 4],
  ])("the safe input of %o is %d", (input, safe) => {
    expect(describeCart({ inputs: [input] }).inputs[0].safe).toBe(safe);
  });
});

test("a semidefinite weight is accepted in any units", () => {
  const row = [3e-9, 7e8];
  const state = row.map((a) => row.map((b) => a * b));
  expect(parseModel(cart({ weights: { state } })).weights.state).toEqual(state);
});

test("offsetFree names become output indices", () => {
  expect(parseModel(cart({ offsetFree: ["y2"] })).offsetFree).toEqual([1]);
  expect(parseModel(cart({ offsetFree: [] })).offsetFree).toBe(false);
  expect(parseModel(cart({ offsetFree: "yes" })).offsetFree).toBe(true);
});

test("the operating point becomes an equilibrium, and the start of the scenario", () => {
  const operatingPoint = { state: [10, 4], input: [3], output: [100] };
  const model = describeCart({ plant: { ...plant, C: [[2, 0]] }, operatingPoint, scenario: { steps: 1 } });
  expect(model.plant).toMatchObject({ drift: [-2, -5], outputOffset: [80] });
  expect(model.scenario).toMatchObject({ initialState: [10, 4], initialInput: [3] });
  expect(describeCart({ operatingPoint: { state: [10, 4] } }).operatingPoint.output).toEqual([10, 4]);
});

describe("the scenario", () => {
  test("its lists are sorted by step, keeping the file's order within a step", () => {
    const reference = [5, 2, 5].map((step, i) => ({ step, input: [i] }));
    const sorted = describeCart({ scenario: { steps: 9, reference } }).scenario.reference;
    expect(sorted.map(({ input }) => input[0])).toEqual([1, 0, 2]);
  });

  test("a true plant takes what it leaves out from the model, in its own kind of time", () => {
    const lag = { time: "continuous", A: [[-10]], B: [[10]], E: [[20]] };
    const truth = (changes) => describeCart({ plant: lag, scenario: { steps: 1, plant: changes } }).scenario.plant;
    const gain = 1 - Math.exp(-1);
    expect(truth({ B: [[30]] }).B[0][0]).toBeCloseTo(3 * gain, 14);
    const discrete = truth({ time: "discrete", B: [[30]] });
    expect(discrete.B).toEqual([[30]]);
    expect(discrete.A[0][0]).toBeCloseTo(Math.exp(-1), 14);
    expect(discrete.E[0][0]).toBeCloseTo(2 * gain, 14);
  });

  test("noise is on the outputs with an estimator, and on the states without", () => {
    const sensed = { plant: { ...plant, C: [[1, 0]] }, scenario: { steps: 1, noise: 0.5 } };
    const estimator = { processNoise: 1, measurementNoise: 1 };
    expect(describeCart(sensed).scenario.noise).toEqual({ measurement: [0.5, 0.5], process: [0, 0] });
    expect(describeCart({ ...sensed, estimator }).scenario.noise.measurement).toEqual([0.5]);
  });
});

test("200 states, 100 inputs, a horizon of 5000 and a million steps are accepted", () => {
  const filled = (columns) => Array.from({ length: 200 }, () => Array(columns).fill(0.001));
  const large = { plant: { ...plant, A: filled(200), B: filled(100) }, horizon: 5000, scenario: { steps: 1e6 } };
  expect(describeCart(large).inputs).toHaveLength(100);
});
