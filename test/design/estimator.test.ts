import { describe, expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { Controller } from "../../src/index.js";
import { readCase } from "../support/cases.js";
import { fly, statusesOf, UNTUNED } from "../support/fly.js";
import { kalmanGain } from "../support/naive-controller.js";
import { inverse, Matrix } from "ml-matrix";
import { riccatiLimit } from "../support/naive-mpc.js";

const processNoise = Matrix.diag([1e-2, 1e-5, 1e-3, 1e-5]).to2DArray();
const measurementNoise = [
  [1e-4, 2e-5],
  [2e-5, 4e-4],
];
const aircraft = { ...readCase("aircraft"), estimator: { processNoise, measurementNoise } };
const { A, C } = aircraft.plant;

describe("the aircraft's filter", () => {
  const compiled = compile(aircraft, UNTUNED);

  it("has the gain of an independent Riccati recursion", () => {
    const expected = new Matrix(kalmanGain(A, C, processNoise, measurementNoise));
    expect(new Matrix(compiled.estimator.gain).sub(expected).abs().max()).toBeLessThan(1e-9);
  });

  it("uses the reading that is left when the other is missing, and reports it", () => {
    const controller = new Controller(compiled);
    controller.reset({ state: [0, 0, 0, 0] });
    expect(controller.step([NaN, 0.1]).status).toBe("bad-measurement");
    const P = riccatiLimit(
      ...[A, C].map((m) => new Matrix(m).transpose()),
      new Matrix(processNoise),
      new Matrix(measurementNoise),
    );
    P.getColumn(3).forEach((entry, i) =>
      expect(controller.estimate[i]).toBeCloseTo((0.1 * entry) / (P.get(3, 3) + 4e-4), 9),
    );
  });

  it("bridges a horizon of missing readings, and then gives the safe input", () => {
    const flight = fly(compiled, {}, (_controller, plant) => plant.step >= 5 && plant.measurement.fill(NaN));
    const seeing = fly(compiled);
    for (let k = 5; k < 14; k++) flight[k].u.forEach((value, i) => expect(value).toBeCloseTo(seeing[k].u[i], 6));
    expect(flight[14]).toMatchObject({ status: "bad-measurement", u: [0, 0] });
  });
});

describe("offset-free control", () => {
  const process = (rest) => ({
    sampleTime: 1,
    horizon: 15,
    plant: {
      time: "discrete",
      A: [
        [0.9, 0.05],
        [0, 0.8],
      ],
      B: [
        [0.1, 0.02],
        [0.05, 0.2],
      ],
    },
    weights: { output: 1, input: 0.1 },
    offsetFree: true,
    ...rest,
  });

  it.each([
    [1, 1e-10],
    [1e-10, 1],
    [1e-4, 1e-4],
  ])("settles whatever the noise levels (%f, %f)", (processNoise, measurementNoise) => {
    const scenario = { steps: 300, inputBias: [0.3, -0.2], reference: [{ step: 0, output: [1, -1] }] };
    const { output } = fly(compile(process({ estimator: { processNoise, measurementNoise }, scenario }), UNTUNED)).at(
      -1,
    );
    expect(Math.hypot(output[0] - 1, output[1] + 1)).toBeLessThan(1e-6);
  });

  it("starts without a bump from a plant at rest under an input and a bias that it was not told of", () => {
    const { A, B } = process().plant;
    const resting = inverse(Matrix.eye(2).sub(A))
      .mmul(new Matrix(B))
      .mmul(Matrix.columnVector([2.3, 0.8]))
      .to1DArray();
    const reference = [{ step: 0, output: resting }];
    const scenario = { steps: 20, initialState: resting, initialInput: [2, 1], inputBias: [0.3, -0.2], reference };
    const flight = fly(
      compile(process({ estimator: { processNoise: 1e-3, measurementNoise: 1e-3 }, scenario }), UNTUNED),
    );
    for (const { u } of flight) expect(Math.hypot(u[0] - 2, u[1] - 1)).toBeLessThan(1e-6);
  });

  it("holds an unstable plant short of an unreachable reference, with input to spare", () => {
    const scenario = { steps: 400, reference: [{ step: 0, output: [10] }] };
    const plant = { time: "discrete", A: [[1.2]], B: [[1]] };
    const flight = fly(compile(process({ plant, inputs: [{ min: -1, max: 1 }], scenario }), UNTUNED));
    expect(statusesOf(flight)).toEqual(["solved"]);
    expect(flight.at(-1).output[0]).toBeCloseTo(0.98 / 0.2, 6);
  });

  it("lets a spare input hold the reference when the preferred one saturates", () => {
    const plant = { time: "discrete", A: [[0.5]], B: [[0.5, 0.5]] };
    const scenario = { steps: 100, inputBias: [0.1, 0], reference: [{ step: 0, output: [3] }] };
    const rest = { plant, inputs: [{ max: 1 }, {}], weights: { output: 1, input: [0.01, 1] }, scenario };
    const { output, u } = fly(compile(process(rest), UNTUNED)).at(-1);
    [output[0] - 3, u[0] - 1, u[1] - 1.9].forEach((error) => expect(Math.abs(error)).toBeLessThan(1e-6));
  });
});
