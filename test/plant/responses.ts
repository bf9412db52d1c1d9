// Step responses of a parsed plant, and closed forms to hold them against.
import { parseModel } from "../../offline/model/parse.js";
import { SimulatedPlant } from "../../src/plant/plant.js";

export function described(plant: object, sampleTime = 1, rest: object = {}) {
  return parseModel({ sampleTime, horizon: 10, plant, weights: { output: 1, move: 1 }, ...rest }).description;
}

/** y(k) for each step k, after input `index` steps from 0 to 1. */
export function stepResponse(plant: object, steps: number, { sampleTime = 1, index = 0 } = {}): number[][] {
  const model = described(plant, sampleTime);
  const simulated = new SimulatedPlant(model);
  const input = model.inputs.map((_, j) => Number(j === index));
  return Array.from({ length: steps }, () => {
    simulated.advance(input);
    return [...simulated.drivenOutput];
  });
}

/** As a share of the largest expected value. */
export function worstError(found: number[], expected: number[]): number {
  const peak = Math.max(...expected.map(Math.abs)) || 1;
  return Math.max(...found.map((value, k) => Math.abs(value - expected[k]))) / peak;
}

export function polynomialProduct(factors: number[][]): number[] {
  const times = (a: number[], b: number[]) =>
    Array.from({ length: a.length + b.length - 1 }, (_, k) => a.reduce((sum, x, i) => sum + x * (b[k - i] ?? 0), 0));
  return factors.reduce(times, [1]);
}

/** The step response of num/den at each time, from its differential equation by Runge-Kutta on a fine grid. */
export function onFineGrid(num: number[], den: number[], times: number[], longestStep: number): number[] {
  const n = den.length - 1;
  const highest = (v: number[]) => (1 - v.reduce((sum, value, i) => sum + den[n - i] * value, 0)) / den[0];
  const slope = (v: number[]) => (n > 0 ? [...v.slice(1), highest(v)] : []);
  const moved = (v: number[], by: number[], h: number) => v.map((value, i) => value + h * by[i]);
  let [v, now] = [new Array<number>(n).fill(0), 0];
  return times.map((time) => {
    if (time < 0) return 0;
    const steps = Math.ceil((time - now) / longestStep);
    for (let i = 0, h = (time - now) / steps; i < steps; i++) {
      const a = slope(v);
      const b = slope(moved(v, a, h / 2));
      const c = slope(moved(v, b, h / 2));
      const d = slope(moved(v, c, h));
      v = v.map((value, j) => value + (h / 6) * (a[j] + 2 * b[j] + 2 * c[j] + d[j]));
    }
    now = time;
    return [...v, highest(v)].reduce((sum, value, i) => sum + (num[num.length - 1 - i] ?? 0) * value, 0);
  });
}

/** The step response of num/den in z, from its difference equation. */
export function byRecursion(num: number[], den: number[], steps: number): number[] {
  const lag = den.length - num.length;
  const y: number[] = [];
  for (let k = 0; k < steps; k++) {
    const driven = num.reduce((sum, b, i) => sum + (k - lag - i >= 0 ? b : 0), 0);
    y.push((driven - den.slice(1).reduce((sum, a, i) => sum + a * (y[k - 1 - i] ?? 0), 0)) / den[0]);
  }
  return y;
}
