// Seeded changes of a model's weights and plant, each as a call and as the model file that it leads to.
import { Matrix } from "ml-matrix";
import { dynamicsWithRadius } from "../support/random-models.js";

const semidefinite = (roll, size, rank = size) => new Matrix(roll.matrix(rank, size, 0.7)).gram().to2DArray();
const positive = (roll, size) => roll.list(size, () => 10 ** roll.between(-1.5, 0.5));
const someOf = (roll, parts) => {
  const entries = Object.entries(parts);
  const certain = roll.whole(0, entries.length - 1);
  return Object.fromEntries(entries.filter((_, i) => i === certain || roll.chance(0.5)));
};

export function randomDynamics({ plant }, roll) {
  const states = plant.A.length;
  const A = new Matrix(dynamicsWithRadius(roll, states, 0.8));
  return {
    A: (plant.time === "continuous" ? A.sub(Matrix.eye(states)) : A).to2DArray(),
    B: roll.matrix(states, plant.B[0].length),
    offset: roll.vector(states, 0.05),
    ...(plant.E && { E: roll.matrix(states, plant.E[0].length, 0.2) }),
  };
}

function randomWeights({ plant, weights }, roll) {
  const [states, inputs, outputs] = [plant.A.length, plant.B[0].length, plant.C.length];
  const mayUseLqr = weights.terminal === "lqr" || !plant.deadTime;
  return someOf(roll, {
    state: [0, roll.between(0, 1), semidefinite(roll, states, 1)][roll.whole(0, 2)],
    output: roll.chance(0.5)
      ? positive(roll, outputs)
      : new Matrix(semidefinite(roll, outputs)).add(Matrix.eye(outputs)).to2DArray(),
    input: positive(roll, inputs),
    move: roll.chance(0.3) ? 0 : semidefinite(roll, inputs),
    terminal: ["stage", semidefinite(roll, states), mayUseLqr ? "lqr" : 2][roll.whole(0, 2)],
  });
}

export function randomChange(model, roll) {
  if (roll.chance(0.5)) {
    const weights = randomWeights(model, roll);
    return { call: "setWeights", given: weights, model: { ...model, weights: { ...model.weights, ...weights } } };
  }
  const plant = someOf(roll, {
    ...randomDynamics(model, roll),
    C: roll.matrix(model.plant.C.length, model.plant.A.length),
  });
  return { call: "setPlant", given: plant, model: { ...model, plant: { ...model.plant, ...plant } } };
}

/** The same plant in continuous time, with any dead times ending within a sample. */
export function madeContinuous(model) {
  const { plant } = model;
  const A = new Matrix(plant.A).sub(Matrix.eye(plant.A.length)).to2DArray();
  const deadTime = plant.deadTime && { deadTime: plant.deadTime.map((time, j) => time + 0.4 * j) };
  return { ...model, plant: { ...plant, time: "continuous", A, ...deadTime } };
}
