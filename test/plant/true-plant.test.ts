import { expect, test } from "vitest";
import { SimulatedPlant } from "../../src/plant/plant.js";
import { described } from "./responses.js";

const MATRICES = { time: "continuous", A: [[-0.1]], B: [[0.2]], C: [[1]], deadTime: 2 };
const TRANSFER = { transfer: [["2exp(-2s)/(10s+1)"]] };
const TWO_LAGS = {
  A: [
    [-0.1, 0.2],
    [0, -1],
  ],
  B: [[0], [1]],
  C: [[1, 0]],
};

function outputs(plant: object, scenario: object, input = 1, rest = {}) {
  const simulated = new SimulatedPlant(
    described(plant, 1, { estimator: {}, scenario: { steps: 1, ...scenario }, ...rest }),
  );
  return Array.from({ length: 20 }, () => (simulated.advance([input]), simulated.drivenOutput[0]));
}

const near = (values: number[]) => values.map((value) => expect.closeTo(value, 10));
const response = (deadTime: number, closedForm: (t: number) => number) =>
  near([...Array(20).keys()].map((k) => (k < deadTime ? 0 : closedForm(k - deadTime))));
const oneLag = (t: number) => 2 * (1 - Math.exp(-t / 10));
const twoLags = (t: number) => 2 * (1 - (10 * Math.exp(-t / 10) - Math.exp(-t)) / 9);

test.each<[object, object, unknown[]]>([
  [MATRICES, { deadTime: 3.5 }, response(3.5, oneLag)],
  [MATRICES, TWO_LAGS, response(2, twoLags)],
  [MATRICES, { transfer: "2exp(-0.5s)/((10s+1)(s+1))" }, response(0.5, twoLags)],
  [MATRICES, { time: "discrete", C: [[2]] }, response(2, (t) => 2 * oneLag(t))],
  [MATRICES, { timeUnit: "min", A: [[-6]], B: [[12]] }, response(2, oneLag)],
  [TRANSFER, { deadTime: 1.5 }, response(3.5, oneLag)],
  [TRANSFER, { ...TWO_LAGS, deadTime: 0.5 }, response(0.5, twoLags)],
  [TRANSFER, { transfer: "z^-3" }, response(3, () => 1)],
  [{ transfer: "2/(s/6+1)", timeUnit: "min" }, { transfer: "2exp(-s/60)/(s/6+1)" }, response(1, oneLag)],
])("the model %j can be flown on %j", (model, plant, expected) => {
  expect(outputs(model, { plant })).toEqual(expected);
});

test("a plant whose states are not the model's starts at rest, where it is told to", () => {
  const still = near(Array(20).fill(6));
  const plant = { transfer: "2exp(-3.5s)/((10s+1)(s+1)^2)" };
  expect(outputs(TRANSFER, { initialInput: 3 }, 3)).toEqual(still);
  expect(outputs(TRANSFER, { plant }, 40, { operatingPoint: { input: 40, output: 6 } })).toEqual(still);
  expect(outputs({ transfer: "exp(-s)/(s(3s+1))" }, { initialOutput: 6 }, 0)).toEqual(still);
  expect(outputs(MATRICES, { plant, initialState: 6, initialInput: 3 }, 3)).toEqual(still);
  expect(outputs(MATRICES, { plant: TWO_LAGS, initialState: [6, 3], initialInput: 3 }, 3)).toEqual(still);
  expect(outputs(MATRICES, { plant: TWO_LAGS }, 3, { operatingPoint: { state: 6, input: 3 } })).toEqual(still);
});

test("D acts in the output at once and in the reading a sample later, F at once, and offset like a held input", () => {
  const plant = { time: "continuous", A: -1, B: 0, C: 1, D: 2, F: 5, offset: 1 };
  const scenario = { steps: 1, disturbances: { step: 1, value: 1 } };
  const simulated = new SimulatedPlant(described(plant, 1, { estimator: {}, scenario }));
  const seen = [1, 3].flatMap((u) => (simulated.advance([u]), [simulated.drivenOutput[0], simulated.measurement[0]]));
  const x = (t: number) => 1 - Math.exp(-t);
  expect(seen).toEqual(near([2, x(1) + 2 + 5, x(1) + 6 + 5, x(2) + 6 + 5]));
});

// prettier-ignore
test.each<[object, object, string]>([
  [TRANSFER, { states: [{ name: "x" }] }, "states: with plant.transfer the model has no states of yours"],
  [TRANSFER, { weights: { state: 1 } }, "use weights.output"],
  [TRANSFER, { scenario: { steps: 1, initialState: [1] } }, "scenario.initialState: a transfer function has no states of yours; use initialOutput"],
  [TRANSFER, { scenario: { steps: 1, kicks: { step: 0, state: 1 } } }, "scenario.kicks"],
  [TRANSFER, { scenario: { steps: 1, plant: { B: 1 } } }, "scenario.plant has both transfer and B"],
  [TRANSFER, { scenario: { steps: 1, plant: { transfer: [["1/s", 1]] } } }, "scenario.plant.transfer has 2 columns, but plant.transfer has 1 input"],
  [MATRICES, { scenario: { steps: 1, plant: TRANSFER } }, "has no states to measure: add an estimator"],
  [MATRICES, { scenario: { steps: 1, plant: TWO_LAGS } }, "scenario.plant.A has 2 rows, but plant.A has 1 state"],
  [MATRICES, { scenario: { steps: 1, plant: { timeUnit: "min" } } }, "is in min but plant is in s: give it its own A and B"],
  [{ ...MATRICES, E: 1 }, { estimator: {}, scenario: { steps: 1, plant: TRANSFER } }, "give it its own disturbanceTransfer"],
  [{ ...MATRICES, time: "discrete", deadTime: 2.5 }, {}, "is 2.5 samples, but a discrete plant needs a whole number"],
  [{ ...MATRICES, deadTime: 1e9 }, {}, "the most that Trimtab takes is 10000"],
  [{ transfer: { num: 1, den: [1, 1] } }, {}, "plant.time is missing"],
  [{ transfer: [["1/s", "1/z"]] }, {}, "plant.transfer[0][1] is in z, but plant.transfer[0][0] is in s"],
  [{}, {}, "plant has no dynamics"],
])("%j with %j is refused", (plant, rest, message) => {
  expect(() => described(plant, 1, rest)).toThrow(message);
});
