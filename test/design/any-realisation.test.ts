import { expect, test } from "vitest";
import { draftController } from "../../offline/draft.js";
import { parseModel } from "../../offline/model/parse.js";
import { seal } from "../../src/controller/compiled.js";
import { Controller, simulate } from "../../src/index.js";
import { statusesOf } from "../support/fly.js";
import { range, seededModel } from "./realisations.js";

// PLANTS=200 runs the whole sweep.
test.each(range(Number(process.env.PLANTS ?? 10)))(
  "offsetFree goes by the steady gain's rank alone, on plant %i",
  (seed) => {
    const { model, holdable } = seededModel(seed);
    const untuned = () => seal(draftController(parseModel(model)).provisional);
    if (!holdable) return expect(untuned).toThrow(`can hold only ${model.plant.C.length - 1} of`);
    const flight = simulate(new Controller(untuned())).rows;
    const { output, reference } = flight.at(-1);
    expect(statusesOf(flight)).toEqual(["solved"]);
    expect(Math.max(...output.map((y, i) => Math.abs(y / reference.output[i] - 1)))).toBeLessThan(1e-6);
  },
);
