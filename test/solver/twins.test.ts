// TRIMTAB_TWINS sets the number of models, and TRIMTAB_TWINS_FROM the first seed.
import { describe, expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { modelJsonSchema } from "../../offline/model/schema.js";
import { InputError } from "../../src/index.js";
import { gcc, start } from "../codegen/generated.js";
import { UNTUNED } from "../support/fly.js";
import { LAYOUTS, withFactor } from "../support/layouts.js";
import { KEYS, kickedModel } from "./model-keys.js";
import { recordFlight } from "./recorded-flight.js";

const COUNT = Number(process.env.TRIMTAB_TWINS ?? Object.keys(KEYS).length + 5);
const FROM = Number(process.env.TRIMTAB_TWINS_FROM ?? 0);
/** No schedule changes here. */
const LOST_SAMPLE = 37;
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

/** Joining the numbers shows every bit, but no sign on zero. */
async function expectSameFlights(compiled, flight, flags?: string[]) {
  const { native } = start(compiled, "double", flags);
  const answers = await Promise.all(flight.map(({ call }) => native.call(...call)));
  const lines = (answerOf) =>
    flight.map(({ call, answer }, i) => `${call[0]} ${answerOf(i).slice(0, answer.length).join(" ")}`);
  expect(lines((i) => answers[i])).toEqual(lines((i) => flight[i].answer));
}

async function expectTwins(seed: number, flags?: string[]) {
  const compiled = compileSeed(seed);
  const maxIterations = seed % 5 === 4 ? 8 : undefined;
  await expectSameFlights(compiled, recordFlight(compiled, LOST_SAMPLE, maxIterations), flags);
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
    await expectTwins(seed);
  });

  it("at the edge of precision, where rounding decides between solved and inaccurate", async () => {
    // Riding a hard output limit excites the zero near 2, which doubles every error at each stage.
    const plant = {
      time: "discrete",
      A: [
        [0.7, 0, 0],
        [1, 0.5, 0],
        [0, 1, 0.3],
      ],
      B: [[1], [0], [0]],
      C: [[1, -2, 0.1]],
    };
    const reference = [
      { step: 0, output: [2] },
      { step: 30, output: [-2] },
    ];
    const scenario = { steps: 36, reference, kicks: [{ step: 10, state: [0.5, 1, 0] }] };
    const limits = [{ min: -1, max: 1 }];
    const model = { sampleTime: 1, horizon: 28, plant, inputs: limits, outputs: limits, scenario };
    const compiled = compile({ ...model, weights: { output: 1, input: 1e-4 } }, UNTUNED);
    const flight = recordFlight(compiled, Infinity);
    await expectSameFlights(compiled, flight);
    // Only a polish that rounding has defeated starts a second round.
    expect(Math.max(...flight.map(({ answer }) => answer[1] ?? 0))).toBeGreaterThan(compiled.qp.roundLength);
  });

  it.each([0, 2, 4])("on kicked model %i, with this processor's vector instructions", async (seed) => {
    await expectTwins(seed, ["-O1", "-march=native"]);
  });
});
