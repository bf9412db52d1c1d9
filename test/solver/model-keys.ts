// Seeded models that range over the keys of a model file. A new key is one more entry of KEYS.
import { Matrix } from "ml-matrix";
import { dice, dynamicsWithRadius, randomModel } from "../support/random-models.js";

const STEPS = 40;

const isLimited = (signal) => "min" in signal || "max" in signal;
const yielding = (model) => [...model.states, ...model.outputs, ...(model.constraints ?? [])];
const measured = (model) => (model.estimator ? model.outputs : model.states);
const changes = (roll, make) => [0, roll.whole(5, 15), roll.whole(20, 35)].map((step) => ({ step, value: make() }));
const foresee = (model, roll, what) => roll.chance(0.6) && (model.preview = [...(model.preview ?? []), what]);

/** Each entry changes a model in place. They are applied in this order, so a later one may build on an earlier. */
export const KEYS = {
  "an ill-conditioned plant"(model, roll) {
    const { plant, states, outputs, weights } = model;
    plant.A = dynamicsWithRadius(roll, states.length, roll.between(1, 1.6));
    plant.B = plant.B.map((row) => row.map((entry) => entry * 10 ** roll.between(-3, 0)));
    plant.C = plant.C.map((row) => row.map((entry, j) => plant.C[0][j] + entry * 10 ** roll.between(-7, -2)));
    outputs.forEach((_, i) => (outputs[i] = { min: -roll.between(0.5, 2), max: roll.between(0.5, 2) }));
    weights.input = weights.input.map((weight) => weight * 10 ** roll.between(-6, 0));
  },
  constraints(model, roll) {
    const [state, input] = [roll.vector(model.states.length), roll.vector(model.inputs.length)];
    model.constraints = [{ state, input, min: -3, max: 2, ...(roll.chance(0.5) && { soft: 30 }) }];
  },
  final(model, roll) {
    const limit = { state: roll.vector(model.states.length), min: -0.2, max: 0.2, final: true };
    model.constraints = [...(model.constraints ?? []), limit];
  },
  softSquared(model, roll) {
    for (const signal of yielding(model).filter((signal) => isLimited(signal) && roll.chance(0.7))) {
      delete signal.soft;
      signal.softSquared = 10 ** roll.between(-2, 6);
    }
  },
  controlHorizon(model, roll) {
    model.controlHorizon = roll.whole(1, model.horizon);
  },
  blocks(model, roll) {
    delete model.controlHorizon;
    model.blocks = [1, roll.whole(1, 2), 1];
  },
  delay(model, roll) {
    model.delay = roll.whole(1, 3);
  },
  deadTime(model, roll) {
    model.plant.deadTime = model.inputs.map(() => roll.whole(0, 2) * model.sampleTime);
  },
  D(model, roll) {
    model.plant.D = roll.matrix(model.outputs.length, model.inputs.length, 0.3);
  },
  offset(model, roll) {
    model.plant.offset = roll.vector(model.states.length, 0.1);
  },
  operatingPoint(model, roll) {
    const point = (signals) => roll.vector(signals.length, 0.1);
    delete model.plant.offset;
    model.operatingPoint = { state: point(model.states), input: point(model.inputs) };
  },
  disturbances(model, roll) {
    model.disturbances = [{}];
    model.plant.E = roll.matrix(model.states.length, 1, 0.3);
    if (roll.chance(0.5)) model.plant.F = roll.matrix(model.outputs.length, 1, 0.3);
    model.scenario.disturbances = changes(roll, () => roll.vector(1));
    foresee(model, roll, "disturbances");
  },
  price(model, roll) {
    for (const input of model.inputs) input.price = roll.between(-1, 1);
    model.scenario.prices = changes(roll, () => roll.vector(model.inputs.length));
    foresee(model, roll, "prices");
  },
  limitable(model, roll) {
    Object.assign(model.inputs[0], { name: "drive", limitable: true, moveLimitable: true });
    Object.assign(model.outputs[0], { name: "level", limitable: true });
    model.scenario.limits = [
      { step: roll.whole(3, 15), inputs: { drive: { min: -0.4, max: 0.6, minMove: -0.5, maxMove: 0.5 } } },
      { step: roll.whole(16, 30), outputs: { level: { min: null, max: 0.7 } } },
    ];
    foresee(model, roll, "limits");
  },
  preview(model) {
    model.preview = [...(model.preview ?? []), "references"];
  },
  safe(model) {
    for (const input of model.inputs) input.safe = input.max ?? input.min;
  },
  estimator(model) {
    model.estimator = { processNoise: 0.01, measurementNoise: 0.001 };
    model.scenario.noise = 0.02;
  },
  offsetFree(model, roll) {
    model.offsetFree = true;
    if (model.estimator && roll.chance(0.5)) model.estimator.disturbanceNoise = 0.001;
    model.scenario.inputBias = 0.05;
  },
  valid(model) {
    measured(model)[0].valid = { min: -2, max: 2 };
  },
  stuckAfter(model) {
    measured(model).at(-1).stuckAfter = 4;
  },
  every(model, roll) {
    measured(model).at(-1).every = roll.whole(2, 4);
  },
  adjustable(model) {
    model.adjustable = true;
  },
};

/** A model with a kick through B at every sample. Each key takes its turn, beside a random few of the others. */
export function kickedModel(seed) {
  const roll = dice(seed + 1e6);
  const model = randomModel(seed, { horizons: [4, 14], steps: STEPS });
  const names = Object.keys(KEYS);
  const keys = names.filter((_, i) => roll.chance(i === 0 ? 0.3 : 0.15) || i === seed % names.length);
  for (const key of keys) KEYS[key](model, roll);
  const kick = () => new Matrix(model.plant.B).mmul(Matrix.columnVector(roll.vector(model.inputs.length, 0.2)));
  model.scenario.kicks = roll.list(STEPS, (step) => ({ step, state: kick().to1DArray() }));
  return { model, keys };
}
