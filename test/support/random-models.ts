import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { Random } from "../../src/random.js";

export function dice(seed) {
  const random = new Random(seed);
  const between = (low, high) => low + (high - low) * random.uniform();
  const list = (length, make) => Array.from({ length }, (_, i) => make(i));
  const vector = (length, size = 1) => list(length, () => size * random.normal());
  return {
    between,
    list,
    vector,
    chance: (probability) => random.uniform() < probability,
    whole: (low, high) => Math.floor(between(low, high + 1)),
    matrix: (rows, columns, size = 1) => list(rows, () => vector(columns, size)),
  };
}

export function dynamicsWithRadius(roll, states, radius) {
  const A = new Matrix(roll.matrix(states, states));
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(A);
  const largest = Math.max(...realEigenvalues.map((real, i) => Math.hypot(real, imaginaryEigenvalues[i])));
  return A.mul(radius / largest).to2DArray();
}

/** Stable or unstable, with two-sided, one-sided and equal limits, hard and soft, and a scenario that runs into them. */
export function randomModel(seed, { horizons = [2, 6], steps = 12, mostStates = 5 } = {}) {
  const roll = dice(seed);
  const [states, inputs, outputs] = [roll.whole(1, mostStates), roll.whole(1, 3), roll.whole(1, 3)];
  const range = (size) => {
    const [min, max] = [-size * roll.between(0.3, 1.5), size * roll.between(0.3, 1.5)];
    return [{ min, max }, { min, max }, { min }, { max }, { min: 0, max }][roll.whole(0, 4)];
  };
  const input = (i) => {
    if (i > 0 && roll.chance(0.2)) return { min: 0.1, max: 0.1 };
    return { ...range(1), ...(roll.chance(0.35) && { minMove: -roll.between(0.1, 1), maxMove: roll.between(0.1, 1) }) };
  };
  const signal = () => {
    if (roll.chance(0.5)) return {};
    const soft = 10 ** roll.between(-1, 3);
    if (roll.chance(0.1)) return { min: 0.2, max: 0.2, soft };
    return { ...range(2.5), ...(roll.chance(0.65) && { soft }) };
  };
  const diagonal = (length) => roll.list(length, () => 10 ** roll.between(-1, 1));
  const root = new Matrix(roll.matrix(states, states));
  const reference = (step) => ({
    step,
    state: roll.vector(states),
    output: roll.vector(outputs, 2),
    input: roll.vector(inputs, 0.3),
  });
  return {
    sampleTime: 0.1,
    horizon: roll.whole(...horizons),
    plant: {
      time: "discrete",
      A: dynamicsWithRadius(roll, states, roll.between(0.5, 1.2)),
      B: roll.matrix(states, inputs),
      C: roll.matrix(outputs, states),
    },
    inputs: roll.list(inputs, input),
    states: roll.list(states, signal),
    outputs: roll.list(outputs, signal),
    weights: {
      state: roll.chance(0.5) ? Matrix.diag(diagonal(states)).to2DArray() : root.transpose().mmul(root).to2DArray(),
      output: diagonal(outputs),
      input: diagonal(inputs).map((weight) => weight / 10),
      move: roll.chance(0.5) ? diagonal(inputs) : roll.list(inputs, () => 0),
      terminal: roll.chance(0.3) ? "lqr" : "stage",
    },
    scenario: {
      steps,
      initialState: roll.vector(states),
      reference: [reference(0), reference(Math.floor(steps / 2))],
      kicks: [{ step: 4, state: roll.vector(states) }],
    },
  };
}

/** The same problem with every signal, and the cost, in other units. A new value is the old one times its scale. */
export function inOtherUnits(model, seed, decades) {
  const roll = dice(seed);
  const scales = (signals) => signals.map(() => 10 ** roll.between(-decades, decades));
  const scale = { state: scales(model.states), input: scales(model.inputs), output: scales(model.outputs) };
  const [cost] = scales([0]);
  const map = (matrix, to, from) => matrix.map((row, i) => row.map((entry, j) => (entry * to[i]) / from[j]));
  const vector = (values, by) => values.map((value, i) => value * by[i]);
  const diagonal = (weights, by) => weights.map((weight, i) => (cost * weight) / by[i] ** 2);
  const limits = (signals, by) =>
    signals.map((signal, i) =>
      Object.fromEntries(
        Object.entries(signal).map(([key, value]) => [key, key === "soft" ? (cost * value) / by[i] : value * by[i]]),
      ),
    );
  const parts = ({ step, ...rest }) => ({
    step,
    ...Object.fromEntries(Object.entries(rest).map(([key, part]) => [key, vector(part, scale[key])])),
  });
  const { plant, weights, scenario } = model;
  const scaled = {
    ...model,
    plant: {
      time: "discrete",
      A: map(plant.A, scale.state, scale.state),
      B: map(plant.B, scale.state, scale.input),
      C: map(plant.C, scale.output, scale.state),
    },
    inputs: limits(model.inputs, scale.input),
    states: limits(model.states, scale.state),
    outputs: limits(model.outputs, scale.output),
    weights: {
      state: map(
        weights.state,
        scale.state.map((size) => cost / size),
        scale.state,
      ),
      output: diagonal(weights.output, scale.output),
      input: diagonal(weights.input, scale.input),
      move: diagonal(weights.move, scale.input),
      terminal: weights.terminal,
    },
    scenario: {
      steps: scenario.steps,
      initialState: vector(scenario.initialState, scale.state),
      reference: scenario.reference.map(parts),
      kicks: scenario.kicks.map(parts),
    },
  };
  return { scaled, scale };
}
