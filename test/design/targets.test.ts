import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { unstableHorizonWarning } from "../../offline/design/diagnoses.js";
import { spectralRadius } from "../../offline/design/poles.js";
import { draftController } from "../../offline/draft.js";
import { readDataFile } from "../../offline/files/read.js";
import { compile } from "../../offline/index.js";
import { parseModel } from "../../offline/model/parse.js";
import { Controller, simulate } from "../../src/index.js";
import { UNTUNED } from "../support/fly.js";
import { range } from "./realisations.js";

const fixture = (name) =>
  readDataFile(fileURLToPath(new URL(`../fixtures/steady/${name}`, import.meta.url))) as Record<string, never>;
const near = (values, digits = 6) => values.map((value) => expect.closeTo(value, digits));
const estimator = { processNoise: 1e-4, measurementNoise: 1e-2 };

function flown(model) {
  const warnings = [];
  const { rows } = simulate(
    new Controller(compile(model, { ...UNTUNED, onWarning: (message) => warnings.push(message) })),
  );
  expect([...new Set(rows.map(({ status }) => status))]).toEqual(["solved"]);
  return { rows, last: rows.at(-1), warnings };
}

const withScenario = (model, changes) => ({ ...model, scenario: { ...model.scenario, ...changes } });

describe("a constant state", () => {
  const ambient = fixture("constant-state.json");

  test.each([
    ["measured", {}],
    ["estimated", { estimator }],
    ["estimated, and said to have no noise", { estimator: { ...estimator, processNoise: [1e-4, 0] } }],
    ["behind a delay and seen ahead", { delay: 2, preview: true }],
    ["in an adjustable controller", { adjustable: true }],
    ["under an LQR terminal cost", { weights: { output: 1, input: 1, terminal: "lqr" } }],
  ])("leaves no offset when it is %s", (_, changes) => {
    const { last, warnings } = flown({ ...ambient, ...changes });
    expect([...last.output, ...last.input, ...warnings]).toEqual(near([20, 2]));
  });

  test("is followed when it jumps", () => {
    const { last } = flown(withScenario(ambient, { kicks: [{ step: 200, state: [0, 5] }] }));
    expect([...last.output, ...last.input]).toEqual(near([20, 1]));
  });

  test("such as gravity is carried by the input", () => {
    // prettier-ignore
    const plant = { time: "continuous", A: [[0, 1, 0], [0, 0, -1], [0, 0, 0]], B: [[0], [0.5], [0]], C: [[1, 0, 0]] };
    const scenario = { steps: 400, initialState: [0, 0, 9.81], reference: [{ step: 0, output: [2] }] };
    const { last } = flown({
      sampleTime: 0.1,
      horizon: 30,
      plant,
      weights: { output: 1, input: 0.1 },
      offsetFree: true,
      scenario,
    });
    expect([...last.output, ...last.input]).toEqual(near([2, 19.62]));
  });

  test("can be the gap between two tanks on one pump, with water still in the longer pipe", () => {
    const plant = { transfer: [["exp(-6s)/(10s)"], ["exp(-s)/(10s)"]] };
    const scenario = { steps: 300, reference: [{ step: 0, output: [3, 3] }] };
    const model = { sampleTime: 1, horizon: 30, plant, weights: { output: 1, input: 1 }, offsetFree: ["y1"] };
    const { rows, last } = flown({ ...model, scenario });
    expect(last.output).toEqual(near([3, 3]));
    expect(Math.max(...rows.map(({ output }) => output[1]))).toBeLessThan(3.3);
  });
});

describe("an output that is listed but has no weight", () => {
  const [band, other] = [fixture("band.json"), fixture("state-reference.json")];

  test.each([[["T"]], [true]])("rests on the cheap side of its band, with offsetFree %j", (offsetFree) => {
    const { last, warnings } = flown({ ...band, offsetFree });
    expect([...last.output, ...last.input, ...warnings]).toEqual(near([20, 1.8]));
  });

  test("lets a weighted state go to its reference, whatever the input costs", () => {
    for (const input of [0, 1]) {
      const { last, warnings } = flown(
        withScenario({ ...other, weights: { ...other.weights, input } }, { steps: 900 }),
      );
      expect([last.state[1], ...last.input, ...warnings]).toEqual(near([3, 0.7]));
    }
  });

  test("is still held where the scenario gives it a set point, and compile says so", () => {
    const { last, warnings } = flown(withScenario(band, { steps: 1200, reference: [{ step: 0, output: [22] }] }));
    expect(last.output).toEqual(near([22]));
    expect(warnings).toEqual([expect.stringMatching(/"T" has no weight, and is held/)]);
  });
});

describe("compile says that a held output leaves no room for", () => {
  const model = { ...fixture("state-reference.json"), offsetFree: true, weights: { state: 1, input: 1 } };
  const warningsOf = (reference) =>
    flown(withScenario(model, { steps: 2, reference: [{ step: 0, ...reference }] })).warnings;

  test("a state reference", () => {
    expect(warningsOf({ state: [0, 3] })).toEqual([
      expect.stringMatching(/puts the state "x2" at 0, so its reference of 3/),
    ]);
  });

  test("an input reference", () => {
    expect(warningsOf({ output: [2], input: [4] })).toEqual([
      expect.stringMatching(/puts the input "u1" at 1, so its reference of 4/),
    ]);
  });

  test("nothing, when they agree with it", () => expect(warningsOf({ state: [2, 3], input: [1] })).toEqual([]));
});

describe("dead times as states settle", () => {
  const scenario = { steps: 900, inputBias: [0.02, -0.01], reference: [{ step: 0, output: [1, 0.5] }] };
  const columns = Object.entries(fixture("wood-berry-realisations.json"));

  test("in a chain", () =>
    expect(flown({ ...fixture("dead-time-chain.yaml"), scenario }).last.output).toEqual(near([1, 0.5])));

  test.each(columns)("in the Wood-Berry column as python-control realises it: %s", (_, plant) => {
    for (const changes of [{}, { estimator }]) {
      const model = { sampleTime: 1, horizon: 30, plant, weights: { output: 1, move: 10 }, offsetFree: true, scenario };
      const { last, warnings } = flown({ ...model, ...changes });
      expect([...last.output, ...warnings]).toEqual(near([1, 0.5]));
    }
  });
});

test("a stable chain of 18 masses has its true spectral radius, and draws no warning", () => {
  const model = parseModel(fixture("long-chain.json"));
  const { closedLoop } = draftController(model);
  expect(spectralRadius(closedLoop)).toBeCloseTo(0.999485, 6);
  expect(unstableHorizonWarning(model, closedLoop)).toBeUndefined();
});

describe("the Wood-Berry column settles, with every gain 20% and every dead time 30% off,", () => {
  const column = (gain, late) =>
    [
      [[12.8, 16.7, 1], [-18.9, 21, 3]], // prettier-ignore
      [[6.6, 10.9, 7], [-19.4, 14.4, 3]], // prettier-ignore
    ].map((row, i) =>
      row.map(([k, lag, dead], j) => ({ num: [k * gain(2 * i + j)], den: [lag, 1], deadTime: dead * late(2 * i + j) })),
    );
  const exact = () => 1;
  const off = (share, signs) => (path) => 1 + share * (signs & (1 << path) ? 1 : -1);

  // Bits are paths. With the cross gains up and the others down, the determinant turns, and no controller can settle.
  test.each([
    [0, 0],
    [0, 15],
    [15, 0],
    [15, 15],
    [9, 9],
    [5, 6],
  ])("gains %i and dead times %i", (gains, lates) => {
    // prettier-ignore
    const plantOf = (transfer) => ({ time: "continuous", timeUnit: "min", transfer });
    const { rows, last } = flown({
      sampleTime: 120,
      horizon: 30,
      plant: plantOf(column(exact, exact)),
      inputs: range(2).map(() => ({ min: -2, max: 2 })),
      weights: { output: 1, move: 10 },
      scenario: {
        steps: 400,
        plant: plantOf(column(off(0.2, gains), off(0.3, lates))),
        reference: [{ step: 0, output: [1, 0.5] }],
      },
    });
    expect(last.output).toEqual(near([1, 0.5]));
    expect(Math.max(...rows.map(({ output }) => output[0]))).toBeLessThan(1.35);
  });
});

describe("with a true model, offsetFree changes nothing in a plan by", () => {
  const room = {
    ...fixture("band.json"),
    operatingPoint: undefined,
    estimator: undefined,
    disturbances: [{ name: "outside" }],
    scenario: {
      steps: 90,
      initialState: [21],
      disturbances: [
        { step: 0, value: [10] },
        { step: 50, value: [-6] },
        { step: 66, value: [10] },
      ],
    },
  };
  const setback = [
    { step: 10, outputs: { T: { min: 17 } } },
    { step: 40, outputs: { T: { min: 20 } } },
  ];

  test.each([
    ["a forecast", { ...room, preview: ["disturbances"] }],
    ["scheduled limits", withScenario({ ...room, preview: ["limits"] }, { limits: setback })],
    [
      "a tariff",
      withScenario(
        { ...room, inputs: [{ min: 0, max: 4, price: 1 }], preview: ["prices"] },
        { prices: [{ step: 30, value: [9] }] },
      ),
    ],
    ["a squared band", { ...room, outputs: [{ name: "T", min: 20, max: 23, softSquared: 100 }] }],
    ["a forecast, when adjustable", { ...room, preview: ["disturbances"], adjustable: true }],
  ])("%s", (_, model) => {
    const inputsOf = (offsetFree) => flown({ ...model, offsetFree }).rows.map(({ input }) => input[0]);
    expect(inputsOf(true)).toEqual(near(inputsOf(false), 7));
  });
});

test.each([
  ["the output", { weights: { output: 1, input: 0.01 } }],
  ["the state", { weights: { state: 1, input: 0.01 } }],
  ["the output, when adjustable", { weights: { output: 1, input: 0.01 }, adjustable: true }],
])("through a foreseen spell that the heater cannot match, a weight on %s keeps it full on", (_, changes) => {
  const spell = [10, -10, 10].map((value, k) => ({ step: [0, 40, 50][k], value: [value] }));
  const { rows } = flown({
    sampleTime: 1,
    horizon: 30,
    preview: ["disturbances"],
    plant: { time: "discrete", A: [[0.975]], B: [[0.125]], E: [[0.025]] },
    inputs: [{ min: 0, max: 4 }],
    offsetFree: true,
    ...changes,
    scenario: {
      steps: 55,
      initialState: [21],
      disturbances: spell,
      reference: [{ step: 0, state: [21], output: [21] }],
    },
  });
  expect(rows.slice(39, 50).map(({ input }) => input[0])).toEqual(near(range(11).fill(4)));
  expect(rows[40].output[0]).toBeGreaterThan(21.5);
});

test("a foreseen load that the input can match never shows in a held output", () => {
  const { rows } = flown({
    sampleTime: 1,
    horizon: 15,
    preview: ["disturbances"],
    plant: { time: "discrete", A: [[0.9]], B: [[0.1]], E: [[0.2]] },
    weights: { output: 1, input: 5 },
    offsetFree: true,
    scenario: { steps: 40, disturbances: [{ step: 20, value: [1] }] },
  });
  expect(rows.map(({ output, input }) => [output[0], input[0]])).toEqual(
    range(40).map((k) => near([0, k < 20 ? 0 : -2], 9)),
  );
});

test.each([
  ["a final constraint", { constraints: [{ state: [1], max: 0.6, final: true }] }, {}],
  ["a squared limit", { outputs: [{ max: 0.6, softSquared: 1 }] }, {}],
  [
    "a limit set while running",
    { outputs: [{ name: "y", limitable: true, soft: 0.01 }] },
    { limits: [{ step: 5, outputs: { y: { max: 0.6 } } }] },
  ],
])("a held output rests on %s that its reference is beyond", (_, limits, scenario) => {
  const { last } = flown({
    sampleTime: 1,
    horizon: 10,
    plant: { time: "discrete", A: [[0.8]], B: [[0.2]] },
    weights: { output: 1, input: 1 },
    offsetFree: true,
    ...limits,
    scenario: { steps: 200, inputBias: 0.1, reference: [{ step: 0, output: [1] }], ...scenario },
  });
  expect([...last.output, ...last.input]).toEqual(near([0.6, 0.5]));
});

test("feedthrough, of the input and of a late disturbance, is in the target", () => {
  const plant = { transfer: [["(3s+2)exp(-1.5s)/(5s+1)"]], disturbanceTransfer: [["(2s+0.5)exp(-4s)/(4s+1)"]] };
  const scenario = {
    steps: 400,
    inputBias: 0.25,
    disturbances: [{ step: 9, value: [2] }],
    reference: [{ step: 0, output: [4] }],
  };
  const { last } = flown({ sampleTime: 1, horizon: 20, plant, weights: { output: 1, input: 1, move: 1 }, scenario });
  expect([...last.output, ...last.input]).toEqual(near([4, (4 - 0.5 * 2) / 2 - 0.25]));
});
