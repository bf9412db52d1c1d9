// Seeded plants and their test data. They are simulated here, by partial fractions, with none of the product's code.
import { compile } from "../../../offline/compile.js";
import { Controller } from "../../../src/controller/controller.js";
import { Random } from "../../../src/random.js";

export const range = (count: number) => Array.from({ length: count }, (_, i) => i);

function spreadOf(values) {
  const mean = values.reduce((sum, value) => sum + value, 0) / values.length;
  return Math.sqrt(values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / values.length);
}

export function fitOf(measured, predicted) {
  const squares = measured.reduce((sum, value, k) => sum + (value - predicted[k]) ** 2, 0);
  return 100 * (1 - Math.sqrt(squares / measured.length) / spreadOf(measured));
}

/** gain (1 + lead s) exp(−deadTime s) / Π(lag s + 1), over s if it integrates. Time is in samples; the lags differ. */
function pathStepper({ gain, lags = [], deadTime = 0, lead = 0, integrates = false }) {
  const [whole, fraction] = [Math.floor(deadTime), deadTime % 1];
  const shares = lags.map((lag, n) =>
    lags.reduce(
      (share, other, m) => (m === n ? share : share / (1 - other / lag)),
      (1 - lead / lag) * (integrates ? -lag : 1),
    ),
  );
  const [states, past] = [lags.map(() => 0), []];
  let integral = 0;
  return (input: number) => {
    past.push(input);
    for (const [held, time] of [
      [past.at(-whole - 2) ?? 0, fraction],
      [past.at(-whole - 1) ?? 0, 1 - fraction],
    ]) {
      lags.forEach((lag, n) => (states[n] += (held - states[n]) * -Math.expm1(-time / lag)));
      integral += held * time;
    }
    return gain * states.reduce((sum, state, n) => sum + shares[n] * state, integrates ? integral : 0);
  };
}

/** Takes a sample's inputs, and gives the next sample's outputs. */
function plantStepper({ paths, input = [], output = [] }) {
  const steppers = paths.map((row) => row.map((path) => (path ? pathStepper(path) : () => 0)));
  return (u) =>
    steppers.map((row, i) => row.reduce((sum, step, j) => sum + step(u[j] - (input[j] ?? 0)), output[i] ?? 0));
}

/** Columns of outputs, from rest. */
export function respond(plant, inputs) {
  const step = plantStepper(plant);
  const rows = [
    plant.paths.map((_, i) => plant.output?.[i] ?? 0),
    ...inputs[0].map((_, k) => step(inputs.map((u) => u[k]))),
  ];
  return plant.paths.map((_, i) => rows.slice(0, -1).map((row) => row[i]));
}

export function binarySignal(random: Random, rows: number, hold: number, middle = 0, size = 1) {
  let sign = 1;
  return range(rows).map((k) => middle + size * (sign = k % hold === 0 ? (random.uniform() < 0.5 ? 1 : -1) : sign));
}

/** Noise of `share` of the signal's spread, which keeps `memory` of itself from sample to sample. */
export function withNoise(random: Random, signal, share: number, memory = 0) {
  const size = share * spreadOf(signal);
  let noise = random.normal();
  return signal.map((value) => value + size * (noise = memory * noise + Math.sqrt(1 - memory ** 2) * random.normal()));
}

/** The arguments of `identify`. */
export function experiment(inputs, outputs, options = {}) {
  const names = (prefix, signals) => signals.map((_, i) => `${prefix}${i + 1}`);
  const all = [...names("u", inputs), ...names("y", outputs)];
  const columns = Object.fromEntries([...inputs, ...outputs].map((values, i) => [all[i], values]));
  return [columns, { inputs: names("u", inputs), outputs: names("y", outputs), sampleTime: 1, ...options }] as const;
}

/** A square process of first- and second-order paths with dead times, in units of any size, and a binary test of it. */
export function seededProcess(seed: number, { size = 1 + (seed % 3), rows = 3000, memory = 0 } = {}) {
  const random = new Random(seed);
  const between = (low, high) => low + (high - low) * random.uniform();
  const [inputUnits, outputUnits] = [0, 1].map(() => range(size).map(() => 10 ** between(-1, 2)));
  const paths = range(size).map((i) =>
    range(size).map((j) => {
      const gain = (i === j ? between(1, 2) : between(0.3, 0.7)) * Math.sign(between(-1, 1));
      const lag = between(5, 40);
      const lags = random.uniform() < 0.5 ? [lag] : [lag, lag * between(0.2, 0.6)];
      return { gain: (gain * outputUnits[i]) / inputUnits[j], lags, deadTime: between(0, 12) };
    }),
  );
  const [input, output] = [inputUnits, outputUnits].map((units) => units.map((unit) => unit * between(-5, 5)));
  const plant = { paths, input, output };
  const inputs = range(size).map((j) => binarySignal(random, rows, 20, input[j], inputUnits[j]));
  const outputs = respond(plant, inputs).map((clean) => withNoise(random, clean, 0.05, memory));
  return { plant, inputs, outputs };
}

/** Flies the true plant to each of the scenario's set points. The errors at the ends are in shares of the change. */
export function flyTruePlant(model, plant, samples = 2 * model.scenario.steps) {
  const controller = new Controller(compile(model));
  const step = plantStepper(plant);
  const [first, second] = model.scenario.reference.map(({ output }) => output);
  let y = plant.output ?? first.map(() => 0);
  return [first, second].map((output) => {
    controller.setReference({ output });
    const errors = range(samples).map(() => {
      y = step(controller.step(y).u);
      return y.map((value, i) => (value - output[i]) / (output[i] - (output === first ? second : first)[i]));
    });
    const worst = (rows) => Math.max(...rows.flat().map(Math.abs));
    return {
      offset: worst(errors.slice(-samples / 10)),
      overshoot: Math.max(...errors.flat()),
    };
  });
}

/** How a fit of a seeded process compares with the truth. */
export function judge({ paths }, plant) {
  const pairs = plant.paths.flatMap((row, i) =>
    row.map((truth, j) => ({ truth, found: paths.find(({ from, to }) => from === `u${j + 1}` && to === `y${i + 1}`) })),
  );
  const covers = (estimate, value) => estimate !== undefined && estimate.low <= value && value <= estimate.high;
  return {
    gainError: Math.max(...pairs.map(({ truth, found }) => Math.abs((found?.gain.value ?? 0) / truth.gain - 1))),
    deadTimeError: Math.max(
      ...pairs.map(({ truth, found }) => Math.abs((found?.deadTime.value ?? Infinity) - truth.deadTime)),
    ),
    covered: {
      gains: pairs.map(({ truth, found }) => covers(found?.gain, truth.gain)),
      deadTimes: pairs.map(({ truth, found }) => covers(found?.deadTime, truth.deadTime)),
      timeConstants: pairs.map(({ truth, found }) => covers(found?.timeConstants[0], truth.lags?.[0])),
    },
  };
}
