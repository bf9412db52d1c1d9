import { describe, expect, test } from "vitest";
import { bundled, fly, peak, trackingErrors } from "./loops.js";

const estimator = { processNoise: 1e-4, measurementNoise: 1e-4 };
const finalError = (model) => peak(trackingErrors(fly(model).at(-1)));

describe("two pumps, every entry of B 20% off, and a constant bias", () => {
  const { plant, sampleTime } = bundled("tanks");
  const slowestTimeConstant = 90;
  const process = (signs: number[], changes = {}) => ({
    sampleTime,
    horizon: 20,
    plant,
    inputs: [0, 1].map(() => ({ min: -3, max: 3 })),
    weights: { output: 1, input: 0.1, move: 0.1 },
    estimator,
    offsetFree: true,
    scenario: {
      steps: (30 * slowestTimeConstant) / sampleTime,
      reference: [{ step: 0, output: [2, 1] }],
      plant: { B: plant.B.map((row, i) => row.map((b) => b * (1 + 0.2 * signs[i]))) },
      inputBias: [0.3, -0.2],
    },
    ...changes,
  });

  // prettier-ignore
  test.each([[[1, 1, 1, 1]], [[-1, -1, -1, -1]], [[1, -1, 1, -1]], [[-1, -1, 1, 1]], [[1, 1, -1, -1]]])(
    "settle within 1e-4 in 30 time constants, with errors signed %j",
    (signs) => expect(finalError(process(signs))).toBeLessThan(1e-4),
  );

  test("keep an offset without offsetFree", () => {
    expect(finalError(process([1, 1, 1, 1], { offsetFree: false }))).toBeGreaterThan(0.01);
  });

  test("also settle when the state is measured", () => {
    expect(finalError(process([1, -1, 1, -1], { estimator: undefined }))).toBeLessThan(1e-4);
  });
});

test("an integrating plant settles against a constant load", () => {
  // prettier-ignore
  const plant = { time: "continuous", A: [[0, 1], [0, -1]], B: [[0], [1]], C: [[1, 0]] };
  const scenario = { steps: 600, reference: [{ step: 0, output: [5] }], inputBias: [0.4], plant: { B: [[0], [1.2]] } };
  const motor = {
    sampleTime: 0.1,
    horizon: 20,
    plant,
    inputs: [{ min: -2, max: 2 }],
    weights: { output: 1, input: 0.1 },
  };
  expect(finalError({ ...motor, estimator, offsetFree: true, scenario })).toBeLessThan(1e-4);
});

test("an unreachable reference settles at the nearest point, and leaves no wind-up", () => {
  const heater = (stepsOutOfReach) => ({
    sampleTime: 1,
    horizon: 10,
    plant: { time: "discrete", A: [[0.9]], B: [[0.1]] },
    inputs: [{ min: 0, max: 1 }],
    weights: { output: 1, input: 0.1 },
    estimator,
    offsetFree: true,
    scenario: {
      steps: stepsOutOfReach + 200,
      inputBias: [-0.2],
      reference: [
        { step: 0, output: [5] },
        { step: stepsOutOfReach, output: [0.3] },
      ],
    },
  });
  const [short, long] = [300, 3000].map((steps) => fly(heater(steps)).slice(steps));
  expect(long[0].output[0]).toBeCloseTo(0.8, 6);
  expect(long[0].input[0]).toBeLessThan(0.5);
  expect(peak(long.map((row, k) => row.output[0] - short[k].output[0]))).toBeLessThan(1e-6);
  expect(long.at(-1).output[0]).toBeCloseTo(0.3, 6);
});

test("the bundled tanks reach each set point through noise, within their limits", () => {
  const rows = fly(bundled("tanks"));
  expect(peak(rows.slice(-20).flatMap(trackingErrors))).toBeLessThan(0.05);
  expect(Math.max(...rows.map(({ input }) => input[0] + input[1]))).toBeCloseTo(7.5, 9);
  expect(peak(rows.slice(1).map(({ input }, k) => input[0] - rows[k].input[0]))).toBeLessThanOrEqual(0.5 + 1e-12);
});
