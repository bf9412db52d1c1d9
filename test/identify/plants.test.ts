import { describe, expect, test } from "vitest";
import { compile, identify } from "../../offline/index.js";
import { Controller, simulate } from "../../src/index.js";
import { Random } from "../../src/random.js";
import {
  binarySignal,
  experiment,
  fitOf,
  flyTruePlant,
  judge,
  range,
  respond,
  seededProcess,
  withNoise,
} from "./support/plants.js";
import { meanFit, seededStructure, simulateModel } from "./support/structures.js";

const steps = (rows, ...changes) => range(rows).map((k) => changes.findLast(([at]) => k >= at)[1]);
const values = (estimates) => estimates.map(({ value }) => value);
const near = (value, share = 0.01) =>
  expect.toSatisfy((found) => Math.abs(found - value) <= share * Math.abs(value), `near ${value}`);

/** A binary test of a plant, with noise of 3% of each output's spread. */
function tested(plant, { rows = 1200, hold = 15, seed = 1 } = {}) {
  const random = new Random(seed);
  const inputs = plant.paths[0].map((_, j) => binarySignal(random, rows, hold, plant.input?.[j] ?? 0));
  return { inputs, outputs: respond(plant, inputs).map((clean) => withNoise(random, clean, 0.03)) };
}

describe("a step test with no noise gives back its plant", () => {
  test.each([
    ["a lag with a fractional dead time", { gain: 2.5, lags: [30], deadTime: 7.4 }],
    ["two lags", { gain: -0.004, lags: [40, 9], deadTime: 2.25 }],
    ["an inverse response", { gain: 3, lags: [25, 8], lead: -12, deadTime: 4 }],
    ["an overshoot from a lead", { gain: 1200, lags: [30, 6], lead: 55, deadTime: 1.5 }],
    ["an integrator", { gain: 0.02, integrates: true, deadTime: 5.5 }],
    ["an integrator with a lag", { gain: -0.3, integrates: true, lags: [12], deadTime: 3 }],
    ["a drum's swell", { gain: 0.05, integrates: true, lags: [15], lead: -12, deadTime: 3.5 }],
    ["a lag shorter than a sample", { gain: 1, lags: [0.6], deadTime: 60 }],
  ])("%s", (_, path) => {
    const inputs = [steps(500, [0, 40], [20, 50], [260, 40])];
    const found = identify(
      ...experiment(inputs, respond({ paths: [[path]], input: [40], output: [300] }, inputs), { sampleTime: 0.5 }),
    );
    const [{ gain, deadTime, timeConstants, lead, integrates }] = found.paths;
    expect(integrates).toBe(path.integrates ?? false);
    expect(gain.value).toEqual(near(path.gain * (integrates ? 2 : 1)));
    expect(deadTime.value).toBeCloseTo(path.deadTime / 2, 1);
    expect(values(timeConstants)).toEqual((path.lags ?? []).map((lag) => near(lag / 2)));
    expect(lead?.value).toEqual(path.lead && near(path.lead / 2));
    expect(found.model.operatingPoint).toEqual({ input: [40], output: [near(300, 1e-5)] });
    expect(found.warnings).toEqual([]);
    expect(fitOf(found.runs[0].outputs[0], simulateModel({ ...found.model }, inputs, [40])[0])).toBeGreaterThan(99.8);
  });

  test("a resonance", () => {
    const [time, damping] = [8, 0.15];
    const ringing = Math.sqrt(1 - damping ** 2) / time;
    const response = (t) =>
      1 -
      Math.exp((-damping * t) / time) * (Math.cos(ringing * t) + (damping / time / ringing) * Math.sin(ringing * t));
    const [path] = identify(
      ...experiment([steps(400, [0, 0], [10, 1])], [range(400).map((k) => 2 * response(Math.max(0, k - 13.5)))]),
    ).paths;
    expect(values([path.gain, path.deadTime, ...path.timeConstants, path.damping])).toEqual(
      [2, 3.5, time, damping].map((value) => near(value)),
    );
  });
});

describe("seeded processes", () => {
  test.each([0, 1, 2])("%i is found, and its model holds the true plant with no offset", (seed) => {
    const { plant, inputs, outputs } = seededProcess(seed);
    const found = identify(...experiment(inputs, outputs));
    const { gainError, deadTimeError } = judge(found, plant);
    expect([gainError < 0.05, deadTimeError < 1, found.warnings]).toEqual([true, true, []]);
    for (const { offset, overshoot } of flyTruePlant(found.model, plant))
      expect([offset < 1e-3, overshoot < 0.2]).toEqual([true, true]);
  });

  test("intervals allow for coloured noise", () => {
    const covered = range(40).map((seed) => {
      const random = new Random(seed);
      const inputs = [binarySignal(random, 600, 20)];
      const [clean] = respond({ paths: [[{ gain: 2, lags: [10], deadTime: 3.5 }]] }, inputs);
      const [{ gain }] = identify(
        ...experiment(inputs, [withNoise(random, clean, 0.1, 0.9)], { structure: "first-order" }),
      ).paths;
      return {
        covers: gain.low < 2 && 2 < gain.high,
        coversAtAThird: Math.abs(gain.value - 2) < (gain.high - gain.value) / 3,
      };
    });
    // Intervals for white noise would be under a third as wide, and would cover about half of the time.
    expect(covered.filter(({ covers }) => covers).length).toBeGreaterThanOrEqual(34);
    expect(covered.filter(({ coversAtAThird }) => coversAtAThird).length).toBeLessThan(28);
  });

  test.each([4, 18])("structure %i runs free nearly as well as the true plant, on other data", (seed) => {
    const { fitted, judged } = seededStructure(seed);
    const { model, structure } = identify(...experiment(fitted.inputs, fitted.outputs));
    expect(structure).toBe("state-space");
    expect(meanFit(judged.outputs, simulateModel(model, judged.inputs))).toBeGreaterThan(
      meanFit(judged.outputs, judged.clean) - 1,
    );
    expect(simulate(new Controller(compile(model))).rows.every(({ status }) => status === "solved")).toBe(true);
  });
});

describe("awkward plants", () => {
  test("a level that drifts at the test's mean input gets the input that holds it", () => {
    const plant = { paths: [[{ gain: 0.01, integrates: true, lags: [6], deadTime: 4 }]], input: [30.2], output: [80] };
    const { inputs } = tested({ ...plant, input: [30] });
    const found = identify(
      ...experiment(
        inputs,
        respond(plant, inputs).map((clean) => withNoise(new Random(2), clean, 0.03)),
      ),
    );
    expect(found.paths[0]).toMatchObject({ integrates: true, gain: { value: near(0.01, 0.03) } });
    expect(found.model.operatingPoint.input[0]).toBeCloseTo(30.2, 1);
    for (const { offset } of flyTruePlant(found.model, plant)) expect(offset).toBeLessThan(1e-3);
  });

  test("a level and a temperature", () => {
    const level = [
      { gain: 0.02, integrates: true, deadTime: 2 },
      { gain: -0.015, integrates: true, lags: [5] },
    ];
    const plant = {
      paths: [
        level,
        [
          { gain: 1, lags: [20], deadTime: 6 },
          { gain: 2, lags: [12] },
        ],
      ],
      input: [5, 7],
      output: [1, 60],
    };
    const { inputs, outputs } = tested(plant);
    const found = identify(...experiment(inputs, outputs));
    expect(found.paths.map(({ integrates }) => integrates)).toEqual([true, true, false, false]);
    expect(judge(found, plant).gainError).toBeLessThan(0.05);
    for (const { offset } of flyTruePlant(found.model, plant)) expect(offset).toBeLessThan(1e-3);
  });

  test("a dead time of 150 samples, and a pair with no effect", () => {
    const plant = {
      paths: [
        [{ gain: 1, lags: [10], deadTime: 150 }, null],
        [
          { gain: 0.5, lags: [8] },
          { gain: 1, lags: [15], deadTime: 3 },
        ],
      ],
    };
    const { inputs, outputs } = tested(plant);
    const { paths, model } = identify(...experiment(inputs, outputs));
    expect(paths[0].deadTime.value).toBeCloseTo(150, 0);
    expect(model.plant.transfer[0][1]).toBe(0);
    for (const { offset } of flyTruePlant(model, plant)) expect(offset).toBeLessThan(1e-3);
  });

  test("a measured disturbance, which rests far from zero", () => {
    const plant = {
      paths: [
        [
          { gain: 2, lags: [20], deadTime: 2 },
          { gain: 0.7, lags: [40], deadTime: 5 },
        ],
      ],
      input: [0, 15],
      output: [21],
    };
    const { inputs, outputs } = tested(plant);
    const { model, paths } = identify(...experiment(inputs, outputs, { inputs: ["u1"], disturbances: ["u2"] }));
    expect(values(paths.map(({ gain }) => gain))).toEqual([near(2, 0.03), near(0.7, 0.05)]);
    const { input, output, disturbance } = model.operatingPoint;
    expect(output[0]).toBeCloseTo(21 + 2 * input[0] + 0.7 * (disturbance[0] - 15), 1);
    expect(simulate(new Controller(compile(model))).rows.at(-1).output[0]).toBeCloseTo(
      model.scenario.reference[1].output[0],
      1,
    );
  });

  test("a motor with a springy load: an integrator beside a resonance", () => {
    const { fitted, judged } = seededStructure(0);
    const turning = ({ inputs, clean }) => [
      respond({ paths: [[{ gain: 0.1, integrates: true }]] }, inputs)[0].map((angle, k) => angle + clean[0][k]),
    ];
    const found = identify(...experiment(fitted.inputs, [withNoise(new Random(1), turning(fitted)[0], 0.02)]));
    expect(found.paths[0]).toMatchObject({ integrates: true, gain: { value: near(0.1) } });
    const rest = found.model.operatingPoint.input;
    expect(Math.abs(rest[0])).toBeLessThan(0.005);
    const [predicted] = simulateModel(found.model, judged.inputs, rest);
    expect(
      fitOf(
        turning(judged)[0],
        predicted.map((value) => value - predicted[0]),
      ),
    ).toBeGreaterThan(90);
  });

  test("an output that shows its own row's input", () => {
    const { inputs, outputs } = tested({ paths: [[{ gain: 1, lags: [5] }]] }, { hold: 2 });
    const { model } = identify(...experiment(inputs, [outputs[0].map((value, k) => value + 0.5 * inputs[0][k])]));
    expect(model.plant).toMatchObject({ A: [[near(Math.exp(-1 / 5))]], D: [[near(0.5)]] });
  });

  test("paths that nearly cancel, and so go the wrong way for long", () => {
    const lag = (gain, time) => ({ gain, lags: [time], deadTime: 3 });
    const plant = {
      paths: [
        [lag(1, 8), lag(1.1, 40)],
        [lag(1.1, 40), lag(1, 8)],
      ],
    };
    const { inputs, outputs } = tested(plant);
    const { model } = identify(...experiment(inputs, outputs));
    const apart = [{ output: [0.03, -0.03] }, { output: [-0.03, 0.03] }];
    for (const { offset } of flyTruePlant(
      { ...model, scenario: { steps: 2000, reference: apart.map((change, step) => ({ step, ...change })) } },
      plant,
    ))
      expect(offset).toBeLessThan(1e-3);
  });

  test("with more inputs than outputs, the loop is stable and has no offset", () => {
    const plant = {
      paths: [
        [
          { gain: 1, lags: [10] },
          { gain: -3, lags: [25], deadTime: 4 },
        ],
      ],
    };
    const { inputs, outputs } = tested(plant);
    const { model, warnings } = identify(...experiment(inputs, outputs));
    expect(warnings).toEqual([]);
    for (const { offset } of flyTruePlant(model, plant)) expect(offset).toBeLessThan(1e-3);
  });

  test("with more outputs than inputs, the first are controlled", () => {
    const plant = { paths: [[{ gain: 1, lags: [10] }], [{ gain: 3, lags: [25], deadTime: 4 }]] };
    const { inputs, outputs } = tested(plant);
    const { model } = identify(...experiment(inputs, outputs));
    expect([model.offsetFree, model.weights.output[1]]).toEqual([["y1"], 0]);
    for (const { offset } of flyTruePlant(model, plant)) expect(offset).toBeLessThan(0.02);
  });
});

describe("what the user fixes", () => {
  const plant = { paths: [[{ gain: 2, lags: [30, 10], deadTime: 8 }]], input: [50], output: [20] };
  const { inputs, outputs } = tested(plant);
  const found = (options) => identify(...experiment(inputs, outputs, options));

  test("the structure and the dead time", () => {
    expect(found({ structure: "first-order" }).paths[0].timeConstants).toHaveLength(1);
    const slow = tested({ paths: [[{ gain: 2, lags: [1500] }]] });
    const integrates = (structure) =>
      identify(...experiment(slow.inputs, slow.outputs, { structure })).paths[0].integrates;
    expect(["auto", "integrating"].map(integrates)).toEqual([false, true]);
    expect(found({ deadTime: [7.5] }).paths[0].deadTime).toEqual({ value: 7.5, low: 7.5, high: 7.5 });
    for (const order of [1, 3]) expect(found({ order }).model.plant.A).toHaveLength(order);
  });

  test.each(["transfer", "state-space"])("a coarser period, for a %s model", (structure) => {
    const { model } = found({ structure, period: 4 });
    const slow = [binarySignal(new Random(5), 100, 5, 50)];
    const [truth] = respond(plant, [slow[0].flatMap((value) => [value, value, value, value])]);
    expect(model.sampleTime).toBe(4);
    expect(
      fitOf(
        truth.filter((_, k) => k % 4 === 0),
        simulateModel(model, slow, [50])[0],
      ),
    ).toBeGreaterThan(97);
  });

  test("several experiments, each of one input and on another day", () => {
    const two = {
      paths: [
        [
          { gain: 2, lags: [20], deadTime: 3 },
          { gain: -1, lags: [35] },
        ],
      ],
    };
    const tests = [0, 1].map((moved) => {
      const own = [0, 1].map((j) => steps(250, [0, 0], [10, j === moved ? 1 : 0]));
      return experiment(own, [
        withNoise(new Random(moved), respond({ ...two, output: [18 + 5 * moved] }, own)[0], 0.02),
      ]);
    });
    expect(
      judge(
        identify(
          tests.map(([columns]) => columns),
          tests[0][1],
        ),
        two,
      ).gainError,
    ).toBeLessThan(0.03);
  });

  test("rows from the middle of a test, where the plant is not at rest", () => {
    const { paths, runs } = found({ rows: [[205, 900]] });
    expect(runs[0].outputs[0]).toEqual(Float64Array.from(outputs[0].slice(204, 900)));
    expect(values([paths[0].gain, ...paths[0].timeConstants])).toEqual([near(2, 0.03), near(30, 0.1), near(10, 0.2)]);
  });
});
