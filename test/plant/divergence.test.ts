import { expect, test } from "vitest";
import { DivergenceWatch } from "../../src/plant/divergence.js";

function diverges(steps, stateAt) {
  const watch = new DivergenceWatch([stateAt(0)], steps);
  let step = 0;
  while (step < steps) if (watch.hasRunAway([stateAt(step++)])) return true;
  return watch.keepsGrowing(() => [stateAt(step++)]);
}

test.each([
  ["exponential growth", (k) => 1.1 ** k],
  ["exponential growth in tiny units", (k) => 1e-30 * 1.1 ** k],
  ["a growing oscillation", (k) => 1.1 ** k * Math.sin(k)],
  ["growth after a late kick", (k) => (k < 90 ? 0 : 1.2 ** (k - 90))],
  ["overflow", (k) => 1e10 ** k],
  ["NaN", (k) => (k < 5 ? 0 : NaN)],
])("%s is divergence", (_, stateAt) => {
  expect(diverges(100, stateAt)).toBe(true);
});

test.each([
  ["rest", () => 0],
  ["rest in huge units", () => 1e25],
  ["a ramp", (k) => 1e9 * k],
  ["a late, steady acceleration", (k) => Math.max(0, k - 95) ** 2],
  ["a large step at the very end", (k) => (k < 99 ? 0 : 1e9)],
  ["growth that settles", (k) => Math.min(1.1 ** k, 1e5)],
])("%s is not", (_, stateAt) => {
  expect(diverges(100, stateAt)).toBe(false);
});
