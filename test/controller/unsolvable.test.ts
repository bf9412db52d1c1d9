import { describe, expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { Controller } from "../../src/index.js";
import { errorOfPeak, exactLoop, readCase } from "../support/cases.js";
import { fly, inputsOf, statusesOf, UNTUNED } from "../support/fly.js";
import { nearlyParallelLimits, OVEN, TOO_HOT } from "../support/awkward-models.js";

/** A cart that brakes at 1 m/s² at most, with a wall at 1 m that its reference pulls it through. */
const cart = (initialState, changes = {}) => ({
  sampleTime: 0.1,
  horizon: 30,
  plant: {
    time: "continuous",
    A: [
      [0, 1],
      [0, 0],
    ],
    B: [[0], [1]],
  },
  states: [{ max: 1 }, {}],
  inputs: [{ min: -1, max: 1, safe: -0.25 }],
  weights: { state: [100, 1], input: 0.01 },
  scenario: { steps: 80, initialState, reference: [{ step: 0, state: [5, 0] }] },
  ...changes,
});

const aircraft = compile(readCase("aircraft"));

describe("hard limits that cannot be met", () => {
  it.each([[{}], [{ polish: false }], [{ kernel: "plain" }]])(
    "make a cart brake fully, and then recover (%o)",
    (options) => {
      const flight = fly(compile(cart([0, 2])), options);
      // It stops after 2 s, a metre past the wall.
      for (const { u, status } of flight.slice(0, 20)) expect([status, u[0]]).toEqual(["infeasible", -1]);
      expect(flight.at(-1).status).toBe("solved");
      expect(flight.at(-1).state[0]).toBeCloseTo(1, 3);
    },
  );

  it.each([1e-2, 1e-4, 1e-6])("are noticed when the overshoot is only %f", (overshoot) => {
    const [first] = fly(compile(cart([0.5 + overshoot, 1]), UNTUNED));
    expect([first.status, first.u[0]]).toEqual(["infeasible", -1]);
  });

  it.each([1e-5, 1e-7, 1e-10])("are noticed beside limits that are only %f from parallel", (angle) => {
    const step = (gap) => new Controller(compile(nearlyParallelLimits(angle, gap), UNTUNED)).step([0, 0]);
    expect(step(1e-4).status).toBe("infeasible");
    const { status, u } = step(-1e-4);
    expect(status).toBe("solved");
    expect(u[1] * angle).toBeCloseTo(1, 6);
  });

  it("do not include a stop that is exactly possible, even far from the origin", () => {
    for (const origin of [0, 1e6]) {
      const scenario = { steps: 60, initialState: [origin - 1, 0], reference: [{ step: 0, state: [origin + 50, 0] }] };
      const flight = fly(compile(cart([], { scenario, states: [{ max: origin + 1 }, {}] })));
      expect(statusesOf(flight)).toEqual(["solved"]);
      expect(Math.max(...flight.map(({ state }) => state[0])) - origin).toBeLessThan(1 + 1e-7);
    }
  });

  it("give the input of the same limits made soft and very steep", () => {
    const gust = readCase("aircraft-gust");
    const hard = { ...gust, outputs: gust.outputs.map((output) => ({ ...output, soft: undefined })) };
    const flight = fly(compile(hard));
    expect(statusesOf(flight)).toEqual(["infeasible", "solved"]);
    expect(errorOfPeak(inputsOf(flight), exactLoop("aircraft-gust").inputs)).toBeLessThan(1e-6);
  });

  it("include an input that starts farther outside its limits than it may move, where the limits win", () => {
    const model = cart([0, 0], { inputs: [{ min: -1, max: 1, minMove: -0.1, maxMove: 0.1 }], states: [{}, {}] });
    const controller = new Controller(compile(model));
    controller.reset({ input: [3] });
    expect(controller.step([0, 0])).toMatchObject({ status: "infeasible", u: Float64Array.of(1) });
    expect(controller.step([0, 0]).status).toBe("solved");
  });
});

describe("a measurement that is not finite", () => {
  it.each([NaN, Infinity, -Infinity, null, undefined, 1e300])(
    "(%s) gets the plan's next input and poisons nothing",
    (bad) => {
      const controller = new Controller(aircraft);
      const { states, inputs } = exactLoop("aircraft");
      controller.setReference({ state: [0, 0, 0, 10] });
      controller.step(states[3]);
      const plan = [...controller.plan()];
      for (const k of [1, 2]) {
        const { u, status } = controller.step([0, bad, 0, 0]);
        expect([status, ...u]).toEqual(["bad-measurement", ...plan.slice(2 * k, 2 * k + 2)]);
      }
      const { u, status } = controller.step(states[6]);
      expect(status).toBe("solved");
      u.forEach((value, i) => expect(value).toBeCloseTo(inputs[6][i], 6));
    },
  );

  it("gets the safe input before there is a plan, and after the plan has run out", () => {
    const controller = new Controller(compile(cart([0, 0])));
    expect([...controller.step([NaN, 0]).u]).toEqual([-0.25]);
    controller.step([-3, 0]);
    const planned = [...controller.plan()].slice(1);
    const played = Array.from({ length: 31 }, () => controller.step([NaN, 0]).u[0]);
    expect(played).toEqual([...planned, -0.25, -0.25]);
  });
});

describe("limits on the solver's work", () => {
  it.each([1, 3, 10])("stop it after %i iterations and steps, and never call a wrong input solved", (maxIterations) => {
    const { states, inputs } = exactLoop("aircraft");
    const controller = new Controller(aircraft, { maxIterations, warmStart: false });
    controller.setReference({ state: [0, 0, 0, 10] });
    const statuses = states.slice(0, 60).map((state, k) => {
      const { u, status, iterations, polishSteps } = controller.step(state);
      expect(iterations + polishSteps).toBeLessThanOrEqual(maxIterations);
      expect(Math.max(...u.map(Math.abs))).toBeLessThanOrEqual(25);
      if (status === "solved") u.forEach((value, i) => expect(value).toBeCloseTo(inputs[k][i], 6));
      return status;
    });
    expect([...new Set(statuses)].sort()).toEqual(["iteration-limit", "solved"]);
  });

  it("stop it at the time limit", () => {
    const [first] = fly(aircraft, { timeLimit: 1e-9, polish: false, tolerance: 1e-12 });
    expect(first.status).toBe("time-limit");
    expect(first.u.every((value) => Math.abs(value) <= 25)).toBe(true);
  });
});

it("an absurd reading gets the exact input, or is not called solved", () => {
  const controller = new Controller(compile(OVEN, UNTUNED));
  const statuses = TOO_HOT.map((reading) => {
    controller.reset({ input: [70] });
    const { u, status } = controller.step([reading, 0]);
    if (status === "solved") expect(u[0]).toBe(60);
    return status;
  });
  expect(statuses.slice(0, 15)).toEqual(Array(15).fill("solved"));
  expect(statuses.at(-1)).toBe("inaccurate");
});

describe("a state beyond what the input can hold", () => {
  it.each([2.0001, 2.1, 10, 1e6, 1e12, 1e100])("(%f) still gets the input that fights it", (state) => {
    const controller = new Controller(compile(readCase("unstable"), UNTUNED));
    const { u, status } = controller.step([state]);
    expect(u[0]).toBe(-1);
    expect(status).not.toBe("infeasible");
    expect(controller.step([1.9])).toMatchObject({ status: "solved", u: Float64Array.of(-1) });
  });
});
