// Seeded plants with lightly damped modes and coloured noise, which no low-order transfer function fits.
import { parseModel } from "../../../offline/model/parse.js";
import { SimulatedPlant } from "../../../src/plant/plant.js";
import { Random } from "../../../src/random.js";
import { binarySignal, fitOf, range, withNoise } from "./plants.js";

/** Two experiments from rest: one to fit, and one to judge by. */
export function seededStructure(seed: number, rows = 2000, size?: number) {
  const random = new Random(1000 + seed);
  const between = (low, high) => low + (high - low) * random.uniform();
  const [inputCount, outputCount] = [size ?? 1 + (seed % 3), size ?? 1 + ((seed + Math.floor(seed / 3)) % 6)];
  const modes = range(2 + (seed % 4)).map((n) => {
    const [angle, damping] = [10 ** between(-1.2, 0.2), between(0.01, 0.12)];
    const [radius, turn] = n === 1 ? [between(0.6, 0.98), 0] : [Math.exp(-damping * angle), angle];
    const drive = Math.sqrt(1 - radius ** 2);
    const pairs = (count, size) => range(count).map(() => [size * random.normal(), turn && size * random.normal()]);
    return {
      re: radius * Math.cos(turn),
      im: radius * Math.sin(turn),
      b: pairs(inputCount, drive),
      c: pairs(outputCount, 1),
    };
  });
  const [hold, share, memory] = [1 + (seed % 5), between(0.05, 0.3), between(0.5, 0.97)];
  const run = () => {
    const inputs = range(inputCount).map(() => binarySignal(random, rows, hold));
    const clean = range(outputCount).map(() => range(rows).map(() => 0));
    for (const { re, im, b, c } of modes) {
      for (let k = 0, x = 0, y = 0; k < rows; k++) {
        c.forEach(([onX, onY], i) => (clean[i][k] += onX * x + onY * y));
        const [intoX, intoY] = [0, 1].map((part) =>
          b.reduce((sum, weights, j) => sum + weights[part] * inputs[j][k], 0),
        );
        [x, y] = [re * x - im * y + intoX, im * x + re * y + intoY];
      }
    }
    return { inputs, clean, outputs: clean.map((signal) => withNoise(random, signal, share, memory)) };
  };
  return { modes, fitted: run(), judged: run() };
}

/** A written model's outputs, as the product itself simulates them, after a long rest at the `before` inputs. */
export function simulateModel(model, inputs, before = inputs.map(() => 0)) {
  const plant = new SimulatedPlant(parseModel({ ...model, scenario: undefined }).description);
  for (let k = 0; k < 5000; k++) plant.advance(before);
  const rows = inputs[0].map((_, k) => (plant.advance(inputs.map((input) => input[k])), [...plant.drivenOutput]));
  return rows[0].map((_, i) => rows.map((row) => row[i]));
}

export function meanFit(measured, predicted) {
  return measured.reduce((sum, output, i) => sum + fitOf(output, predicted[i]), 0) / measured.length;
}
