import { describe, expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { Controller, InputError, simulate, SimulatedPlant } from "../../src/index.js";
import { SimulatedDevice } from "../../src/loop/index.js";
import { exactLoop, readCase } from "../support/cases.js";
import { fly, inputsOf, UNTUNED } from "../support/fly.js";
import { plus, times } from "../support/naive-mpc.js";

const aircraft = compile(readCase("aircraft"));
const { states, inputs } = exactLoop("aircraft");
const CLIMB = { state: [0, 0, 0, 10] };

function climbing(options = {}) {
  const controller = new Controller(aircraft, options);
  controller.setReference(CLIMB);
  return controller;
}

describe("a controller", () => {
  it("runs on the SIMD kernel, and reuses its result", () => {
    const controller = climbing();
    expect(controller.kernel).toBe("simd");
    expect(controller.step(states[0])).toBe(controller.step(states[1]));
  });

  it("plans the inputs that keep attack within its limit over the horizon", () => {
    const controller = climbing();
    const { u } = controller.step(states[0]);
    const plan = controller.plan();
    expect(plan.subarray(0, 2)).toEqual(u);
    let state = states[0];
    const attacks = Array.from({ length: 10 }, (_, k) => {
      state = plus(
        times(aircraft.model.plant.A, state),
        times(aircraft.model.plant.B, plan.subarray(2 * k, 2 * k + 2)),
      );
      return state[1];
    });
    expect(Math.max(...attacks)).toBeCloseTo(0.5, 9);
  });

  it.each([true, false])("gives the bits of a new one after warmUp or reset (polish: %s)", (polish) => {
    const used = (controller, plant) => {
      if (plant.step > 0) return;
      controller.warmUp();
      controller.scheduleReferences(controller.model.scenario.reference);
    };
    expect(inputsOf(fly(aircraft, { polish }, used))).toEqual(inputsOf(fly(aircraft, { polish })));
  });

  it("moves its plan and its schedule on across skipped samples", () => {
    const controller = new Controller(aircraft);
    controller.scheduleReferences(aircraft.model.scenario.reference);
    controller.step(states[0]);
    const plan = [...controller.plan()];
    controller.skip(2);
    expect([...controller.step([NaN, 0, 0, 0]).u]).toEqual(plan.slice(6, 8));
    controller.skip(57);
    controller.step(states[61]).u.forEach((value, i) => expect(value).toBeCloseTo(inputs[61][i], 6));
  });

  it("measures the next move from the input that was really applied", () => {
    const controller = new Controller(compile(readCase("aircraft-moves"), UNTUNED));
    controller.setReference({ output: [0, 10] });
    controller.setAppliedInput([20, -20]);
    const { u } = controller.step([0, 0, 0, 0]);
    expect(u[0]).toBeCloseTo(15, 9);
    expect(Math.abs(u[1] + 20)).toBeLessThanOrEqual(5);
  });

  it("solves a model with no limits at all as LQR does", () => {
    const weights = { state: 1, input: 1, terminal: "lqr" };
    const model = { sampleTime: 1, horizon: 3, plant: { time: "discrete", A: [[1]], B: [[1]] }, weights };
    // P is the golden ratio, and the gain P / (1 + P).
    expect(new Controller(compile(model)).step([1]).u[0]).toBeCloseTo(-(Math.sqrt(5) - 1) / 2, 13);
  });
});

describe("changed limits", () => {
  it("hold from the next step, by name, and bound the safe input", () => {
    const controller = climbing();
    controller.setLimits({ inputs: { flaperon: { min: 2, max: 10 } } });
    expect(controller.step(states[0]).u[1]).toBe(10);
    expect([...controller.safeInput]).toEqual([0, 2]);
  });

  it("can be removed while they bind", () => {
    const controller = climbing();
    controller.step(states[0]);
    controller.setLimits({ inputs: [{ min: null }, { max: null }] });
    const model = readCase("aircraft");
    [model.inputs[0].min, model.inputs[1].max] = [null, null];
    const [expected] = fly(compile(model, UNTUNED));
    controller.step(states[0]).u.forEach((value, i) => expect(value).toBeCloseTo(expected.u[i], 7));
  });

  it("are all left as they were if one is wrong", () => {
    const controller = climbing();
    expect(() => controller.setLimits({ inputs: { flaperon: { max: 1 }, elevator: { min: 30 } } })).toThrow(
      /elevator.min.*above/,
    );
    expect(controller.step(states[0]).u[1]).toBe(25);
  });
});

it.each([
  [(c) => c.step([0, 0, 0]), /measurement has 3 values, but the model has 4 states/],
  [(c) => c.step(undefined), /measurement is not a list/],
  [(c) => c.setReference({ state: [0, 0, 0, NaN] }), /reference.state\[3\] is NaN/],
  [(c) => c.setReference({ outputs: [0, 0] }), /unknown key "outputs"/],
  [(c) => c.scheduleReferences([{ step: -1 }]), /reference.step is -1/],
  [(c) => c.setLimits({ inputs: { rudder: { max: 1 } } }), /no such input; it has "elevator", "flaperon"/],
  [(c) => c.setLimits({ states: { speed: { max: 1 } } }), /compiled with no limit/],
  [(c) => c.setLimits({ inputs: [{ min: Infinity }] }), /inputs\[0\].min is Infinity/],
  [(c) => c.setDisturbance([1]), /has 0 disturbances/],
  [() => new Controller(aircraft, { maxIterations: 0 }), /maxIterations is 0/],
  [() => new Controller(aircraft, { polsh: false }), /unknown key "polsh"/],
  [() => new Controller(readCase("aircraft")), /not a compiled controller/],
  [() => compile(readCase("aircraft"), { alpha: 1.5 }), /alpha is 1.5/],
])("a wrong argument is named: %#", (call, message) => {
  expect(() => call(climbing())).toThrow(message);
  expect(() => call(climbing())).toThrow(InputError);
});

it.each([
  ["a model file's data", readCase("aircraft")],
  ["a compiled controller", aircraft],
  ["nothing", undefined],
])("says what the simulators take in place of %s", (_, given) => {
  expect(() => simulate(given)).toThrow("pass new Controller(");
  expect(() => new SimulatedPlant(given)).toThrow("pass compile(model).model");
  expect(() => new SimulatedDevice(given, { link: "mqtt://localhost/rig" })).toThrow("pass compile(model).model");
});

it("shows how to write a lone number as a list", () => {
  const model = { sampleTime: 1, horizon: 3, plant: { time: "discrete", A: [[1]], B: [[1]] }, weights: { state: 1 } };
  expect(() => new Controller(compile(model, UNTUNED)).setReference({ state: 2.5 })).toThrow("write it as [2.5]");
});
