// Seeded models with every key, under seeded runs of every call. TRIMTAB_CALLS sets the number of models.
import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { channelsOf, hasRows } from "../../src/controller/channels.js";
import { Controller, InputError, SimulatedPlant } from "../../src/index.js";
import { gcc, SANITIZED } from "../codegen/generated.js";
import { KEYS } from "../solver/model-keys.js";
import { UNTUNED } from "../support/fly.js";
import { dice, randomModel } from "../support/random-models.js";
import { callOn, Pair } from "./pair.js";

const SEEDS = Array.from({ length: Number(process.env.TRIMTAB_CALLS ?? 10) }, (_, seed) => seed);
const STEPS = 90;
const LEFT_OUT = ["an ill-conditioned plant", "final"];

function compileSeed(seed) {
  const roll = dice(seed + 5000);
  const model = randomModel(seed, { horizons: [6, 10], steps: STEPS });
  for (const key in KEYS) if (roll.chance(0.55) && !LEFT_OUT.includes(key)) KEYS[key](model, roll);
  try {
    return compile(model, { ...UNTUNED, form: seed % 2 ? "dense" : "stagewise" });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return compileSeed(seed + 1001);
  }
}

/** Each call that the model has, with a seeded argument. */
function callsOf(model, roll) {
  const { inputs, states, outputs, disturbances, foresees = [] } = model;
  const ahead = (make) => roll.list(roll.whole(0, 4), () => ({ step: roll.whole(0, 15), ...make() }));
  const limited = channelsOf(model).flatMap((channel, place) => (hasRows(channel) ? [place] : []));
  const limit = () => ({
    channel: limited[roll.whole(0, limited.length - 1)],
    min: roll.chance(0.2) ? -Infinity : -roll.between(0.3, 2),
    max: roll.between(0.3, 2),
  });
  const reference = () =>
    roll.chance(0.5) ? { output: roll.vector(outputs.length) } : { state: roll.vector(states.length) };
  const input = () => roll.vector(inputs.length, 0.3);
  const weight = ({ length }) => Matrix.diag(roll.list(length, () => roll.between(0.1, 3))).to2DArray();
  const near = (rows) => rows.map((row) => row.map((entry) => entry * roll.between(0.9, 1.1)));
  const nearPlant = () => ({ A: near(model.plant.A), offset: roll.vector(states.length, 0.02) });
  const isPriced = inputs.every(({ price }) => price !== undefined);
  const calls = {
    setReference: reference,
    setLimits: limit,
    setManual: () => [roll.whole(0, inputs.length - 1), roll.chance(0.4) ? roll.between(-1, 1) : null],
    setAppliedInput: input,
    skip: () => (roll.chance(0.9) ? roll.whole(0, 3) : 100),
    reset: () => ({ input: input(), state: roll.chance(0.5) ? roll.vector(states.length, 0.1) : undefined }),
    setDisturbance: disturbances.length > 0 && (() => roll.vector(1)),
    setPrices: isPriced && input,
    setWeights: model.adjustable && (() => ({ input: weight(inputs), output: weight(outputs) })),
    setPlant: model.adjustable && (() => ({ ...nearPlant(), C: near(model.plant.C) })),
    setPlantAhead: model.adjustable && (() => roll.list(roll.whole(1, 4), nearPlant)),
    scheduleReferences: model.preview && (() => ahead(reference)),
    scheduleDisturbances: foresees.includes("disturbances") && (() => ahead(() => ({ value: roll.vector(1) }))),
    schedulePrices: foresees.includes("prices") && (() => ahead(() => ({ value: input() }))),
    scheduleLimits: foresees.includes("limits") && (() => ahead(limit)),
  };
  return Object.entries(calls).filter(([, make]) => make);
}

/** Flies with calls between the steps, and with readings that drop out, stick and spike. */
async function meddle(model, seed, { call, step }) {
  const roll = dice(seed);
  const plant = new SimulatedPlant(model);
  const calls = callsOf(model, roll);
  let last = [];
  while (plant.step < STEPS) {
    for (const [name, make] of calls) {
      if (roll.chance(name === "reset" ? 0.01 : 0.06)) await call(name, make());
    }
    const readings = [...plant.measurement].map((reading, i) => {
      if (plant.step > 30 && plant.step < 50 && i === last.length - 1) return last[i];
      return roll.chance(0.05) ? NaN : roll.chance(0.01) ? 50 : Math.max(-1e3, Math.min(reading, 1e3));
    });
    last = readings;
    plant.advance((await step(readings)).u);
  }
}

describe.each(SEEDS)("model %i under every call", (seed) => {
  it.skipIf(!gcc)("gives the library's bits in generated C", async () => {
    const pair = new Pair(compileSeed(seed), 0, "double", seed % 10 === 1 ? SANITIZED : undefined);
    await meddle(pair.host.model, seed, {
      call: (name, argument) => pair.call(name, argument),
      async step(readings) {
        const result = await pair.step(readings);
        await pair.comparePlans();
        return result;
      },
    });
  });

  it("carries on from a saved state as if nothing had happened", async () => {
    const compiled = compileSeed(seed);
    const [original, successor] = [new Controller(compiled), new Controller(compiled)];
    await meddle(original.model, seed, {
      call: (name, argument) => callOn(original, name, argument),
      step(readings) {
        successor.reset();
        successor.restore(JSON.parse(JSON.stringify(original.save())));
        const [expected, actual] = [original.step(readings), successor.step(readings)];
        const { status, lost, sensorFaults } = expected;
        expect(actual).toMatchObject({ status, lost, sensorFaults });
        expect([...successor.estimate].map((x) => x + 0)).toEqual([...original.estimate].map((x) => x + 0));
        if (status === "solved") actual.u.forEach((value, i) => expect(value).toBeCloseTo(expected.u[i], 6));
        return expected;
      },
    });
  });
});
