import { describe, expect, it } from "vitest";
import { carAt, carModel, speedAt } from "../../bench/car.js";
import { compile } from "../../offline/index.js";
import { Controller, InputError } from "../../src/index.js";
import { errorOfPeak, exactLoop, readCase } from "../support/cases.js";
import { fly, inputsOf, meanOf, statusesOf, UNTUNED } from "../support/fly.js";

const adjustable = (model, options = {}) => compile({ ...model, adjustable: true }, { ...UNTUNED, ...options });
const aircraft = readCase("aircraft");
const eye = (size, value = 1) => Array.from({ length: size }, (_, i) => Array(size).fill(0).with(i, value));
const brief = (model, steps) => ({ ...model, scenario: { ...model.scenario, steps } });

it.each([
  "aircraft-gust",
  "aircraft-moves",
  "aircraft-units",
  "cartpole",
  "far-from-origin",
  "quadcopter",
  "servo",
  "unstable",
])("%s follows its exact closed loop when its own plant is set at every sample", (name) => {
  const model = readCase(name);
  const { A, B } = model.plant;
  const flight = fly(adjustable(model), {}, (controller) => controller.setPlant({ A, B }));
  expect(statusesOf(flight)).toEqual(["solved"]);
  expect(errorOfPeak(inputsOf(flight), exactLoop(name).inputs)).toBeLessThan(1e-8);
});

describe.each(["dense", "stagewise"])("a car whose speed changes at every sample, %s", (form) => {
  const compiled = adjustable(brief(carModel(), 120), { form });
  const drive = (options) =>
    fly(compiled, options, (controller, { step }) => controller.setPlant(carAt(speedAt(step))));

  it("keeps its warm start, and seldom needs ADMM", () => {
    const [warm, cold] = [drive({}), drive({ warmStart: false })];
    expect(errorOfPeak(inputsOf(warm), inputsOf(cold))).toBeLessThan(1e-9);
    expect(meanOf(warm, "polishSteps")).toBeLessThan(meanOf(cold, "polishSteps") / 2);
    expect(warm.filter(({ iterations }) => iterations > 0).length).toBeLessThan(5);
  });

  it("gives the same bits on both kernels", () => {
    expect(inputsOf(drive({ kernel: "plain" }))).toEqual(inputsOf(drive({ kernel: "simd" })));
  });
});

it("switches a row on when a new plant lets an input move it, and off again", () => {
  const chain = {
    A: [
      [1, 0.5],
      [0, 1],
    ],
    B: [[0], [0.5]],
  };
  const model = (plant) => ({
    ...{ sampleTime: 1, horizon: 6, plant: { time: "discrete", ...plant }, weights: { state: 0.01, input: 1 } },
    states: [{ max: 1 }, {}],
  });
  const controller = new Controller(adjustable(model(chain)));
  for (const plant of [chain, { ...chain, B: [[0.125], [0.5]] }, chain]) {
    controller.setPlant(plant);
    const [actual, expected] = [controller, new Controller(compile(model(plant), UNTUNED))].map((one) =>
      one.step([0.9, 0.4]),
    );
    expect(actual.status).toBe("solved");
    expect(actual.u[0]).toBeCloseTo(expected.u[0], 10);
  }
});

it("takes an output that cancels at the first step for one that no input moves", () => {
  const plant = {
    time: "discrete",
    A: [
      [0.9, 0],
      [0, 0.5],
    ],
    B: [[0.1 + 0.2], [0.3]],
    C: [[1, -1]],
  };
  const model = { sampleTime: 1, horizon: 5, plant, outputs: [{ max: 1 }], weights: { state: 1, input: 1 } };
  const [actual, expected] = [adjustable(model), compile(model, UNTUNED)].map((one) =>
    new Controller(one).step([2, 0]),
  );
  expect(actual.status).toBe("solved");
  expect(actual.u[0]).toBeCloseTo(expected.u[0], 10);
});

it("adds the faint weight of a price that stands alone only while no other weight determines the inputs", () => {
  const model = (input) => ({
    ...{ sampleTime: 1, horizon: 6, plant: { time: "discrete", A: [[0.9]], B: [[1]] }, weights: { input } },
    ...{ inputs: [{ min: 0, max: 2, price: 1 }], states: [{ min: 3, soft: 100 }] },
  });
  const controller = new Controller(adjustable(model(0)));
  for (const input of [0.5, 0, 2]) {
    controller.setWeights({ input });
    controller.step([3.1]);
    const fresh = new Controller(compile(model(input), UNTUNED));
    fresh.step([3.1]);
    expect(errorOfPeak([[...controller.plan()]], [[...fresh.plan()]])).toBeLessThan(1e-7);
  }
});

describe("a change that is wrong in any part", () => {
  const { A, B } = aircraft.plant;
  const compiled = adjustable(brief(aircraft, 12));
  const undisturbed = inputsOf(fly(compiled));
  const doubled = { A: A.map((row) => row.map((entry) => 2 * entry)) };

  it.each([
    ["setWeights", { state: 7, input: [1, NaN] }, "weights.input[1] is NaN; give a finite number"],
    ["setWeights", { state: [1, 2, 3] }, "weights.state has 3 values, but needs 4"],
    ["setWeights", { input: -1 }, "weights.input has -1 on its diagonal"],
    [
      "setWeights",
      {
        state: 3,
        move: [
          [1, 2],
          [2, 1],
        ],
      },
      "weights.move must be symmetric and positive semidefinite",
    ],
    [
      "setWeights",
      {
        input: [
          [1, 0.5],
          [0, 1],
        ],
      },
      "weights.input must be symmetric",
    ],
    [
      "setWeights",
      {
        state: [
          [1, 0.9, -0.9, 0],
          [0.9, 1, 0.9, 0],
          [-0.9, 0.9, 1, 0],
          [0, 0, 0, 1],
        ],
      },
      "weights.state must be",
    ],
    ["setWeights", { state: 0, output: 0, input: [1, 0] }, `input "${compiled.model.inputs[1].name}" undetermined`],
    ["setWeights", { inputs: 1 }, 'weights has an unknown key "inputs"'],
    ["setWeights", { terminal: "riccati" }, 'weights.terminal is "riccati"'],
    ["setWeights", { input: "2" }, 'weights.input is "2"'],
    ["setWeights", null, "weights must be an object"],
    ["setPlant", { ...doubled, B: B.slice(1) }, "plant.B has 3 rows, but must be 4 × 2"],
    ["setPlant", { A: A.with(2, [0, 0, Infinity, 0]) }, "plant.A[2][2] is Infinity"],
    ["setPlant", { B: B.map(() => [0, 0]) }, "not stabilisable"],
    ["setPlant", { A: eye(4, 1e200) }, "plant cannot be used"],
    ["setPlant", { offset: 1 }, "plant.offset is not a list"],
    ["setPlant", { D: [[0]] }, 'plant has an unknown key "D"'],
    ["setPlantAhead", [], "plantAhead has 0 plants"],
    ["setPlantAhead", Array(11).fill({}), "give a list of 1 to 10"],
    ["setPlantAhead", [doubled, doubled, { A: [[1]] }], "plantAhead[2].A has 1 rows"],
    ["setPlantAhead", [doubled, { A: eye(4, 1e200) }], "cannot be used"],
  ])("is refused whole, and the flight goes on to the bit: %s %j", (call, given, message) => {
    const flight = fly(compiled, {}, (controller) => {
      const plan = [...controller.plan()];
      expect(() => controller[call](given)).toThrow(InputError);
      expect(() => controller[call](given)).toThrow(message);
      expect([...controller.plan()]).toEqual(plan);
    });
    expect(inputsOf(flight)).toEqual(undisturbed);
  });

  it("is refused where the terminal weight would have no solution", () => {
    const plant = { time: "discrete", A: eye(2), B: [[1], [0]] };
    const controller = new Controller(
      adjustable({ sampleTime: 1, horizon: 3, plant, weights: { state: [1, 0], input: 1, terminal: "lqr" } }),
    );
    expect(() => controller.setWeights({ state: 1 })).toThrow('"lqr" would have no solution');
    expect(controller.step([1, 0]).u[0]).toBeCloseTo((1 - Math.sqrt(5)) / 2, 12);
  });
});

it("plays the last step's plan through a missing reading, whatever has been changed since", () => {
  const controller = new Controller(adjustable(aircraft));
  const twin = new Controller(adjustable(aircraft));
  for (const one of [controller, twin]) one.step([0, 0.1, 0, 1]);
  controller.setWeights({ input: 50 });
  expect([...controller.step([NaN, 0, 0, 0]).u]).toEqual([...twin.plan().subarray(2, 4)]);
});

it("says what a transfer matrix and a dead time rule out", () => {
  const model = {
    sampleTime: 1,
    horizon: 10,
    plant: { transfer: [["exp(-2s)/(5s+1)"]] },
    weights: { output: 1, move: 1 },
  };
  const controller = new Controller(adjustable(model));
  expect(() => controller.setPlant({ A: [[1]] })).toThrow("transfer matrix");
  expect(() => controller.setWeights({ state: 1 })).toThrow("hidden");
  expect(() => controller.setWeights({ terminal: "lqr" })).toThrow("compile the model with terminal: lqr");
  const fresh = new Controller(compile({ ...model, weights: { output: 3, move: 0.2 } }, UNTUNED));
  controller.setWeights({ state: 0, output: 3, move: 0.2 });
  for (const one of [controller, fresh]) one.setReference({ output: [1] });
  expect(controller.step([0]).u[0]).toBeCloseTo(fresh.step([0]).u[0], 9);
});

it.each([1e-4, 1e-2, 1e2, 1e4])(
  "ADMM alone stays nearly as quick as if tuned anew, with the input's weight times %d",
  (factor) => {
    const model = brief(aircraft, 60);
    const input = aircraft.weights.input.map((weight) => weight * factor);
    const alone = { polish: false, maxIterations: 1000 };
    const fresh = fly(compile({ ...model, weights: { ...model.weights, input } }), alone);
    const drifted = fly(compile({ ...model, adjustable: true }), alone, (controller) =>
      controller.setWeights({ input }),
    );
    expect(statusesOf(drifted)).toEqual(["solved"]);
    expect(meanOf(drifted, "iterations")).toBeLessThan(2 * meanOf(fresh, "iterations"));
  },
);
