// Seeded models with any choice of keys, whose hard limits can always be met.
import { dice, dynamicsWithRadius } from "../support/random-models.js";

const foresee = (model, schedule) => (model.preview = [...(model.preview ?? []), schedule]);
const constrain = (model, ...constraints) => (model.constraints = [...(model.constraints ?? []), ...constraints]);

function disturb(model, roll) {
  model.plant.E ??= roll.matrix(3, 1, 0.2);
  model.scenario.disturbances ??= [2, 5, 6, 11].map((step) => ({ step, value: roll.vector(1) }));
}

function scheduleLimits(model) {
  model.scenario.limits = [
    { step: 4, inputs: { a: { max: 0.6 } }, outputs: { q: { min: -0.3 } } },
    { step: 9, inputs: { a: { max: 0.9 }, b: { minMove: -0.2 } }, outputs: { p: { max: 0.4 } } },
    { step: 13, outputs: { q: { min: null } } },
  ];
}

function price(model, roll) {
  model.inputs[0].price = 0.3;
  model.scenario.prices = [3, 7, 8].map((step) => ({ step, value: roll.vector(2, 0.5) }));
}

export const NEW_KEYS = {
  deadTime: (model, roll) => (model.plant.deadTime = roll.vector(1)[0] > 0 ? [3, 0] : [1, 2]),
  feedthrough: (model, roll) => (model.plant.D = [roll.vector(2, 0.4), [0, 0]]),
  disturbedOutputs: (model, roll) => {
    disturb(model, roll);
    model.plant.F = roll.matrix(2, 1, 0.3);
  },
  offset: (model, roll) => (model.plant.offset = roll.vector(3, 0.05)),
  forecast: (model, roll) => {
    disturb(model, roll);
    foresee(model, "disturbances");
  },
  scheduledLimits: scheduleLimits,
  foreseenLimits: (model) => {
    scheduleLimits(model);
    foresee(model, "limits");
  },
  prices: price,
  foreseenPrices: (model, roll) => {
    price(model, roll);
    foresee(model, "prices");
  },
  softSquared: (model) => {
    delete model.outputs[0].soft;
    model.outputs[0].softSquared = 15;
    constrain(model, { input: [1, -1], max: 0.3, softSquared: 4 });
  },
  blocks: (model) => (model.blocks = [1, 2, 1, 2]),
  final: (model, roll) => constrain(model, { state: roll.vector(3), min: -0.2, max: 0.2, soft: 3, final: true }),
};

export const OLD_KEYS = {
  estimator: (model) => {
    model.estimator = { processNoise: [0.01, 0.02, 0.005], measurementNoise: [0.01, 0.03] };
    model.scenario.noise = 0.02;
  },
  offsetFree: (model) => (model.offsetFree = true),
  delay: (model) => (model.delay = 2),
  preview: (model) => foresee(model, "references"),
  disturbances: disturb,
  operatingPoint: (model, roll) => {
    model.operatingPoint = { state: roll.vector(3, 0.2), input: roll.vector(2, 0.1), output: roll.vector(2, 0.2) };
  },
  controlHorizon: (model) => (model.controlHorizon = 3),
  sharedSupply: (model) => constrain(model, { input: [1, 1], max: 0.9 }),
  mixedConstraint: (model, roll) =>
    constrain(model, { state: roll.vector(3, 0.3), input: [0.7, 0], min: -1, max: 0.5, soft: 5 }),
  fullWeights: (model) => {
    model.weights.move = [
      [0.1, 0.04],
      [0.04, 0.2],
    ];
  },
  lqr: (model) => (model.weights.terminal = "lqr"),
  terminal: (model) => (model.weights.terminal = [2, 1, 3]),
  initialInput: (model) => (model.scenario.initialInput = [0.4, -0.3]),
};

export function modelWith(keys, seed) {
  const roll = dice(seed);
  const model = {
    sampleTime: 1,
    horizon: 7,
    plant: { time: "discrete", A: dynamicsWithRadius(roll, 3, 0.8), B: roll.matrix(3, 2), C: roll.matrix(2, 3) },
    inputs: [
      { name: "a", min: -1, max: 1 },
      { name: "b", min: -1, max: 1, minMove: -0.5, maxMove: 0.5 },
    ],
    outputs: [
      { name: "p", min: -1.5, max: 1.5, soft: 20 },
      { name: "q", soft: 10 },
    ],
    weights: { state: 0.1, output: [1, 2], input: 0.05, move: 0.1 },
    scenario: {
      steps: 16,
      initialState: roll.vector(3, 0.5),
      inputBias: roll.vector(2, 0.05),
      reference: [2, 7, 12].map((step) => ({ step, output: roll.vector(2, 3), input: roll.vector(2, 0.2) })),
    },
  };
  for (const key of keys) ({ ...NEW_KEYS, ...OLD_KEYS })[key](model, roll);
  return model;
}

/** The keys that speak of states or matrices, which a transfer function does not show. */
export const OF_STATES = [
  ...["deadTime", "feedthrough", "disturbedOutputs", "offset", "final"],
  ...["estimator", "operatingPoint", "mixedConstraint", "terminal"],
];

/** The same model on paths with fractional dead times, one of which feeds through, as does its disturbance. */
export function asTransfer(model) {
  const transfer = [
    ["2exp(-1.5s)/(3s+1)", "0.3(4s+1)exp(-2.4s)/(2s+1)"],
    ["-0.5exp(-3s)/(5s+1)", "1.5exp(-s)/(s^2+s+1)"],
  ];
  const disturbanceTransfer = model.plant.E && [["0.3exp(-2.5s)/(2s+1)"], ["0.2exp(-s)"]];
  return {
    offsetFree: false,
    ...model,
    plant: { time: "continuous", transfer, disturbanceTransfer },
    weights: { ...model.weights, state: undefined },
    scenario: { ...model.scenario, initialState: undefined },
  };
}
