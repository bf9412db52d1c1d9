// TRIMTAB_TWINS sets the number of models, and TRIMTAB_TWINS_FROM the first seed.
import { describe, expect, it } from "vitest";
import { flyNative } from "../../offline/codegen/flight.js";
import { compile } from "../../offline/index.js";
import { modelJsonSchema } from "../../offline/model/schema.js";
import { Controller, InputError, simulate } from "../../src/index.js";
import { gcc, start } from "../codegen/generated.js";
import { UNTUNED } from "../support/fly.js";
import { LAYOUTS, withFactor } from "../support/layouts.js";
import { KEYS, kickedModel } from "./model-keys.js";

const COUNT = Number(process.env.TRIMTAB_TWINS ?? 2 * Object.keys(KEYS).length);
const FROM = Number(process.env.TRIMTAB_TWINS_FROM ?? 0);
const LABELS = ["$schema", "name", "description", "unit"];
const SECTIONS = ["states", "inputs", "outputs", "constraints", "weights", "estimator"];

/** Some draws make no controller, such as offsets that no output shows. The next seed with the same turn stands in. */
function compileSeed(seed: number, tries = 10) {
  const { form, factor } = LAYOUTS[seed % LAYOUTS.length];
  try {
    return withFactor(compile(kickedModel(seed).model, { ...UNTUNED, form }), factor);
  } catch (error) {
    if (!(error instanceof InputError) || tries === 0) throw error;
    return compileSeed(seed + 1000 * Object.keys(KEYS).length * LAYOUTS.length, tries - 1);
  }
}

/** Adding zero makes −0 into 0. */
const sample = ({ status, iterations, polishSteps, u }) => ({
  status,
  iterations,
  polishSteps,
  u: [...u].map((x) => x + 0),
});

async function expectSameFlights(compiled, flags?: string[]) {
  const { model } = compiled;
  const controller = new Controller(compiled);
  const expected = [];
  const step = controller.step.bind(controller);
  controller.step = (measurement) => {
    const result = step(measurement);
    expected.push(sample(result));
    return result;
  };
  simulate(controller);
  const { native } = start(compiled, "double", flags);
  const flown = await flyNative(native, model, { ...model.scenario, steps: expected.length });
  expect(flown.map(sample)).toEqual(expected);
}

it("draws every key of a model file", () => {
  const models = Array.from({ length: 300 }, (_, seed) => kickedModel(seed).model);
  const { properties } = modelJsonSchema();
  const keysOf = (schema) => Object.keys((schema.items ?? schema).properties);
  const known = [...Object.keys(properties), ...SECTIONS.flatMap((section) => keysOf(properties[section]))];
  const parts = models.flatMap((model) => [model, ...SECTIONS.flatMap((section) => model[section] ?? [])]);
  const drawn = new Set([...LABELS, ...parts.flatMap(Object.keys)]);
  expect(known.filter((key) => !drawn.has(key))).toEqual([]);
});

describe.skipIf(!gcc)("C in double gives the library's statuses, counts and inputs, bit for bit", () => {
  it.each(Array.from({ length: COUNT }, (_, i) => FROM + i))("on kicked model %i", async (seed) => {
    await expectSameFlights(compileSeed(seed));
  });

  it.each([0, 1, 2])("on kicked model %i, with this processor's vector instructions", async (seed) => {
    await expectSameFlights(compileSeed(seed), ["-O1", "-march=native"]);
  });
});
