// Many stages in series, sampled fast, have couplings that span dozens of decades.
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { solveAlgebraicRiccati } from "../../offline/design/lqr.js";
import { spectralRadius } from "../../offline/design/poles.js";
import { compile } from "../../offline/index.js";
import { zeroOrderHold } from "../../offline/plant/zero-order-hold.js";
import { Controller } from "../../src/index.js";
import { UNTUNED } from "../support/fly.js";
import { riccatiLimit } from "../support/naive-mpc.js";
import { fly } from "./loops.js";

const table = (rows, columns, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => Number(entry(i, j))));

/** Unit lags, with the input entering at stage `entry`. At rest, every stage from there on equals the input. */
function lags(count: number, entry = 0) {
  const A = table(count, count, (i, j) => (i === j ? -1 : i === j + 1));
  const plant = { A, B: table(count, 1, (i) => i === entry), C: table(1, count, (_, j) => j === count - 1) };
  return { plant, state: A.map((_, i) => (i < entry ? 0 : 1)), input: [1] };
}

/** A rod whose two ends are set to a temperature. At rest, the profile between them is a straight line. */
function rod(count: number) {
  const A = table(count, count, (i, j) => (i === j ? -2 : Math.abs(i - j) === 1));
  const B = table(count, 2, (i, j) => i === j * (count - 1));
  const C = table(2, count, (i, j) => j === Math.floor(((1 + 2 * i) * count) / 4));
  return { plant: { A, B, C }, state: A.map((_, i) => 80 - (30 * (i + 1)) / (count + 1)), input: [80, 50] };
}

describe.each([
  ["5 lags at 1 ms", lags(5), 0.001],
  ["8 lags at 10 ms", lags(8), 0.01],
  ["20 lags at 0.5 s", lags(20), 0.5],
  ["18 lags at 2 ms", lags(18), 0.002],
  ["18 lags, half of them undriven", lags(18, 9), 0.003],
  ["a rod of 30 nodes", rod(30), 0.05],
])("offset-free control of %s", (_, { plant, state, input }, sampleTime) => {
  const output = plant.C.map((row) => state[row.indexOf(1)]);
  const model = { sampleTime, horizon: 15, plant: { time: "continuous", ...plant }, offsetFree: true };

  test.each([
    ["the state", undefined, state],
    ["the outputs", { processNoise: 1e-3, measurementNoise: 1e-3 }, output],
  ])("keeps the input that holds it on its reference, from %s", (_, estimator, measurement) => {
    const controller = new Controller(compile({ ...model, estimator, weights: { output: 1, input: 0.1 } }, UNTUNED));
    controller.reset({ input });
    controller.setReference({ output });
    for (let sample = 0; sample < 3; sample++) {
      const { u, status } = controller.step(measurement);
      expect([status, ...u]).toEqual(["solved", ...input.map((value) => expect.closeTo(value, 6))]);
    }
  });
});

test("a chain's poles are not scattered by rounding, and its Riccati solution is the recursion's", () => {
  const { plant } = lags(16, 8);
  const { A, B } = zeroOrderHold(plant.A, plant.B, 0.05);
  const equation = [new Matrix(A), new Matrix(B), Matrix.eye(16), Matrix.eye(1)] as const;
  const expected = riccatiLimit(...equation);
  const miss = solveAlgebraicRiccati(...equation).sub(expected);
  expect(spectralRadius(equation[0])).toBeCloseTo(Math.exp(-0.05), 12);
  expect(miss.norm() / expected.norm()).toBeLessThan(1e-9);
});

test("speed is held without offset while position, which nothing heeds, runs on", () => {
  const last = fly({
    sampleTime: 0.1,
    horizon: 20,
    plant: {
      time: "continuous",
      A: [
        [0, 1],
        [0, -0.05],
      ],
      B: [[0], [1]],
      C: [[0, 1]],
    },
    inputs: [{ min: -3, max: 2 }],
    weights: { output: 1, input: 0.1 },
    offsetFree: true,
    scenario: { steps: 400, inputBias: -0.3, reference: [{ step: 0, output: [20] }] },
  }).at(-1);
  expect([last.output[0], last.input[0]]).toEqual([expect.closeTo(20, 6), expect.closeTo(0.05 * 20 + 0.3, 6)]);
});
