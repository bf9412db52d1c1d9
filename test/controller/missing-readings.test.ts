// TRIMTAB_FILTERS sets the number of seeded plants.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { Controller, SimulatedPlant } from "../../src/index.js";
import { gcc } from "../codegen/generated.js";
import { PROJECT } from "../support/cli.js";
import { fly, statusesOf, UNTUNED } from "../support/fly.js";
import { dice, dynamicsWithRadius } from "../support/random-models.js";
import { Pair } from "./pair.js";
import { textbookFilter } from "./textbook-filter.js";

const COUNT = Number(process.env.TRIMTAB_FILTERS ?? 12);
const fixture = (path) => JSON.parse(readFileSync(join(PROJECT, "test/fixtures", path), "utf8"));
const without = (isAbsent) => (_controller, plant) =>
  plant.measurement.forEach((_, i) => isAbsent(plant.step, i) && (plant.measurement[i] = NaN));
const faultsOf = (result) => result.sensorFaults.map(({ sensor, fault }) => `${sensor} ${fault}`);

describe("a cart whose position is read every 20th sample", () => {
  const cart = fixture("sensors/slow-sensor.json");
  const slowly = without((step) => step % 20 !== 0);

  it.each([{}, { offsetFree: true }])("settles on its reference (%o)", (keys) => {
    expect(fly(compile({ ...cart, ...keys }, UNTUNED), {}, slowly).at(-1).output[0]).toBeCloseTo(1, 4);
  });

  it("is solved at every sample with `every`, even one longer than the horizon", () => {
    const flight = fly(compile({ ...cart, horizon: 15, outputs: [{ every: 20 }] }, UNTUNED), {}, slowly);
    expect(statusesOf(flight)).toEqual(["solved"]);
    expect(flight.flatMap(faultsOf)).toEqual([]);
    expect(flight.at(-1).output[0]).toBeCloseTo(1, 4);
  });

  it("takes a held reading as none, at any phase, and reports only a reading that was due", () => {
    const compiled = compile({ ...cart, outputs: [{ name: "x", every: 5 }] }, UNTUNED);
    const [sparse, held] = [new Controller(compiled), new Controller(compiled)];
    const results = Array.from({ length: 30 }, (_, step) => {
      const reading = step < 3 ? NaN : Math.floor((step - 3) / 5) / 100;
      const { u, status } = sparse.step([step % 5 === 3 ? reading : NaN]);
      expect(held.step([reading]).u).toEqual(u);
      return status;
    });
    expect(results.slice(3)).toEqual(Array(27).fill("solved"));
    const after = Array.from({ length: 6 }, () => sparse.step([NaN]).status);
    expect(after).toEqual(["solved", "solved", "solved", "bad-measurement", "solved", "solved"]);
    expect(faultsOf(sparse.step([NaN]))).toEqual(["x missing"]);
    expect(faultsOf(sparse.step([0.07]))).toEqual([]);
  });

  it.each([false, true])("settles with its speed measured and no estimator (offsetFree: %s)", (offsetFree) => {
    const scenario = { ...cart.scenario, steps: 600, inputBias: offsetFree ? 0.1 : 0 };
    const model = { ...cart, estimator: undefined, offsetFree, states: [{ every: 20 }, {}], scenario };
    const flight = fly(
      compile(model, UNTUNED),
      {},
      without((step, i) => i === 0 && step % 20 !== 0),
    );
    expect(statusesOf(flight)).toEqual(["solved"]);
    expect(flight.at(-1).output[0]).toBeCloseTo(1, 6);
  });

  it("settles without offset when its whole state is measured that slowly, and that is not declared", () => {
    const scenario = { ...cart.scenario, steps: 1000, inputBias: 0.1 };
    const flight = fly(compile({ ...cart, estimator: undefined, offsetFree: true, scenario }, UNTUNED), {}, slowly);
    expect(flight.at(-1).output[0]).toBeCloseTo(1, 6);
  });
});

describe("a sensor that dies", () => {
  const pendulum = fixture("sensors/backup-sensor.json");

  it.each([0, 100])("at sample %i leaves a pendulum up on its backup", (from) => {
    const flight = fly(
      compile(pendulum, UNTUNED),
      {},
      without((step, i) => i === 0 && step >= from),
    );
    expect(Math.max(...flight.slice(100).map(({ state }) => Math.abs(state[0])))).toBeLessThan(0.015);
    expect(flight.some(({ lost }) => lost)).toBe(false);
    expect(faultsOf(flight.at(-1))).toEqual(["encoder missing"]);
  });

  const twoLevels = (pole, C, measurementNoise) => ({
    sampleTime: 1,
    horizon: 10,
    plant: { time: "discrete", A: [[pole, 0], [0, 0.9]], B: [[1, 0], [0, 1]], C }, // prettier-ignore
    inputs: [{ min: -1, max: 1, safe: 0.01 }, { min: -1, max: 1 }], // prettier-ignore
    weights: { state: 1, input: 1 },
    estimator: { processNoise: 1e-6, measurementNoise },
    scenario: { steps: 400, noise: measurementNoise.map(Math.sqrt), seed: 2 },
  });
  const apart = Matrix.eye(2).to2DArray();
  const firstDead = without((step, i) => i === 0 && step >= 20 && step < 390);

  it.each([1, 1.01])(
    "gives the safe input once a mode at %f that no other sees is in doubt, until it is back",
    (pole) => {
      const flight = fly(compile(twoLevels(pole, apart, [1e-6, 1e-6]), UNTUNED), {}, firstDead);
      const first = flight.findIndex(({ lost }) => lost);
      expect(first).toBeGreaterThan(30);
      expect(first).toBeLessThan(160);
      for (const sample of flight.slice(first, 390)) expect(sample).toMatchObject({ lost: true, u: [0.01, 0] });
      expect(flight[390]).toMatchObject({ lost: false, status: "solved" });
    },
  );

  it.each([
    ["the mode is stable", twoLevels(0.95, apart, [1e-6, 1e-6])],
    ["a far noisier sensor sees it", twoLevels(1, [apart[0], ...apart], [1e-8, 1, 1e-6])],
  ])("does not where %s", (_name, model) => {
    expect(fly(compile(model, UNTUNED), {}, firstDead).some(({ lost }) => lost)).toBe(false);
  });

  it("stays lost however long an unstable mode is unseen, and then recovers", () => {
    const controller = new Controller(compile(twoLevels(1.5, apart, [1e-6, 1e-6]), UNTUNED));
    controller.step([0, 0]);
    const lost = Array.from({ length: 5000 }, () => controller.step([NaN, 0]).lost);
    expect(lost.lastIndexOf(false)).toBeLessThan(20);
    expect(controller.step([0.1, 0]).status).toBe("solved");
    expect(controller.estimate[0]).toBeCloseTo(0.1, 6);
  });
});

/** Correlated noise, and in turn offsets, feedthrough, dead times and a delay. */
function seededModel(seed) {
  const roll = dice(seed);
  const [states, outputs] = [roll.whole(2, 5), 2];
  const covariance = (size, scale) => {
    const root = new Matrix(roll.matrix(size, size, scale)).add(Matrix.eye(size).mul(2 * scale));
    return root.mmul(root.transpose()).to2DArray();
  };
  const plant = {
    time: "discrete",
    A: dynamicsWithRadius(roll, states, roll.between(0.5, 1.05)),
    B: roll.matrix(states, outputs),
    C: roll.matrix(outputs, states),
    ...(seed % 3 === 0 && { D: roll.matrix(outputs, outputs, 0.2) }),
    ...(seed % 4 === 1 && { deadTime: [3, 1] }),
  };
  return {
    sampleTime: 1,
    horizon: 12,
    delay: seed % 5 === 2 ? 2 : 0,
    plant,
    inputs: roll.list(outputs, () => ({ min: -3, max: 3 })),
    weights: { output: 1, input: 0.1 },
    offsetFree: seed % 2 === 1,
    estimator: { processNoise: covariance(states, 0.01), measurementNoise: covariance(outputs, 0.02) },
    scenario: {
      steps: 250,
      noise: 0.05,
      inputBias: 0.05,
      seed,
      reference: [{ step: 0, output: roll.vector(outputs, 0.3) }],
    },
  };
}

/** Spells of every reading, of random drops, of slow sensors, of one dead sensor, and of none at all. */
function patternOf(seed) {
  const roll = dice(seed + 1000);
  const spells = [
    () => false,
    () => roll.chance(0.5),
    (step, i) => step % (3 + 4 * i) > 0,
    (_, i) => i === 0,
    () => true,
  ];
  const chosen = roll.list(10, (spell) => spells[spell > 6 ? 0 : roll.whole(0, 4)]);
  return (step, i) => chosen[Math.floor(step / 25)](step, i);
}

describe.each(Array.from({ length: COUNT }, (_, seed) => seed))("seeded plant %i with missing readings", (seed) => {
  const model = seededModel(seed);
  const guess = dice(seed).vector(model.plant.A.length, 0.05);

  async function flyWith(step, check = (_readings, _plant) => {}) {
    const plant = new SimulatedPlant(compile(model, UNTUNED).model);
    const isAbsent = patternOf(seed);
    while (plant.step < model.scenario.steps) {
      const readings = [...plant.measurement].map((reading, i) => (isAbsent(plant.step, i) ? NaN : reading));
      plant.advance((await step(readings)).u);
      check(readings, plant);
    }
  }

  it("has the textbook filter's estimate", async () => {
    const compiled = compile(model, UNTUNED);
    const controller = new Controller(compiled);
    const filter = textbookFilter(compiled.model, model.estimator, compiled.estimator, guess, [0, 0]);
    controller.reset({ state: guess });
    controller.scheduleReferences(model.scenario.reference);
    let worst = 0;
    await flyWith(
      (readings) => controller.step(readings),
      (readings, plant) => {
        filter
          .correct(readings)
          .forEach((entry, i) => (worst = Math.max(worst, Math.abs(entry - controller.estimate[i]))));
        filter.predict([...plant.appliedInput]);
      },
    );
    expect(worst).toBeLessThan(1e-8);
  });

  it.skipIf(!gcc)(`has the same in generated C, in ${seed % 4 < 2 ? "double" : "float"}`, async () => {
    const pair = seed % 4 < 2 ? new Pair(compile(model, UNTUNED)) : new Pair(compile(model, UNTUNED), 1e-3, "float");
    await pair.call("reset", { state: guess });
    await pair.call("setReference", { output: model.scenario.reference[0].output });
    await flyWith(async (readings) => {
      const result = await pair.step(readings);
      // The plant flies the library's input, so rounding in the other's must not build up.
      if (seed % 4 >= 2 && model.delay === 0) await pair.call("setAppliedInput", [...result.u]);
      return result;
    });
  });
});

it("goes back to the steady gain once every reading is back", () => {
  const controller = new Controller(compile(seededModel(1), UNTUNED));
  const isSteady = () => controller.save().parts["observer.filter.isSettled"][0] === 1;
  for (const reading of [0, 0, NaN]) controller.step([reading, 0]);
  expect(isSteady()).toBe(false);
  for (let k = 0; k < 300; k++) controller.step([0, 0]);
  expect(isSteady()).toBe(true);
});

describe("a controller of format version 1", () => {
  it("says once, at its first missing reading, that recompiling would mend its filter", () => {
    const warnings = [];
    const controller = new Controller(fixture("compiled/tanks.v1.json"), { onWarning: (text) => warnings.push(text) });
    controller.warmUp();
    controller.step([12.4, 12.7]);
    expect(warnings).toEqual([]);
    for (let k = 0; k < 3; k++) controller.step([NaN, 12.7]);
    expect(warnings).toEqual([expect.stringMatching(/readings are missing; recompile/)]);
  });

  it("says nothing where it has no filter", () => {
    const onWarning = () => expect.unreachable();
    expect(new Controller(fixture("compiled/aircraft.v1.json"), { onWarning }).step([NaN, 0, 0, 0]).lost).toBe(true);
  });

  it.skipIf(!gcc)("weighs the readings that are left in generated C as in the library", async () => {
    const pair = new Pair(fixture("compiled/tanks.v1.json"));
    for (let k = 0; k < 12; k++) await pair.step([k % 3 ? 12 : NaN, k % 4 === 2 ? NaN : 13]);
  });
});
