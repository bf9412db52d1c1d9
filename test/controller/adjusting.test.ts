import { describe, expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { Controller } from "../../src/index.js";
import { UNTUNED } from "../support/fly.js";
import { plus, times } from "../support/naive-mpc.js";

// prettier-ignore
const [PLANT, OTHER] = [
  { A: [[0.9, 0.2], [0, 0.7]], B: [[0.1], [0.5]], C: [[1, 0]] },
  { A: [[0.8, 0.3], [-0.1, 0.9]], B: [[0], [0.8]], C: [[1.2, 0.1]] },
];
const ESTIMATOR = { estimator: { processNoise: 1e-3, measurementNoise: 1e-2 } };

const modelWith = (keys = {}, plant = PLANT) => ({
  sampleTime: 1,
  horizon: 12,
  adjustable: true,
  plant: { time: "discrete", ...plant },
  inputs: [{ min: -2, max: 2 }],
  weights: { output: 1, input: 0.1 },
  ...keys,
});
const controllerOf = (model) => new Controller(compile(model, UNTUNED));
const expectClose = (actual, expected, digits = 7) =>
  [...expected].forEach((value, i) => expect(actual[i]).toBeCloseTo(value, digits));

/** Flies towards an output of 1 on the plant that `plantAt` gives, and gives each sample. */
function fly(controller, steps, plantAt, bias = 0, x = [0, 0]) {
  const pending = Array(controller.model.delay).fill(0);
  controller.setReference({ output: [1] });
  return Array.from({ length: steps }, (_, step) => {
    const { A, B, C } = plantAt(step);
    const [state, y] = [x, times(C, x)];
    const { u, status } = controller.step(controller.model.measures === "state" ? x : y);
    pending.push(u[0]);
    x = plus(times(A, x), times(B, [pending.shift() + bias]));
    return { state, y: y[0], u: u[0], status, estimate: [...controller.estimate] };
  });
}

describe("after setPlant and setWeights", () => {
  const weights = { output: 3, input: 0.5, move: 1 };

  it.each([{}, { delay: 2 }, { offsetFree: true }, ESTIMATOR, { ...ESTIMATOR, delay: 1 }])(
    "a run is that of a controller compiled afresh (%o)",
    (keys) => {
      const [changed, fresh] = [controllerOf(modelWith(keys)), controllerOf(modelWith({ ...keys, weights }, OTHER))];
      changed.setPlant(OTHER);
      changed.setWeights(weights);
      const [actual, expected] = [changed, fresh].map((controller) => {
        controller.reset({ state: [0, 0] });
        return fly(controller, 30, () => OTHER, 0.2, [0.5, -0.5]).map(({ u }) => u);
      });
      expectClose(actual, expected);
    },
  );

  it("a saved state carries them, and one from before takes them back", () => {
    const compiled = compile(modelWith({ ...ESTIMATOR, offsetFree: true }), UNTUNED);
    const [first, second] = [new Controller(compiled), new Controller(compiled)];
    const before = first.save();
    fly(first, 5, () => PLANT);
    first.setPlant(OTHER);
    first.setWeights(weights);
    second.restore(JSON.parse(JSON.stringify(first.save())));
    for (const y of [0.7, 0.9]) expectClose(second.step([y]).u, first.step([y]).u);
    second.restore(before);
    expectClose(second.step([0.3]).u, new Controller(compiled).step([0.3]).u);
  });
});

describe("while the plant changes", () => {
  it("the estimate stays the true state, since each sample is predicted with the plant that acted in it", () => {
    const controller = controllerOf(modelWith(ESTIMATOR));
    const plantAt = (step) => {
      const plant = step % 3 ? PLANT : OTHER;
      controller.setPlant(plant);
      return plant;
    };
    for (const { state, estimate } of fly(controller, 20, plantAt)) expectClose(estimate, state, 9);
  });

  it.each([{}, ESTIMATOR])("new weights make no bump under a load, and a new plant no offset (%o)", (keys) => {
    const controller = controllerOf(modelWith({ ...keys, offsetFree: true }));
    const plantAt = (step) => {
      if (step === 300) controller.setWeights({ output: 5, input: 2, move: 1 });
      if (step === 320) controller.setPlant({ B: PLANT.B });
      if (step === 340) controller.setPlant(OTHER);
      return step < 340 ? PLANT : OTHER;
    };
    const flight = fly(controller, 700, plantAt, 0.3);
    for (const { y } of [...flight.slice(290, 340), flight.at(-1)]) expect(y).toBeCloseTo(1, 6);
  });

  it("the prediction takes each stage's own plant", () => {
    const controller = controllerOf(modelWith());
    const stages = [OTHER, PLANT, OTHER];
    controller.setPlantAhead(stages.map(({ A, B }) => ({ A, B })));
    controller.step([1, -1]);
    let x = [1, -1];
    [...controller.plan()].forEach((u, k) => {
      const { A, B } = stages[Math.min(k, 2)];
      x = plus(times(A, x), times(B, [u]));
      expectClose(controller.predict().states.subarray(2 * k + 2), x, 12);
    });
  });

  it("the safe input follows once an unstable mode that no sensor sees has run away", () => {
    const controller = controllerOf(modelWith(ESTIMATOR));
    controller.step([0]);
    controller.setPlant({ A: [[0.5, 0], [0, 1.5]] }); // prettier-ignore
    const lost = Array.from({ length: 200 }, () => controller.step([0]).lost);
    expect(lost.slice(60)).toEqual(Array(140).fill(true));
  });
});

it("a plant whose output the input could not hold is refused, and the old controller goes on", () => {
  const [controller, untouched] = [0, 1].map(() => controllerOf(modelWith({ offsetFree: true })));
  expect(() => controller.setPlant({ A: [[0.5, 0], [0, 0.5]], B: [[0], [1]] })).toThrow(/could not hold the outputs/); // prettier-ignore
  const [actual, expected] = [controller, untouched].map((one) => fly(one, 10, () => PLANT).map(({ u }) => u));
  expectClose(actual, expected, 10);
});

it("a model that is not adjustable says what to add", () => {
  expect(() => controllerOf(modelWith({ adjustable: false })).setWeights({ input: 1 })).toThrow(
    /add "adjustable: true"/,
  );
});
