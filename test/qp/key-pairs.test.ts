// Each key that shapes the plan, with every other key, against the naive formulation. Estimation has tests of its own,
// so the naive controller here starts from the product's estimate.
import { describe, expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { parseModel } from "../../offline/model/parse.js";
import { Controller, simulate } from "../../src/index.js";
import { errorOfPeak } from "../support/cases.js";
import { UNTUNED } from "../support/fly.js";
import { LAYOUTS, withFactor } from "../support/layouts.js";
import { naiveFlight } from "./naive-flight.js";
import { asTransfer, modelWith, NEW_KEYS, OF_STATES, OLD_KEYS } from "./keyed-models.js";

function expectAgreement(keys, seed, reshape = (model) => model) {
  const file = reshape(modelWith(keys, seed));
  const { form, factor } = LAYOUTS[seed % LAYOUTS.length];
  const compiled = withFactor(compile(file, { ...UNTUNED, form }), factor);
  const controller = new Controller(compiled);
  const seen = [];
  let work = 0;
  const step = controller.step.bind(controller);
  controller.step = (measurement) => {
    const result = step(measurement);
    work += result.iterations + result.polishSteps;
    const { disturbances, constant } = compiled.layout;
    const offsets = [...controller.solver.theta.subarray(disturbances + compiled.model.disturbances.length, constant)];
    seen.push({ state: [...controller.estimate], offsets });
    return result;
  };
  const { rows } = simulate(controller);
  const inputs = rows.map(({ input }) => input);
  expect([...new Set(rows.map(({ status }) => status))]).toEqual(["solved"]);
  expect(work).toBeGreaterThan(0);
  expect(errorOfPeak(inputs, naiveFlight(parseModel(file), compiled.estimator, seen, inputs))).toBeLessThan(1e-6);
}

describe("the keys that shape the plan match a naive formulation solved by quadprog", () => {
  const [fresh, old] = [Object.keys(NEW_KEYS), Object.keys(OLD_KEYS)];
  const pairs = fresh.flatMap((first, i) => [...fresh.slice(i + 1), ...old].map((second) => [first, second]));
  const clash = (keys) =>
    [
      ["blocks", "controlHorizon"],
      ["lqr", "terminal"],
    ].some((pair) => pair.every((key) => keys.includes(key)));

  it.each(pairs.filter((pair) => !clash(pair)).map((pair, i) => [...pair, i]))("%s with %s", (first, second, seed) =>
    expectAgreement([first, second], seed),
  );

  const ofOutputs = [...fresh, ...old].filter((key) => !OF_STATES.includes(key));
  it.each(ofOutputs.map((key, i) => [key, i]))("a transfer matrix with %s", (key, seed) =>
    expectAgreement([key], seed, asTransfer),
  );

  it.each([0, 1, 2])("a transfer matrix with all that it can have, in layout %i", (seed) => {
    const keys = ofOutputs.filter((key) => !["controlHorizon", "lqr"].includes(key));
    expectAgreement(keys, seed, asTransfer);
  });

  // The naive target needs a steady state within every limit, which the other plants do not have.
  it.each([1, 2, 3, 4, 5, 6])("all at once, plant %i", (seed) => {
    const left = seed % 2 ? ["controlHorizon", "terminal"] : ["blocks", "lqr"];
    if (![1, 4, 5].includes(seed)) left.push("offsetFree");
    const keys = [...fresh, ...old].filter((key) => !left.includes(key));
    expectAgreement(keys, seed);
  });
});
