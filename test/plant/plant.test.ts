import { expect, test } from "vitest";
import { parseModel } from "../../offline/model/parse.js";
import { SimulatedPlant } from "../../src/plant/plant.js";
import { exactLoop, readCase } from "../support/cases.js";

/** x⁺ = x + u + 10d and y = 2x. */
function integrator(scenario, changes = {}) {
  const plant = { time: "discrete", A: [[1]], B: [[1]], C: [[2]], E: [[10]] };
  const file = { sampleTime: 1, horizon: 1, plant, weights: {}, scenario: scenario && { steps: 9, ...scenario } };
  return new SimulatedPlant(parseModel({ ...file, ...changes }).description);
}

/** One of the plant's arrays after each command. */
function play(plant, commands, part = "state", options = {}) {
  return commands.map((command) => {
    plant.advance([command], options);
    return plant[part][0];
  });
}

test("the exact inputs give the exact states of a continuous plant with kicks", () => {
  const plant = new SimulatedPlant(parseModel(readCase("masses")).description);
  const { states, inputs } = exactLoop("masses");
  states.forEach((state, step) => {
    expect(plant.step).toBe(step);
    state.forEach((value, i) => expect(plant.state[i]).toBeCloseTo(value, 9));
    plant.advance(inputs[step]);
  });
});

test("kicks at one step add up, before that step's measurement", () => {
  const kicks = [0, 2, 2].map((step) => ({ step, state: [1] }));
  const plant = integrator({ kicks });
  expect(plant.measurement[0]).toBe(1);
  expect(play(plant, [0, 0, 0], "output")).toEqual([2, 6, 6]);
});

test("a delayed plant has the initial input until the first command arrives", () => {
  const delayed = () => integrator({ initialInput: [7] }, { delay: 2 });
  expect(play(delayed(), [1, 2, 3, 4], "appliedInput")).toEqual([7, 7, 1, 2]);
  expect(play(delayed(), [1, 2, 3, 4], "appliedInput", { delayed: false })).toEqual([1, 2, 3, 4]);
});

test("the true plant and the bias move the state, but are hidden from the applied input", () => {
  const plant = integrator({ plant: { B: [[3]] }, inputBias: [0.5] });
  expect(play(plant, [1, 1])).toEqual([4.5, 9]);
  expect(plant.appliedInput[0]).toBe(1);
});

test("a disturbance acts from its step until the next one", () => {
  const disturbances = [
    { step: 1, value: [1] },
    { step: 3, value: [0] },
  ];
  expect(play(integrator({ disturbances }), [0, 0, 0, 0])).toEqual([0, 10, 20, 20]);
});

test("without a scenario the plant rests at its operating point", () => {
  const plant = integrator(undefined, { operatingPoint: { state: [5], input: [2], output: [1] } });
  expect(play(plant, [2, 2, 3], "output")).toEqual([1, 1, 3]);
});

test("noise has the stated deviation, follows its seed, and stays off the truth", () => {
  const estimator = { processNoise: 1, measurementNoise: 1 };
  const noisy = (seed) => integrator({ noise: 0.5, seed, initialState: [1] }, { estimator });
  const rest = Array(5000).fill(0);
  const readings = play(noisy(3), rest, "measurement");
  expect(Math.sqrt(readings.reduce((sum, y) => sum + (y - 2) ** 2, 0) / 5000)).toBeCloseTo(0.5, 1);
  expect(play(noisy(3), rest, "measurement")).toEqual(readings);
  expect(play(noisy(4), rest, "measurement")).not.toEqual(readings);
  expect(new Set(play(noisy(3), rest))).toEqual(new Set([1]));
});

test("process noise moves the true state", () => {
  const states = play(integrator({ noise: { process: 2 } }), Array(20000).fill(0));
  const squares = states.map((x, k) => (x - (states[k - 1] ?? 0)) ** 2);
  expect(Math.sqrt(squares.reduce((a, b) => a + b) / 20000)).toBeCloseTo(2, 1);
});
