import { expect, test } from "vitest";
import { errorOfPeak, exactLoop, readCase } from "../support/cases.js";
import { fly, peak } from "./loops.js";

const aircraft = readCase("aircraft");
const attack = (rows) => peak(rows.map(({ output }) => output[0]));

test.each([1, 3])("with a delay of %d it computes the commands that it does without", (delay) => {
  const rows = fly({ ...aircraft, delay });
  const inputs = rows.map(({ input }) => input);
  expect(errorOfPeak(inputs, exactLoop("aircraft").inputs)).toBeLessThan(1e-6);
  expect(attack(rows)).toBeLessThan(0.5 + 1e-6);
  expect(rows.findIndex(({ output }) => output[1] !== 0)).toBe(delay + 1);
});

test.each([1, 2, 3])("it flies its manoeuvre from two noisy outputs (seed %d)", (seed) => {
  const noise = 0.01;
  const estimator = { processNoise: 1e-6, measurementNoise: noise ** 2 };
  const rows = fly({ ...aircraft, estimator, scenario: { ...aircraft.scenario, noise, seed } });
  expect(rows[0].measurement).toHaveLength(2);
  expect(Math.abs(rows[59].output[1] - 10)).toBeLessThan(10 * noise);
  expect(Math.abs(rows[119].output[1])).toBeLessThan(10 * noise);
  expect(attack(rows)).toBeLessThan(0.5 + 3 * noise);
  // The pitch rate has no sensor, and differencing the pitch would be 0.28°/s wrong on average.
  expect(peak(rows.map(({ state, estimate }) => estimate[2] - state[2]))).toBeLessThan(0.28);
});
