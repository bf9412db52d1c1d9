import { expect, test } from "vitest";
import { compile, identify } from "../../offline/index.js";
import { Controller, simulate } from "../../src/index.js";
import { Random } from "../../src/random.js";
import { binarySignal, experiment, range, respond, withNoise } from "./support/plants.js";

const lag = (gain, time) => ({ gain, lags: [time], deadTime: 2 });
const step = (rows, at, size = 1) => range(rows).map((k) => (k >= at ? size : 0));
const noise = (rows, seed, memory = 0) =>
  withNoise(
    new Random(seed),
    range(rows).map((k) => k % 2),
    2,
    memory,
  ).map((value, k) => value - (k % 2));

function found(paths, inputs, { share = 0.02, ...options } = {}) {
  const outputs = respond({ paths }, inputs).map((clean, i) => withNoise(new Random(i), clean, share));
  return identify(...experiment(inputs, outputs, options));
}

test("an input that never moved is held where it was, in a model that still runs", () => {
  const { warnings, model } = found([[lag(2, 20), null]], [step(300, 10), step(300, 0, 0)]);
  expect(warnings).toEqual([expect.stringMatching(/^u2 never moved.*holds it at 0/)]);
  expect(model.description).toContain("u2 never moved");
  const { rows } = simulate(new Controller(compile(model)));
  expect(rows.every(({ input }) => input[1] === 0)).toBe(true);
  expect(rows.at(-1).output[0]).toBeCloseTo(model.scenario.reference[1].output[0], 1);
});

test.each([0, 50])("an input that stays at %i beside mere noise gives no model", (level) => {
  expect(() => identify(...experiment([step(300, 0, level)], [noise(300, 1)]))).toThrow(/u1 never moved.*--before/);
});

test("a step just before the first row is assumed aloud, or taken from the user", () => {
  const inputs = [step(300, 0, 50)];
  const assumed = found([[lag(0.5, 30)]], inputs);
  expect(assumed.warnings).toEqual([expect.stringMatching(/taken to have stepped from 0 to 50.*--before/)]);
  expect(assumed.paths[0].gain.value).toBeCloseTo(0.5, 1);
  const told = found([[lag(0.5, 30)]], inputs, { before: [40] });
  expect([told.warnings, told.model.operatingPoint.input]).toEqual([[], [40]]);
  expect(told.paths[0].gain.value).toBeCloseTo(2.5, 1);
});

test("inputs that moved as one give no model, and those that nearly did a warning", () => {
  const first = binarySignal(new Random(1), 900, 15);
  const paths = [[lag(2, 10), lag(1, 25)]];
  expect(() => found(paths, [first, first.map((value) => 3 - 2 * value)])).toThrow(
    /u1 and u2 moved together.*one at a time/,
  );
  const second = first.map((value, k) => (k >= 450 && k < 465 ? -value : value));
  expect(found(paths, [first, second]).warnings[0]).toMatch(/u1 and u2 moved together for the most part/);
});

test.each([100, 300, 3000])("a step test of 150 samples is too short for a lag of %i", (time) => {
  expect(found([[lag(2, time)]], [step(150, 10)]).warnings).toEqual([expect.stringMatching(/too short/)]);
});

test("a poor fit is called poor", () => {
  const { warnings } = found([[lag(2, 10)]], [binarySignal(new Random(1), 900, 15)], { share: 0.9 });
  expect(warnings).toEqual([expect.stringMatching(/the fit of y1 is poor.*larger steps/)]);
});

test.each([0, 0.9, 0.995])("an output that is only noise, of memory %d, gives no model", (memory) => {
  for (const seed of range(4)) {
    const data = experiment([binarySignal(new Random(10 + seed), 600, 15)], [noise(600, seed, memory)]);
    expect(() => identify(...data)).toThrow(/too poor for a model/);
  }
});

test("an output that never moved is not controlled", () => {
  const inputs = [step(300, 10)];
  const { warnings, model } = identify(
    ...experiment(inputs, [step(300, 0, 7), ...respond({ paths: [[lag(1, 20)]] }, inputs)]),
  );
  expect([warnings, model.offsetFree]).toEqual([[expect.stringMatching(/^y1 never moved/)], ["y2"]]);
  expect(simulate(new Controller(compile(model))).diverged).toBe(false);
});

test("a few steps on a plant that is not linear give plain lags of the right sign", () => {
  const levels = (...changes) => range(600).map((k) => changes.findLast(([at]) => k >= at)?.[1] ?? 0);
  const inputs = [levels([10, 100], [200, 5], [400, 70]), levels([100, 50], [300, 80], [500, 10])];
  const [linear] = respond(
    {
      paths: [
        [
          { gain: 0.7, lags: [170, 15] },
          { gain: 0.2, lags: [200, 90] },
        ],
      ],
    },
    inputs,
  );
  const bent = linear.map((rise, k) => 20 + rise - 0.004 * rise ** 2 + 0.5 * Math.sin(k / 70));
  const { paths, model } = identify(...experiment(inputs, [withNoise(new Random(1), bent, 0.01)]));
  expect(paths.every(({ gain, integrates, damping, lead }) => gain.value > 0 && !integrates && !damping && !lead)).toBe(
    true,
  );
  expect(model.operatingPoint).toEqual({ input: [0, 0], output: [expect.closeTo(20, -0.5)] });
});

test.each([
  [{ period: 2.5 }, /--period 2.5 is no whole multiple of the data's 1 s/],
  [{ order: 2, structure: "first-order" }, /--order counts the states/],
  [{ order: 30 }, /too few rows for a state-space model of order 30/],
  [{ deadTime: [1, 2] }, /--dead-time has 2 values/],
  [{ deadTime: [500] }, /over half of the test/],
  [{ rows: [[95, 200]] }, /at least 12 rows.*only rows 95 to 100 of 100/],
  [{ outputs: ["u1"] }, /u1 is given twice/],
  [{ outputs: ["y2"] }, /no column "y2": its columns are 1 "u1", 2 "y1"/],
  [{ sampleTime: undefined }, /--time, or give --sample-time/],
  [{ sampleTime: -1 }, /sampleTime: /],
  [{ input: ["u1"] }, /Unrecognized key/],
])("%j is refused", (options, message) => {
  expect(() => found([[lag(1, 10)]], [step(100, 10)], options)).toThrow(message);
});
