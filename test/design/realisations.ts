// Seeded plants whose poles and steady gain are known by construction, in awkward realisations.
import { Matrix, QrDecomposition } from "ml-matrix";
import { zeroOrderHold } from "../../offline/plant/zero-order-hold.js";
import { Random } from "../../src/random.js";

export const range = (count) => Array.from({ length: count }, (_, i) => i);
export const table = (rows, columns, entry) => range(rows).map((i) => range(columns).map((j) => Number(entry(i, j))));

export class Dice extends Random {
  between = (low, high) => low + (high - low) * this.uniform();
  whole = (low, high) => Math.floor(this.between(low, high + 1));
  chance = (share) => this.uniform() < share;
  decades = (count, most) => range(count).map(() => 10 ** this.between(-most, most));
  rotation = (size) => new QrDecomposition(table(size, size, () => this.normal())).orthogonalMatrix;
}

/** Unit masses in a row between two walls, with every mode damped at the rate `damping`/2. */
export function masses(count, damping) {
  const A = table(2 * count, 2 * count, (i, j) => {
    if (i < count) return j === i + count;
    return j === i ? -damping : j === i - count ? -2 : j < count && Math.abs(j - (i - count)) === 1;
  });
  return { A, B: table(2 * count, 1, (i) => i === count) };
}

export const sampled = (A, period) =>
  new Matrix(
    zeroOrderHold(
      A,
      table(A.length, 1, () => 0),
      period,
    ).A,
  );

export const inUnits = (A, units) => new Matrix(table(A.rows, A.rows, (i, j) => (A.get(i, j) * units[j]) / units[i]));

/** A path with a steady gain of 1, from its first state's input to its last state. */
function path(dice) {
  const [count, kind] = [dice.whole(1, 5), dice.whole(0, 2)];
  const pole = dice.between(0.3, 0.85);
  if (kind === 0) {
    const rate = dice.between(0.3, 1);
    const lags = table(count, count, (i, j) => (i === j ? -rate : i === j + 1 ? rate : 0));
    return zeroOrderHold(
      lags,
      table(count, 1, (i) => (i === 0 ? rate : 0)),
      1,
    );
  }
  if (kind === 1) return zeroOrderHold([[-0.5, -0.3], [1, 0]], [[0.3], [0]], 1); // prettier-ignore
  const into = (i) => (i === count - 1 ? 1 - pole : 1);
  const A = table(count, count, (i, j) => (i === j + 1 ? into(i) : i === j && i === count - 1 ? pole : 0));
  return { A, B: table(count, 1, (i) => (i === 0 ? into(0) : 0)) };
}

/** Gains of full rank, or with the last row a multiple of the first. */
function gains(dice, outputs, inputs, isShort) {
  const K = table(outputs, inputs, (i, j) =>
    i === j ? dice.between(1.5, 2) : dice.chance(0.8) * dice.between(-0.5, 0.5),
  );
  if (isShort) K[outputs - 1] = K[0].map((gain) => 0.7 * gain);
  return K;
}

/** One block of states for each path, with integrators, constants and states that take no part. */
function pathByPath(dice, K) {
  const [entries, drives, sensors, start] = [[], [], [], []];
  const add = (pole, value = 0) => (entries.push([start.length, start.length, pole]), start.push(value) - 1);
  K.forEach((row, output) => {
    const integrates = dice.chance(0.25);
    const shared = integrates && dice.chance(0.6) ? add(1) : null;
    if (shared !== null) sensors.push([output, shared, 1]);
    row.forEach((gain, input) => {
      if (gain === 0) return;
      const { A, B } = path(dice);
      const own = A.map(() => add(0));
      A.forEach((line, i) => line.forEach((entry, j) => entries.push([own[i], own[j], entry])));
      B.forEach(([entry], i) => drives.push([own[i], input, entry]));
      if (dice.chance(0.1)) entries.push([own[0], add(1, dice.between(-1, 1)), 0.2]);
      if (!integrates) return sensors.push([output, own.at(-1), gain]);
      const sum = shared ?? add(1);
      entries.push([sum, own.at(-1), 0.05 * gain]);
      if (shared === null) sensors.push([output, sum, 1]);
    });
  });
  if (dice.chance(0.3)) sensors.push([0, add(0.8, 1), 1]);
  if (dice.chance(0.3)) drives.push([add(0.6), 0, 1]);
  const filled = (rows, columns, list) =>
    list.reduce((a, [i, j, entry]) => a.set(i, j, entry), new Matrix(rows, columns));
  const states = start.length;
  return {
    A: filled(states, states, entries),
    B: filled(states, K[0].length, drives),
    C: filled(K.length, states, sensors),
    start,
  };
}

/** A model that asks to be offset-free, and whether its steady gain has the rank for that. */
export function seededModel(seed) {
  const dice = new Dice(seed);
  const outputs = dice.whole(1, 3);
  const inputs = outputs + dice.whole(0, 1);
  const holdable = outputs === 1 || dice.chance(0.7);
  const { A, B, C, start } = pathByPath(dice, gains(dice, outputs, inputs, !holdable));
  const turn = dice.chance(0.4) ? dice.rotation(A.rows) : Matrix.eye(A.rows);
  const spread = dice.chance(0.6) ? 1 : 0;
  const [ofState, ofInput, ofOutput] = [
    [A.rows, 5],
    [inputs, 3],
    [outputs, 3],
  ].map(([count, most]) => dice.decades(count, spread * most));
  const into = Matrix.diag(ofState).mmul(turn);
  const back = turn.transpose().mmul(Matrix.diag(ofState.map((unit) => 1 / unit)));
  const noise = {
    processNoise: ofState.map((unit) => 1e-3 * unit ** 2),
    measurementNoise: ofOutput.map((unit) => 1e-2 * unit ** 2),
  };
  const model = {
    sampleTime: 1,
    horizon: 30,
    plant: {
      time: "discrete",
      A: into.mmul(A).mmul(back).to2DArray(),
      B: into.mmul(B).divRowVector(ofInput).to2DArray(),
      C: Matrix.diag(ofOutput).mmul(C).mmul(back).to2DArray(),
    },
    inputs: ofInput.map((unit) => ({ min: -20 * unit, max: 20 * unit })),
    weights: { output: ofOutput.map((unit) => unit ** -2), input: ofInput.map((unit) => unit ** -2) },
    estimator: dice.chance(0.5) ? noise : undefined,
    offsetFree: true,
    scenario: {
      steps: 4000,
      initialState: into.mmul(Matrix.columnVector(start)).to1DArray(),
      inputBias: ofInput.map((unit) => unit * dice.between(-0.3, 0.3)),
      reference: [{ step: 0, output: ofOutput.map((unit) => unit * dice.between(0.5, 1)) }],
    },
  };
  return { model, holdable };
}
