import { expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { parseModel } from "../../offline/model/parse.js";
import { Controller } from "../../src/index.js";
import { errorOfPeak, exactLoop, readCase } from "../support/cases.js";
import { fly, inputsOf, meanOf, statusesOf, UNTUNED } from "../support/fly.js";
import { kicked } from "../support/kicked.js";

it.each([
  ["aircraft", 2],
  ["quadcopter", 3],
  ["servo", 2],
])(
  "kicked at every sample, the %s flies as from cold starts, and needs ADMM only at its %i changes of reference",
  (name, changes) => {
    const quiet = readCase(name);
    const model = kicked(quiet, parseModel(quiet).description.plant.B, exactLoop(name).inputs, 1);
    const flight = fly(compile(model, UNTUNED));
    expect(statusesOf(flight)).toEqual(["solved"]);
    expect(flight.filter(({ iterations }) => iterations > 0).length).toBeLessThanOrEqual(changes);
    expect(flight.filter(({ polishSteps }) => polishSteps > 0).length).toBeGreaterThan(changes);
    const cold = fly(compile(model, UNTUNED), { warmStart: false });
    expect(errorOfPeak(inputsOf(flight), inputsOf(cold))).toBeLessThan(1e-9);
  },
);

it("a battery with prices alone, which is nearly a linear program, keeps its set from sample to sample", () => {
  const horizon = 96;
  const plant = { time: "discrete", A: [[1]], B: [[0.2375, -0.263]] };
  const inputs = [0.3, -0.27].map((price) => ({ min: 0, max: 3, price }));
  const model = { sampleTime: 900, horizon, plant, inputs, states: [{ min: 0, max: 10 }], preview: ["prices"] };
  const controller = new Controller(compile({ ...model, weights: {} }, UNTUNED));
  controller.schedulePrices(
    Array.from({ length: 2 * horizon }, (_, step) => {
      const price = 0.25 + 0.1 * Math.sin((step >> 2) / 3.8) + 0.03 * Math.sin((step >> 2) ** 2);
      return { step, value: [price, -0.9 * price] };
    }),
  );
  let charge = 4;
  const work = Array.from({ length: 40 }, () => {
    const { u, status, iterations, polishSteps } = controller.step([charge]);
    expect(status).toBe("solved");
    charge += plant.B[0][0] * u[0] + plant.B[0][1] * u[1];
    return { iterations, polishSteps };
  });
  const [cold, ...warm] = work;
  expect(meanOf(warm, "iterations")).toBe(0);
  expect(meanOf(warm, "polishSteps")).toBeLessThan(cold.polishSteps / 20);
});
