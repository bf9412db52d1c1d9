import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { flyNative } from "../../offline/codegen/flight.js";
import { compile, readDataFile } from "../../offline/index.js";
import { Controller, SimulatedPlant, simulate } from "../../src/index.js";
import { gcc, start } from "../codegen/generated.js";
import { PROJECT } from "../support/cli.js";
import { statusesOf, UNTUNED } from "../support/fly.js";
import { columns, errorOfPeak, parseCsv } from "../support/traces.js";

const FOLDER = join(PROJECT, "test/fixtures/ahead");
const CASES = readdirSync(FOLDER).flatMap((file) => (file.endsWith(".json") ? file.slice(0, -5) : []));

describe.each(CASES)("%s flies its exact closed loop", (name) => {
  const compiled = () => compile(readDataFile(join(FOLDER, `${name}.json`)), UNTUNED);
  const exact = columns(parseCsv(readFileSync(join(FOLDER, `${name}.csv`), "utf8")), "u.");

  function expectExact(flight, key) {
    const inputs = flight.map((sample) => sample[key]);
    expect(statusesOf(flight)).toEqual(["solved"]);
    expect(errorOfPeak(inputs, exact)).toBeLessThan(1e-6);
  }

  it("in the library", () => expectExact(simulate(new Controller(compiled())).rows, "input"));

  it.skipIf(!gcc)("in generated C", async () => {
    const controller = compiled();
    expectExact(await flyNative(start(controller).native, controller.model, controller.model.scenario), "u");
  });
});

/** A room with two heaters, of which the second is the dearer. */
const room = (keys = {}) => ({
  sampleTime: 1,
  horizon: 8,
  plant: { time: "discrete", A: [[0.8]], B: [[0.2, 0.1]], E: [[0.2]] },
  inputs: [
    { name: "main", min: -10, max: 10, price: 0 },
    { name: "spare", min: -10, max: 10 },
  ],
  outputs: [{ name: "air", limitable: true }],
  disturbances: [{ name: "outside" }],
  weights: { output: 1, input: [0.01, 0.1] },
  ...keys,
});
const controllerOf = (keys) => new Controller(compile(room(keys), UNTUNED));
const times = (count, make) => Array.from({ length: count }, (_, step) => make(step));
const SEES_ALL = { preview: ["references", "disturbances", "limits", "prices"] };

describe("a schedule that is not seen ahead", () => {
  it("gives the inputs of setting each value when it is due, across skipped samples too", () => {
    const [scheduled, told] = [controllerOf(), controllerOf()];
    scheduled.scheduleDisturbances([{ step: 2, value: [-3] }]);
    scheduled.schedulePrices([{ step: 4, value: [0.05, 0] }]);
    scheduled.scheduleLimits([{ step: 7, inputs: { main: { max: 0.2 } } }]);
    for (let step = 0; step < 10; step++) {
      if (step === 2) told.setDisturbance([-3]);
      if (step === 4) told.setPrices([0.05, 0]);
      if (step === 7) told.setLimits({ inputs: { main: { max: 0.2 } } });
      if (step === 3 || step === 4) for (const controller of [scheduled, told]) controller.skip(1);
      else expect(scheduled.step([-0.5]).u).toEqual(told.step([-0.5]).u);
    }
    expect([scheduled.disturbance[0], scheduled.prices[0], scheduled.limits.max[0]]).toEqual([-3, 0.05, 0.2]);
  });
});

describe("a forecast", () => {
  const firstInput = (prepare) => {
    const controller = controllerOf(SEES_ALL);
    prepare(controller);
    return [...controller.step([0]).u];
  };
  const cold = [{ step: 3, value: [-5] }];

  it("replaces the one before", () => {
    const replaced = firstInput((controller) => {
      controller.scheduleDisturbances([{ step: 1, value: [9] }]);
      controller.scheduleDisturbances(cold);
    });
    expect(replaced).toEqual(firstInput((controller) => controller.scheduleDisturbances(cold)));
    expect(replaced[0]).toBeGreaterThan(0.01);
  });

  it("gives way to a measurement for the same sample, which then holds until its next change", () => {
    const measured = firstInput((controller) => {
      controller.scheduleDisturbances([{ step: 0, value: [9] }, ...cold]);
      controller.setDisturbance([2]);
    });
    expect(measured).toEqual(firstInput((one) => one.scheduleDisturbances([{ step: 0, value: [2] }, ...cold])));
  });

  it("holds its last value once it has run out", () => {
    const controller = controllerOf(SEES_ALL);
    controller.scheduleDisturbances(cold);
    const held = firstInput((one) => one.setDisturbance([-5]));
    times(50, () => [...controller.step([0]).u])
      .at(-1)
      .forEach((value, i) => expect(value).toBeCloseTo(held[i], 9));
  });

  it("teaches offsetFree nothing when it comes true", () => {
    const scenario = { steps: 40, disturbances: [{ step: 10, value: [-5] }] };
    const controller = controllerOf({ ...SEES_ALL, offsetFree: true, delay: 2, scenario });
    const { rows } = simulate(controller);
    expect(controller.save().parts["observer.filter.estimate"][1]).toBeCloseTo(0, 12);
    expect(Math.max(...rows.map(({ output }) => Math.abs(output[0])))).toBeLessThan(0.1);
  });
});

describe("scheduled limits that are seen ahead", () => {
  it.each([0, 2])("bind the input that acts at their step, and the plan, with a delay of %i", (delay) => {
    const controller = controllerOf({ ...SEES_ALL, delay });
    controller.setReference({ output: [100] });
    controller.scheduleLimits([{ step: 5, inputs: { main: { max: 1 } } }]);
    const acting = (step) => (step + delay < 5 ? 10 : 1);
    expect(controller.step([0]).u[0]).toBe(10);
    times(8, (k) => expect(controller.plan()[2 * k]).toBeCloseTo(acting(k), 9));
    // With no reading it plays that plan.
    times(6, (step) => expect(controller.step([NaN]).u[0]).toBeCloseTo(acting(step + 1), 9));
  });

  it("end with the run, while those that were set stay", () => {
    const controller = controllerOf(SEES_ALL);
    controller.setLimits({ inputs: { spare: { max: 4 } } });
    controller.scheduleLimits([{ step: 0, inputs: [{ max: 1 }, { max: 2 }] }]);
    controller.step([0]);
    controller.reset();
    expect([...controller.limits.max.subarray(0, 2)]).toEqual([10, 4]);
  });

  it("lower a min to a max that was set after it was scheduled", () => {
    const controller = controllerOf(SEES_ALL);
    controller.scheduleLimits([{ step: 1, inputs: { main: { min: 5 } } }]);
    controller.setLimits({ inputs: { main: { max: 3 } } });
    controller.step([0]);
    const { u, status } = controller.step([0]);
    expect([status, u[0]]).toEqual(["solved", 3]);
  });
});

// prettier-ignore
it.each([
  ["scheduleDisturbances", [{ step: 1, value: [1] }, { step: 2, value: [NaN] }], /disturbances\[1\].value\[0\] is NaN/],
  ["scheduleDisturbances", [{ step: 1 }], /disturbances\[0\].value is not a list/],
  ["scheduleDisturbances", { step: 1, value: [1] }, /must be a list of \{step, value\}/],
  ["schedulePrices", [{ step: -1, value: [1, 0] }], /price.step is -1/],
  ["setPrices", [1, 1], /"spare" was compiled with no price/],
  ["scheduleLimits", [{ step: 1, output: {} }], /unknown key "output"/],
  ["scheduleLimits", [{ step: 4, outputs: [{ max: 1 }] }, { step: 2, outputs: [{ min: 2 }] }], /limits\[0\].outputs\[0\].min \(2\) is above/],
  ["scheduleLimits", [{ step: 1, states: [{ max: 1 }] }], /give it "limitable: true"/],
  ["setManual", { main: 1, other: 2 }, /manual.other: the model has no such input/],
  ["setManual", ["1"], /manual\[0\] is the text "1"/],
])("%s refuses %j, and changes nothing", (call, argument, message) => {
  const controller = controllerOf();
  const before = controller.save();
  expect(() => controller[call](argument)).toThrow(message);
  expect(controller.save()).toEqual(before);
});

it("predicts what the plant then does under the plan, through a delay, dead times, feedthrough and a forecast", () => {
  const plant = { ...room().plant, D: [[0.1, 0]], F: [[0.3]], deadTime: [2, 1] };
  const disturbances = [{ step: 7, value: [-5] }];
  const controller = controllerOf({ ...SEES_ALL, plant, delay: 2, scenario: { steps: 1, disturbances } });
  const truth = new SimulatedPlant(controller.model);
  controller.setReference({ output: [1] });
  controller.scheduleDisturbances(disturbances);
  times(3, () => truth.advance(controller.step(truth.measurement).u));
  controller.step(truth.measurement);
  const [plan, { states, outputs }] = [controller.plan(), controller.predict()];
  times(11, (k) => {
    if (k >= 2) expect(states[k - 2]).toBeCloseTo(truth.state[0], 12);
    truth.advance(plan.subarray(2 * Math.min(k, 7)).subarray(0, 2));
    if (k >= 2) expect(outputs[k - 2]).toBeCloseTo(truth.drivenOutput[0], 12);
  });
});

describe("an input in manual", () => {
  const inputs = [{ name: "main", min: -10, max: 10, minMove: -1, maxMove: 1 }, room().inputs[1]];

  it("goes to its value at its move limit while the other holds the output, and comes back the same way", () => {
    const controller = controllerOf({ inputs, offsetFree: true, scenario: { steps: 1, inputBias: [0.5, 0] } });
    const plant = new SimulatedPlant(controller.model);
    controller.setReference({ output: [3] });
    const flight = times(300, (step) => {
      if (step === 100) controller.setManual({ main: -1 });
      if (step === 200) controller.setManual({ main: null });
      const { u, status } = controller.step(plant.measurement);
      plant.advance(u);
      return { main: u[0], air: plant.output[0], status };
    });
    expect(statusesOf(flight)).toEqual(["solved"]);
    expect(flight[100].main).toBeCloseTo(flight[99].main - 1, 9);
    expect([flight[199].main, flight[200].main]).toEqual([-1, 0]);
    for (const step of [199, 299]) expect(flight[step].air).toBeCloseTo(3, 6);
    expect(flight[299].main).toBeCloseTo(flight[99].main, 6);
  });

  it("stays there when the estimate is lost, while the others go safe", () => {
    const controller = controllerOf();
    controller.setManual([20]);
    expect(controller.step([NaN])).toMatchObject({ lost: true, u: Float64Array.of(10, 0) });
  });
});
