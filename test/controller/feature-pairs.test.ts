import { describe, expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { parseModel } from "../../offline/model/parse.js";
import { errorOfPeak } from "../support/cases.js";
import { fly, inputsOf, statusesOf, UNTUNED } from "../support/fly.js";
import { naiveController } from "../support/naive-controller.js";
import { dice, dynamicsWithRadius } from "../support/random-models.js";

const TIGHTENED_AT = 12;
const TIGHTER = { inputs: [{ max: 0.6 }, { minMove: -0.2 }], outputs: [{ min: -0.8 }] };

const FEATURES = {
  estimator: (model) => {
    model.estimator = { processNoise: [0.01, 0.02, 0.005], measurementNoise: [0.01, 0.03] };
    model.scenario.noise = 0.02;
  },
  offsetFree: (model) => (model.offsetFree = true),
  delay: (model) => (model.delay = 2),
  preview: (model) => (model.preview = true),
  disturbances: (model, roll) => {
    model.plant.E = roll.matrix(3, 1, 0.2);
    model.scenario.disturbances = [5, 16].map((step) => ({ step, value: roll.vector(1) }));
  },
  operatingPoint: (model, roll) => {
    model.operatingPoint = { state: roll.vector(3, 0.3), input: roll.vector(2, 0.1), output: roll.vector(2, 0.3) };
  },
  controlHorizon: (model) => (model.controlHorizon = 3),
  constraints: (model, roll) => {
    model.constraints = [
      { input: [1, 1], max: 0.9 },
      { state: roll.vector(3, 0.3), input: roll.vector(2), min: -1, max: 1, soft: 5 },
      { state: roll.vector(3, 0.3), max: 1, soft: 2 },
    ];
  },
  changedLimits: () => {},
  initialInput: (model) => (model.scenario.initialInput = [0.4, -0.3]),
};

function modelWith(features, seed) {
  const roll = dice(seed);
  const model = {
    sampleTime: 1,
    horizon: 6,
    plant: { time: "discrete", A: dynamicsWithRadius(roll, 3, 0.8), B: roll.matrix(3, 2), C: roll.matrix(2, 3) },
    inputs: [
      { min: -1, max: 1 },
      { min: -1, max: 1, minMove: -0.5, maxMove: 0.5 },
    ],
    outputs: [{ min: -2, max: 2, soft: 20 }, {}],
    weights: { state: 0.1, output: [1, 2], input: 0.05, move: 0.1 },
    scenario: {
      steps: 24,
      initialState: roll.vector(3, 0.5),
      inputBias: roll.vector(2, 0.05),
      reference: [3, 10, 19].map((step) => ({ step, output: roll.vector(2, 2), input: roll.vector(2, 0.2) })),
    },
  };
  for (const feature of features) FEATURES[feature](model, roll);
  return model;
}

function expectAgreement(features, seed) {
  const file = modelWith(features, seed);
  const compiled = compile(file, { ...UNTUNED, form: seed % 2 ? "dense" : "stagewise" });
  const tightens = (step) => features.includes("changedLimits") && step === TIGHTENED_AT;
  const flight = fly(compiled, {}, (controller, plant) => {
    if (plant.step === 0) {
      controller.reset({ state: controller.model.operatingPoint.state });
      controller.setDisturbance(plant.disturbance);
      controller.scheduleReferences(controller.model.scenario.reference);
    }
    if (tightens(plant.step)) controller.setLimits(TIGHTER);
  });
  const model = parseModel(file);
  const naive = naiveController(model, compiled.estimator);
  const expected = flight.map(({ measurement, disturbance }, step) => {
    for (const [group, changes] of tightens(step) ? Object.entries(TIGHTER) : []) {
      changes.forEach((change, i) => Object.assign(model.description[group][i], change));
    }
    return naive(measurement, disturbance);
  });
  expect(statusesOf(flight)).toEqual(["solved"]);
  expect(flight.some(({ iterations, polishSteps }) => iterations + polishSteps > 0)).toBe(true);
  expect(errorOfPeak(inputsOf(flight), expected)).toBeLessThan(1e-6);
}

describe("the keys for real plants match a naive formulation solved by quadprog", () => {
  const names = Object.keys(FEATURES);
  const pairs = names.flatMap((first, i) => names.slice(i + 1).map((second) => [first, second]));

  it.each(pairs.map((pair, i) => [...pair, i]))("%s with %s", (first, second, i) => {
    for (const seed of [2 * i, 2 * i + 1]) expectAgreement([first, second], seed);
  });

  it.each([1, 2, 3, 4])("all at once, plant %i", (seed) => expectAgreement(names, seed));
});
