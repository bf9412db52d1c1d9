import { expect, test } from "vitest";
import { AIRCRAFT_SWEEP } from "../../offline/paper/aircraft.js";
import { sweepIterations } from "../../offline/tuning/sweep.js";
import { readCase } from "../support/cases.js";

const points = sweepIterations(readCase("aircraft"), { ...AIRCRAFT_SWEEP, gammas: [1], warmStart: false });
const iterations = (metric, alpha) => points.find((p) => p.metric === metric && p.alpha === alpha).meanIterations;

test("every sample is solved at γ*, so the cap hides nothing there", () => {
  expect(points.map(({ unsolved }) => unsolved)).toEqual([0, 0, 0, 0]);
});

test.each([0.5, 0.99])("at γ* and α = %f the metric gains about an order of magnitude", (alpha) => {
  expect(iterations("none", alpha) / iterations("optimal", alpha)).toBeGreaterThan(8);
});

test.each(["optimal", "none"])("at γ*, α = 0.99 beats 0.5 (metric: %s)", (metric) => {
  expect(iterations(metric, 0.99)).toBeLessThan(0.7 * iterations(metric, 0.5));
});
