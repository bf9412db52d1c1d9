import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { Controller, SimulatedPlant } from "../../src/index.js";
import { gcc } from "../codegen/generated.js";
import { PROJECT } from "../support/cli.js";
import { UNTUNED } from "../support/fly.js";
import { Pair } from "./pair.js";

const fixture = (path) => JSON.parse(readFileSync(join(PROJECT, "test/fixtures", path), "utf8"));
const model = fixture("sensors/handover.json");
const compiled = compile(model, UNTUNED);
const viaJson = (data) => JSON.parse(JSON.stringify(data));

/** Flies at rest under a load, hands over to the controller that `successorOf` gives, and gives the bump. */
function bumpOf(successorOf, first = compiled) {
  let controller = new Controller(first);
  const plant = new SimulatedPlant(controller.model);
  controller.setReference({ output: [50] });
  while (plant.step < 300) plant.advance(controller.step(plant.measurement).u);
  controller = successorOf(controller, plant);
  let bump = 0;
  while (plant.step < 400) {
    plant.advance(controller.step(plant.measurement).u);
    bump = Math.max(bump, Math.abs(plant.output[0] - 50));
  }
  return bump;
}

function restored(from, into = compiled) {
  const controller = new Controller(into);
  controller.restore(viaJson(from.save()));
  return controller;
}

describe("a plant at rest under a load", () => {
  it("is handed over with its input and estimate without a bump", () => {
    const successorOf = (old, plant) => {
      const controller = new Controller(compiled);
      controller.reset({ input: plant.appliedInput, state: old.estimate });
      controller.setReference({ output: [50] });
      return controller;
    };
    expect(bumpOf(successorOf)).toBeLessThan(1e-6);
  });

  it.skipIf(!gcc)("is taken over in the same way by generated C", async () => {
    const pair = new Pair(compiled);
    await pair.call("reset", { input: [7], state: [50, 50] });
    await pair.call("setReference", { output: [50] });
    expect((await pair.step([50])).u[0]).toBeCloseTo(7, 6);
  });

  it.each([{}, { estimator: undefined }, { delay: 3 }, { plant: { ...model.plant, deadTime: 4.5 } }])(
    "is handed over by save and restore without a bump (%o)",
    (keys) => {
      const both = compile({ ...model, ...keys }, UNTUNED);
      expect(bumpOf((old) => restored(old, both), both)).toBeLessThan(1e-6);
    },
  );

  it("is handed to a controller with other weights, noise, limits and horizon, which keeps its own limits", () => {
    const estimator = { processNoise: 0.01, measurementNoise: 1 };
    const retuned = compile(
      { ...model, horizon: 12, weights: { output: 9, move: 2 }, estimator, inputs: [{ min: 1, max: 9 }] },
      UNTUNED,
    );
    expect(bumpOf((old) => restored(old, retuned))).toBeLessThan(1e-6);
    expect(restored(new Controller(compiled), retuned).limits.max[0]).toBe(9);
  });
});

it("takes a state that is on the move as it is, with no load to explain it", () => {
  const [withInput, without] = [{ input: [7] }, {}].map((start) => {
    const controller = new Controller(compiled);
    controller.reset({ ...start, state: [60, 40] });
    return [...controller.step([40]).u];
  });
  expect(withInput).toEqual(without);
});

describe("restore", () => {
  const running = new Controller(compiled);
  running.setReference({ output: [55] });
  running.step([50]);

  it("carries the plan over, to play when the next measurement is lost", () => {
    const measured = compile({ ...model, estimator: undefined }, UNTUNED);
    const old = new Controller(measured);
    old.setReference({ output: [51] });
    old.step([50, 50]);
    const [planned, successor] = [[...old.plan()], restored(old, measured)];
    expect(planned.slice(1, 6).map(() => successor.step([NaN, NaN]).u[0])).toEqual(planned.slice(1, 6));
  });

  it("reads format version 1", () => {
    const controller = new Controller(fixture("compiled/handover.v2.json"));
    controller.restore(fixture("compiled/handover.state.v1.json"));
    expect(controller.step([50]).u[0]).toBeCloseTo(7, 6);
  });

  it.each([
    ["something else", () => compiled, /not a saved state/],
    ["nothing", () => undefined, /not a saved state/],
    ["a newer format", (saved) => ({ ...saved, version: 2 }), /version 2, from a newer Trimtab/],
    ["a changed number", (saved) => (saved.parts["commands.last"][0]++, saved), /damaged/],
    ["a lost part", (saved) => (delete saved.parts["commands.u"], saved), /damaged/],
    ["another plant's", () => new Controller(compile({ ...model, sampleTime: 2 }, UNTUNED)).save(), /another plant/],
  ])("refuses %s, and changes nothing", (_name, spoil, message) => {
    const before = running.save();
    expect(() => running.restore(spoil(restored(running).save()))).toThrow(message);
    expect(running.save()).toEqual(before);
  });
});
