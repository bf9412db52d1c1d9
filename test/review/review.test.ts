import { describe, expect, test } from "vitest";
import { bundledModels } from "../../cli/bundled.js";
import { compile } from "../../offline/compile.js";
import { review } from "../../offline/review/review.js";
import { Controller, simulate } from "../../src/index.js";
import { bundled } from "../real-plants/loops.js";
import { UNTUNED } from "../support/fly.js";

const reviewed = (model, options = {}) => review(model, { ...UNTUNED, samples: 20, ...options }).review;
const keysOf = (model, topic) =>
  reviewed(model).findings.flatMap((finding) => (finding.topic === topic ? [finding.key] : []));

const lag = {
  sampleTime: 1,
  horizon: 10,
  plant: { time: "discrete", A: [[0.9]], B: [[0.1]] },
  weights: { output: 1, input: 0.01 },
};
// prettier-ignore
const cart = { sampleTime: 0.1, plant: { time: "continuous", A: [[0, 1], [0, 0]], B: [[0], [1]], C: [[1, 0]] } };
const step = (output) => ({ steps: 50, reference: [{ step: 0, output: [output] }] });

test.each([...bundledModels().keys()])("the bundled %s raises no alarm", (name) => {
  expect(reviewed(bundled(name)).findings).toEqual([]);
});

describe("review names the key to change for", () => {
  test.each([
    [
      "an integrator",
      {
        sampleTime: 1,
        horizon: 2,
        plant: { time: "discrete", A: [[1]], B: [[0.1]] },
        weights: { output: 1, move: 10 },
      },
    ],
    ["a cart", { ...cart, horizon: 8, weights: { output: 1, move: 1 } }],
  ])("%s that a move weight and a short horizon leave barely damped, and its advice works", (_, model) => {
    const [finding] = reviewed(model).findings;
    expect(finding).toMatchObject({ topic: "damping", key: "horizon" });
    const horizon = Number(/lengthen horizon to (\d+)/.exec(finding.message)[1]);
    expect(keysOf({ ...model, horizon }, "damping")).toEqual([]);
  });

  test("an unstable loop, which has no margins", () => {
    const { stable, margins, findings } = reviewed({ ...cart, horizon: 3, weights: { output: 1, move: 10 } });
    expect([stable, findings[0].topic, findings[0].key]).toEqual([false, "stability", "horizon"]);
    expect(margins).toMatchObject([{ gainUp: 1, gainDown: 1, phaseDegrees: 0, delaySeconds: 0 }]);
  });

  test.each([
    ["a hard limit on an output", { ...lag, outputs: [{ max: 1 }] }, "limits", "outputs[0].soft"],
    [
      "a reference out of reach",
      { ...lag, inputs: [{ min: 0, max: 1 }], scenario: step(2) },
      "references",
      "inputs[0].max",
    ],
    [
      "a reference beyond a soft limit",
      { ...lag, outputs: [{ max: 1, soft: 100 }], offsetFree: true, scenario: step(2) },
      "references",
      "outputs[0].max",
    ],
    [
      "an offset from the input's weight",
      { ...lag, weights: { output: 1, input: 1 }, scenario: step(2) },
      "offset",
      "offsetFree",
    ],
    [
      "noise that shakes an input",
      { ...lag, inputs: [{ min: -1, max: 1 }], scenario: { steps: 9, noise: 0.1 } },
      "noise",
      "weights.input",
    ],
    ["a plant that doubles between samples", { ...lag, plant: { ...lag.plant, A: [[3]] } }, "sampleTime", "sampleTime"],
    [
      "a plant that settles between samples",
      { ...lag, plant: { time: "continuous", A: [[-9]], B: [[9]] } },
      "sampleTime",
      "sampleTime",
    ],
    [
      "sampling far faster than the loop",
      { ...lag, sampleTime: 1e-3, plant: { time: "continuous", A: [[-1]], B: [[1]] } },
      "sampleTime",
      "sampleTime",
    ],
    [
      "a horizon that holds the loop back",
      { ...lag, horizon: 2, weights: { output: 1, move: 300 } },
      "horizon",
      "horizon",
    ],
    [
      "a true plant that the loop cannot stand",
      { ...lag, scenario: { steps: 9, plant: { B: [[0.5]] } } },
      "robustness",
      "weights.input",
    ],
  ])("%s", (_, model, topic, key) => expect(keysOf(model, topic)).toEqual([key]));

  test("a horizon within one path's dead time", () => {
    const plant = { transfer: [["1/(5s+1)", "exp(-12s)/(5s+1)"]] };
    expect(keysOf({ ...lag, plant, weights: { output: 1, move: 1, input: 0.1 } }, "horizon")).toEqual(["horizon"]);
  });
});

test("a lag's pole, noise and offset are those of the closed form", () => {
  // With one step, u = −ab·x/(b² + r).
  const [a, b, r] = [0.9, 0.1, 0.01];
  const gain = (a * b) / (b * b + r);
  const pole = a - b * gain;
  const { poles, noise, loads, margins } = reviewed({ ...lag, horizon: 1, scenario: { steps: 1, noise: 0.2 } });
  expect(poles).toMatchObject([{ of: "controller", real: expect.closeTo(pole, 12), damping: 1 }]);
  expect(noise[0].deviation / (0.2 * gain * Math.sqrt(1 + (b * gain) ** 2 / (1 - pole ** 2)))).toBeCloseTo(1, 2);
  expect(loads[0].offsets[0].offset / loads[0].load).toBeCloseTo(b / (1 - pole), 9);
  expect(margins[0]).toMatchObject({ gainUp: expect.closeTo((1 + a) / (b * gain), 6), gainDown: null });
});

test("the noise on an input, through a filter and offsets, is what a long flight shows", () => {
  const estimator = { processNoise: 1e-3, measurementNoise: 1e-2 };
  const model = {
    ...cart,
    horizon: 20,
    delay: 1,
    weights: { output: 1, input: 0.1 },
    estimator,
    offsetFree: true,
    scenario: { steps: 30000, noise: 0.1 },
  };
  const { rows } = simulate(new Controller(compile(model, UNTUNED)));
  const measured = Math.sqrt(
    rows.slice(500).reduce((total, { input }) => total + input[0] ** 2, 0) / (rows.length - 500),
  );
  expect(reviewed(model).noise[0].deviation / measured).toBeCloseTo(1, 1);
});

test("a long dead time's poles at zero are not taken for swings", () => {
  const plant = { transfer: [["exp(-60.5s)/(20s+1)"]] };
  const { poles, findings } = reviewed({ sampleTime: 1, horizon: 120, plant, weights: { output: 1, move: 10 } });
  expect(findings).toEqual([]);
  expect(poles.filter(({ of }) => of === "controller").length).toBeLessThanOrEqual(3);
});

test("the error that a loop survives stops short of its gain margin", () => {
  const { margins, robustness } = reviewed({ ...cart, horizon: 20, weights: { output: 1, input: 1e-6 } });
  expect(margins[0].gainUp).toBeLessThan(1.5);
  expect(1 + robustness.survives).toBeLessThan(margins[0].gainUp);
  expect(robustness.firstLost.how).toBe("is unstable");
});

test("the search keeps to a stated range, and its hardest sample takes the work that it says", () => {
  const model = bundled("aircraft");
  const { search } = reviewed(model, {
    samples: 100,
    ranges: { start: { attack: [-0.1, 0.2] }, reference: { pitch: [3, 4] } },
  });
  const valuesOf = (of) => search.hardest.filter((_, k) => search.ranges[k].of === of);
  const [state, [pitch]] = [valuesOf("start"), valuesOf("reference").slice(-1)];
  expect([state[1] >= -0.1, state[1] <= 0.2, pitch >= 3, pitch <= 4]).toEqual([true, true, true, true]);
  const statusWith = (maxIterations) => {
    const controller = new Controller(compile(model, UNTUNED), { maxIterations });
    controller.reset({ input: valuesOf("input") });
    controller.setReference({ state: [0, 0, 0, pitch] });
    return controller.step(state).status;
  };
  expect([statusWith(search.leastMaxIterations), statusWith(search.mostWork >> 1)]).toEqual([
    "solved",
    "iteration-limit",
  ]);
});

test("with no scenario, the search still reaches the limits", () => {
  const { search } = reviewed({
    ...cart,
    horizon: 20,
    inputs: [{ min: -1, max: 1 }],
    weights: { output: 1, input: 0.1 },
  });
  expect(search.mostWork).toBeGreaterThan(0);
});

test("a heater that rests on its lower limit is tried with a load that it can answer", () => {
  const [{ load, offsets }] = reviewed({ ...lag, inputs: [{ min: 0, max: 100 }], offsetFree: true }).loads;
  expect([load, offsets[0].offset]).toEqual([-2, expect.closeTo(0, 4)]);
});
