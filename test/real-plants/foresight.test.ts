import { expect, test } from "vitest";
import { bundled, fly, peak, sumOfSquares, trackingErrors } from "./loops.js";

const { plant, sampleTime } = bundled("tanks");
const MOVE_WEIGHT = 0.5;
const tanks = {
  sampleTime,
  horizon: 20,
  plant,
  inputs: [0, 1].map(() => ({ min: -3, max: 3 })),
  weights: { output: 1, move: MOVE_WEIGHT },
};

function cost(rows) {
  const moves = rows.flatMap(({ input }, k) => input.map((u, i) => u - (rows[k - 1]?.input[i] ?? 0)));
  return sumOfSquares(rows.flatMap(trackingErrors)) + MOVE_WEIGHT * sumOfSquares(moves);
}

test("with preview the plant moves before the step, at a lower cost", () => {
  const scenario = { steps: 120, reference: [{ step: 40, output: [2, 1] }] };
  const [blind, ahead] = [false, true].map((preview) => fly({ ...tanks, preview, scenario }));
  expect(blind[40].output[0]).toBe(0);
  expect(ahead[40].output[0]).toBeGreaterThan(0.5);
  expect(ahead.findIndex(({ input }) => input[0] !== 0)).toBe(40 - tanks.horizon);
  expect(cost(ahead)).toBeLessThan(cost(blind) / 2);
});

test("a measured disturbance is rejected better than the same one unmeasured", () => {
  const sensed = { ...tanks, estimator: { processNoise: 1e-4, measurementNoise: 1e-4 }, offsetFree: true };
  const scenario = { steps: 200, disturbances: [{ step: 10, value: [3] }] };
  const unaware = { ...plant, E: plant.E.map(() => [0]) };
  const measured = fly({ ...sensed, scenario });
  const unmeasured = fly({ ...sensed, plant: unaware, scenario: { ...scenario, plant: { E: plant.E } } });
  expect(cost(measured)).toBeLessThan(cost(unmeasured));
  expect(peak(measured.flatMap(trackingErrors))).toBeLessThan(peak(unmeasured.flatMap(trackingErrors)));
});
