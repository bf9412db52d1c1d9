import { expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { Controller } from "../../src/index.js";
import { Random } from "../../src/random.js";
import { UNTUNED } from "../support/fly.js";

it("a plant that has run far past its squared soft limits is never called infeasible", () => {
  const plant = {
    time: "discrete",
    A: [
      [-0.191, -0.886, 0.189, -0.562],
      [0.0521, 0.105, 0.244, -0.449],
      [-0.923, -0.565, 0.226, -0.902],
      [1.41, -0.321, 1.16, -0.819],
    ],
    B: [
      [-0.00158, 0.0000188],
      [-0.741, -0.00622],
      [0.00174, -0.00136],
      [0.00104, -1.09],
    ],
    C: [
      [0.764, -0.381, 2.51, 0.868],
      [0.762, -0.38, 2.51, 0.873],
    ],
  };
  const model = {
    sampleTime: 0.1,
    horizon: 12,
    plant,
    inputs: [
      { min: -0.389, max: 1.03 },
      { min: -0.597, max: 0.583, minMove: -0.45, maxMove: 0.449 },
    ],
    states: [{}, {}, { min: -1.86, softSquared: 294000 }, {}],
    outputs: [
      { min: -1.71, max: 1.6, softSquared: 0.0133 },
      { min: -0.849, max: 1.48, softSquared: 4780 },
    ],
    weights: { state: [6.2, 0.111, 5.33, 0.1], output: [1.55, 0.72], input: [2.23e-7, 4.08e-7] },
  };
  const controller = new Controller(compile(model, UNTUNED));
  const random = new Random(1);
  const statuses = Array.from({ length: 300 }, () => controller.step(plant.A.map(() => 150 * random.normal())).status);
  expect(statuses).not.toContain("infeasible");
  expect(statuses.filter((status) => status === "solved").length).toBeGreaterThan(250);
});

it("ADMM alone solves a sample whose only violation is rounding", () => {
  const plant = { time: "discrete", A: [[0.9]], B: [[0.1]] };
  const model = {
    sampleTime: 1,
    horizon: 20,
    plant,
    inputs: [{ min: -0.7, max: 0.7 }],
    weights: { state: 1, input: 1 },
  };
  const controller = new Controller(compile(model, UNTUNED), { polish: false });
  for (let ulps = 0; ulps < 20; ulps++) {
    const level = 0.7 * (1 + ulps * Number.EPSILON);
    controller.setReference({ state: [level], input: [level] });
    const { status, u } = controller.step([level]);
    expect(status).toBe("solved");
    expect(u[0]).toBeCloseTo(0.7, 9);
  }
});
