import { describe, expect, it } from "vitest";
import { loadModelData } from "../../cli/load.js";
import { compile } from "../../offline/index.js";
import { nearlyParallelLimits } from "../support/awkward-models.js";
import { readCase } from "../support/cases.js";
import { UNTUNED } from "../support/fly.js";
import { LAYOUTS, withFactor } from "../support/layouts.js";
import { randomModel } from "../support/random-models.js";
import { gcc, SANITIZED } from "./generated.js";
import { Twins } from "./twins.js";

const KEYS = ["estimator", "offsetFree", "delay", "preview", "controlHorizon", "constraints"];

/** The bundled tanks, which use every key for real plants, with only some of them and a shorter flight. */
function tanks(keys: string[], changes = {}, form = "dense") {
  const model = { ...loadModelData("tanks"), horizon: 12, delay: 2, controlHorizon: 5 };
  for (const key of KEYS) if (!keys.includes(key)) delete model[key];
  const reference = [
    { step: 0, output: [13, 12] },
    { step: 9, output: [17.5, 14], input: [3.2, 3] },
    { step: 30, state: [11, 12, 1.5, 1.2] },
    { step: 31, output: [11, 15] },
  ];
  model.scenario = { ...model.scenario, steps: 70, reference, disturbances: [{ step: 20, value: [2] }] };
  return compile({ ...model, ...changes }, { ...UNTUNED, form });
}

async function meddle(twins: Twins, { step, measurement }) {
  const spoiled = (value: number, count: number) => [...measurement].map((reading, i) => (i < count ? value : reading));
  if (step === 12) await twins.setLimit("inputs", 0, 0.5, 3.4);
  if (step === 14) await twins.setLimit("moves", 1, -0.1, Infinity);
  if (step === 16) await twins.setLimit("outputs", 0, -Infinity, 13.5);
  if (step === 18) await twins.setAppliedInput([2.5, 3.5]);
  if (step === 27) await twins.setAppliedInput([0, 9]);
  if (step === 28) await twins.setAppliedInput([9, 0]);
  if (step === 34) await twins.skip(3);
  if (step === 38) await twins.setLimit("inputs", 0, 0, 0.5);
  if (step === 64) await twins.skip(1000);
  if (step === 0 || step === 5) return spoiled(NaN, 1);
  if (step === 22) return spoiled(-Infinity, 1);
  if (step === 25) return spoiled(1e300, 1);
  if (step >= 44 && step < 60) return spoiled(NaN, measurement.length);
}

describe.skipIf(!gcc)("generated C gives the host's statuses, inputs, estimates and plans", () => {
  it.each([
    ...KEYS.map((key) => [[key]]),
    [["estimator", "delay"]],
    [["estimator", "offsetFree"]],
    [["preview", "delay"]],
    [["preview", "offsetFree"]],
  ])("with %j, through lost readings, lost samples and changed limits", async (keys) => {
    const twins = new Twins(tanks(keys));
    await twins.fly((plant) => meddle(twins, plant));
    expect([...twins.statuses]).toEqual(expect.arrayContaining(["solved", "bad-measurement", "infeasible"]));
  });

  it.each(LAYOUTS)("with every key at once, $form with the $factor factor, under the sanitizers", async (layout) => {
    const twins = new Twins(withFactor(tanks(KEYS, {}, layout.form), layout.factor), 1e-8, "double", SANITIZED);
    await twins.fly((plant) => meddle(twins, plant));
  });

  it("with every key at once in float, to 1e-3", async () => {
    const twins = new Twins(tanks(KEYS), 1e-3, "float", SANITIZED);
    await twins.fly((plant) => plant.step !== 25 && meddle(twins, plant));
  });

  it("when a state reference sets the outputs' too", async () => {
    const twins = new Twins(tanks(["offsetFree", "preview"], { weights: { state: [1, 1, 0, 0], move: 2 } }));
    await twins.fly();
  });

  it("when an unstable plant's target keeps some input to spare", async () => {
    const scenario = { steps: 40, inputBias: [0.1], reference: [{ step: 0, output: [50] }] };
    const plant = { time: "discrete", A: [[1.1]], B: [[1]] };
    const model = { sampleTime: 1, horizon: 8, plant, inputs: [{ min: -1, max: 1 }], offsetFree: true, scenario };
    await new Twins(compile({ ...model, weights: { output: 1, input: 1 } }, UNTUNED)).fly();
  });

  it("with a new reference at every sample, which is more than the schedule holds", async () => {
    const reference = Array.from({ length: 60 }, (_, step) => ({ step, output: [13 + Math.sin(step / 3), 12.5] }));
    await new Twins(tanks(["preview", "delay"], { scenario: { steps: 60, reference } })).fly();
  });

  it("after a reset with the plant's input and a first guess", async () => {
    const twins = new Twins(tanks(KEYS));
    await twins.fly();
    await twins.reset({ input: [5, 1], state: [10, 11, 2, 1] });
    await twins.setReference({ output: [14, 14] });
    const { u } = await twins.step([10.2, 11.1]);
    expect(Math.abs(u[0] - 5)).toBeLessThanOrEqual(0.5);
    await twins.reset({});
    await twins.step([10.2, 11.1]);
  });

  it.each([
    ["double", 1e-6],
    ["float", 1e-3],
  ])("when a gust breaks the aircraft's hard limits, in %s", async (precision, tolerance) => {
    const model = readCase("aircraft-gust");
    for (const output of model.outputs) delete output.soft;
    const twins = new Twins(compile(model, UNTUNED), 25 * tolerance, precision);
    await twins.fly();
    expect([...twins.statuses].sort()).toEqual(["infeasible", "solved"]);
  });

  it("when hard limits conflict beside nearly parallel ones", async () => {
    const twins = new Twins(compile(nearlyParallelLimits(1e-7, 1e-2), UNTUNED), 1e-6);
    expect((await twins.step([0, 0])).status).toBe("infeasible");
  });

  it("on seeded plants, feasible or not, in every layout", async () => {
    const seen = new Set();
    for (let seed = 0; seed < 18; seed++) {
      const { form, factor } = LAYOUTS[seed % LAYOUTS.length];
      const twins = new Twins(withFactor(compile(randomModel(seed), { ...UNTUNED, form }), factor), 1e-6);
      await twins.fly();
      twins.statuses.forEach((status) => seen.add(status));
    }
    expect([...seen].sort()).toEqual(["infeasible", "solved"]);
  });
});
