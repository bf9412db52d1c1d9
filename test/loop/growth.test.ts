import { expect, it } from "vitest";
import { GrowthWatch } from "../../src/loop/growth.js";

function isExponential(state: (k: number) => number) {
  const watch = new GrowthWatch([state(0)]);
  for (let k = 1; k <= 120; k++) watch.add([state(k)]);
  return watch.isExponential;
}

it.each([
  ["from the start", (k) => 1e-9 * 1.2 ** k],
  ["after a manoeuvre", (k) => Math.min(k, 10) + 1.3 ** (k - 60)],
  ["while it swings", (k) => 1.25 ** k * Math.sin(k)],
])("sees a state run away %s", (_, state) => expect(isExponential(state)).toBe(true));

it.each([
  ["rest", () => 5],
  ["a ramp", (k) => k],
  ["a chain of integrators", (k) => k ** 4],
  ["a late step out of noise", (k) => (k < 118 ? 1e-9 * Math.sin(k) : 10)],
  ["a late manoeuvre", (k) => Math.max(0, k - 100) ** 3],
  ["growth that was caught", (k) => 1.3 ** Math.min(k, 90)],
])("takes %s for no divergence", (_, state) => expect(isExponential(state)).toBe(false));
