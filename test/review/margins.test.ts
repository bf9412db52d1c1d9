import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { draftController } from "../../offline/draft.js";
import { parseModel } from "../../offline/model/parse.js";
import { reviewLinearLoop } from "../../offline/review/margins.js";
import { wrongPlant } from "../../offline/review/wrong-plant.js";
import { seal } from "../../src/controller/compiled.js";
import { Controller } from "../../src/index.js";
import { restingScenario, SimulatedPlant } from "../../src/plant/plant.js";
import { Dice, range, table } from "../design/realisations.js";

const untuned = (model) => seal(draftController(parseModel(model)).provisional);
const { loops } = JSON.parse(readFileSync(new URL("../fixtures/review/margins.json", import.meta.url), "utf8"));

test.each(range(loops.length))("the margins of loop %i are python-control's within 0.1%", (k) => {
  const { margins } = reviewLinearLoop(untuned(loops[k].model));
  loops[k].margins.forEach((expected, input) => {
    for (const [key, value] of Object.entries<number>(expected)) {
      if (value === null) expect(margins[input][key], key).toBeNull();
      else expect(margins[input][key] / value, key).toBeCloseTo(1, 3);
    }
  });
});

/** Whether the real controller lets a pulse on one input grow, when that input is scaled or made late on its way. */
function grows(compiled, input, { gain = 1, late = 0 }) {
  const controller = new Controller(compiled);
  const { model } = controller;
  const truth = wrongPlant(model, { gains: model.inputs.map((_, i) => (i === input ? gain : 1)) });
  const plant = new SimulatedPlant({ ...model, scenario: { ...restingScenario(model), plant: truth } });
  const sent = [];
  for (const k of range(6000)) {
    const u = [...controller.step(plant.measurement).u];
    sent.push(u[input]);
    if (Math.abs(u[input]) > 1e9) return true;
    u[input] = (sent[k - late] ?? 0) + Number(k === 0);
    plant.advance(u);
  }
  const swing = (from, to) => Math.max(...sent.slice(from, to)) - Math.min(...sent.slice(from, to));
  return swing(5000, 6000) > Math.max(1.05 * swing(2000, 3000), 1e-6);
}

function seeded(seed) {
  const dice = new Dice(seed);
  const inputs = dice.whole(1, 2);
  const random = (rows, columns, size = 1) => table(rows, columns, () => size * dice.normal());
  const pole = [0.9, 1, 1.04][seed % 3];
  const A = table(3, 3, (i, j) => (i === j ? [pole, 0.7, 0.5][i] : j > i ? 0.2 * dice.normal() : 0));
  const deadTime = range(inputs).map(() => dice.chance(0.6) * dice.whole(0, 4));
  const [B, C] = [random(3, inputs, 0.2), random(inputs, 3, 0.2)];
  range(inputs).forEach((i) => (B[i][i] = C[i][i] = 1));
  return {
    sampleTime: 1,
    horizon: 25,
    delay: dice.whole(0, 2),
    preview: dice.chance(0.3),
    ...(dice.chance(0.3) && { blocks: [1, 1, 1, 2, 4, 8] }),
    plant: { time: "discrete", A, B, C, deadTime, ...(dice.chance(0.4) && { D: random(inputs, inputs, 0.2) }) },
    weights: { output: 1, input: 0.5, move: dice.whole(0, 3) },
    estimator: seed % 2 ? { processNoise: 0.01, measurementNoise: 0.1 } : undefined,
    offsetFree: seed % 4 < 3,
  };
}

const OTHERS = {
  "a transfer matrix": {
    sampleTime: 1,
    horizon: 40,
    plant: {
      transfer: [
        ["12.8exp(-s)/(16.7s+1)", "-18.9exp(-3s)/(21s+1)"],
        ["6.6exp(-7.5s)/(10.9s+1)", "-19.4exp(-3s)/(14.4s+1)"],
      ],
    },
    weights: { output: 1, move: 10 },
  },
  "a constant state": {
    sampleTime: 1,
    horizon: 20,
    delay: 1,
    // prettier-ignore
    plant: { time: "continuous", A: [[-0.1, 0.1], [0, 0]], B: [[0.5], [0]], C: [[1, 0]] },
    weights: { output: 1, input: 1 },
    estimator: { processNoise: 0.01, measurementNoise: 0.1 },
    offsetFree: true,
  },
};

describe.each([
  ...range(Number(process.env.LOOPS ?? 6)).map((seed) => [`seeded loop ${seed}`, seeded(seed)]),
  ...Object.entries(OTHERS),
])("flown with the real controller, %s", (_, model) => {
  test("is stable just within each margin, and unstable just past it", () => {
    const compiled = untuned(model);
    const { stable, margins } = reviewLinearLoop(compiled);
    expect(stable).toBe(true);
    margins.forEach(({ gainUp, gainDown, delaySeconds }, input) => {
      const at = (...gains) => gains.map((gain) => grows(compiled, input, { gain }));
      expect(at(0.99 * gainUp, 1.01 * gainUp), "gainUp").toEqual([false, true]);
      if (gainDown === null) expect(at(0.1), "no gainDown").toEqual([false]);
      else expect(at(1.02 * gainDown, 0.98 * gainDown), "gainDown").toEqual([false, true]);
      if (delaySeconds === null) return;
      const lates = [Math.floor(delaySeconds), Math.ceil(delaySeconds)];
      expect(
        lates.map((late) => grows(compiled, input, { late })),
        "delay",
      ).toEqual([false, true]);
    });
  });
});
