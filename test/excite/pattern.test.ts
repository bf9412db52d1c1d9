import { expect, test } from "vitest";
import { Experiment } from "../../src/excite/experiment.js";
import { patternOf } from "../../src/excite/pattern.js";
import { parseRig } from "../../src/excite/rig.js";

const rigOf = (inputs, more = {}) =>
  parseRig({
    sampleTime: 1,
    inputs: Array.from({ length: inputs }, (_, j) => ({ name: `u${j}`, min: 10, max: 30 })),
    outputs: [{ name: "y" }],
    ...more,
  });
const levelsOf = (values) => [...values].filter((value, k) => value !== values[k - 1]);

test.each([1, 2, 4, 8])("%i binary signals are balanced, and unlike each other", (inputs) => {
  const signals = patternOf(rigOf(inputs), {}).map((values) =>
    [...values.subarray(60)].map((value) => (value - 20) / 10),
  );
  const meanProduct = (a, b) => a.reduce((sum, value, k) => sum + value * (b?.[k] ?? 1), 0) / a.length;
  signals.forEach((signal, j) => {
    expect(new Set(signal)).toEqual(new Set([-1, 1]));
    expect(Math.abs(meanProduct(signal))).toBeLessThan(0.06);
    for (const other of signals.slice(j + 1)) expect(Math.abs(meanProduct(signal, other))).toBeLessThan(0.2);
  });
});

test("steps move one input at a time, around the start", () => {
  const [first, second] = patternOf(rigOf(2), { pattern: "steps", hold: 50, start: [20, 10], amplitude: 0.5 });
  expect([levelsOf(first), levelsOf(second)]).toEqual([
    [20, 25, 15, 20],
    [10, 20, 10],
  ]);
  expect(first.some((value, k) => value !== 20 && second[k] !== 10)).toBe(false);
  expect(first.filter((value) => value === 25)).toHaveLength(50);
});

test("a limit on moves turns steps into ramps", () => {
  const [values] = patternOf(rigOf(1, { inputs: [{ name: "u", min: 10, max: 30, minMove: -4, maxMove: 4 }] }), {});
  expect([Math.max(...values), Math.max(...values.subarray(1).map((value, k) => Math.abs(value - values[k])))]).toEqual(
    [30, 4],
  );
});

test.each([
  [{ start: [5] }, /cannot start at 5, outside its range of 10 to 30/],
  [{ duration: 100, hold: 50 }, /too short/],
  [{ duration: 1e9 }, /shorten it/],
])("%j is refused", (options, message) => {
  expect(() => patternOf(rigOf(1), options)).toThrow(message);
});

test("a row has the input that the device says acted, and a restart starts the time again", () => {
  const rows = [];
  const experiment = new Experiment(rigOf(1, { delay: 1 }), [Float64Array.of(11, 12, 13, 14, 15, 16, 17)], (row) =>
    rows.push([row.time, ...row.inputs]),
  );
  const plans = [
    [7, 10],
    [8, 10],
    [9, 11],
    [10, 99],
    [12, 14],
    [0, 10],
  ].map(([seq, applied], n) => experiment.answer({ seq, readings: [0], applied: [applied] }, n === 0 || seq === 0));
  experiment.flush();
  expect(plans.map(([[first]]) => first)).toEqual([11, 12, 13, 14, 16, 17]);
  expect(rows).toEqual([
    [0, 11],
    [1, 99],
    [2, 13],
    [3, 14],
    [5, 16],
    [0, 17],
  ]);
});

test("a device that does not apply its commands is reported once", () => {
  const notices = [];
  const experiment = new Experiment(
    rigOf(1),
    [new Float64Array(50).fill(30)],
    () => {},
    (text) => notices.push(text),
  );
  for (let seq = 0; seq < 40; seq++) experiment.answer({ seq, readings: [0], applied: [10] }, seq === 0);
  expect(notices).toEqual([expect.stringContaining("applies u0 = 10, not 30")]);
});
