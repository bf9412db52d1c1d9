import { expect, test } from "vitest";
import { Random } from "../../src/random.js";
import { byRecursion, described, onFineGrid, polynomialProduct, stepResponse, worstError } from "./responses.js";

const SWEEP = Number(process.env.SWEEP ?? 1);
const count = (length: number) => [...Array(length).keys()];
const single = (entry: unknown, steps: number, sampleTime = 1, rest = {}) =>
  stepResponse({ transfer: [[entry]], ...rest }, steps, { sampleTime }).map(([y]) => y);
const written = (p: number[], x = "s") => `(${p.map((c, i) => `${c}*${x}^${p.length - 1 - i}`).join("+")})`;

test.each<[string, number, (t: number) => number]>([
  ["12.8*exp(-1.3s)/(16.7s+1)", 1.3, (t) => 12.8 * (1 - Math.exp(-t / 16.7))],
  ["0.05(1-12s)exp(-3.5s)/(s(15s+1))", 3.5, (t) => 0.05 * (t - 27 * (1 - Math.exp(-t / 15)))],
  ["exp(-0.25s)/s^3", 0.25, (t) => t ** 3 / 6],
  ["1/(2s+1)^3", 0, (t) => 1 - Math.exp(-t / 2) * (1 + t / 2 + (t * t) / 8)],
  ["(5s+1)/(2s+1) exp(-2.5s)", 2.5, (t) => 1 + 1.5 * Math.exp(-t / 2)],
  ["exp(-3s)/(4s-1)", 3, (t) => Math.exp(t / 4) - 1],
  ["1/(s^2-0.2s+0.01)", 0, (t) => 100 * (1 + Math.exp(t / 10) * (t / 10 - 1))],
  ["1/(s^4+2s^2+1)", 0, (t) => 1 - Math.cos(t) - (t * Math.sin(t)) / 2],
  ["3exp(-4.2s)", 4.2, () => 3],
  ["-2", 0, () => -2],
  ["(1-exp(-2.5s))/s", 0, (t) => Math.min(t, 2.5)],
  ["(s-1)/(s^2-1)", 0, (t) => 1 - Math.exp(-t)],
  ["1/(s+1) - 2/(3s+1)", 0, (t) => -1 - Math.exp(-t) + 2 * Math.exp(-t / 3)],
  ["1/(1e-9s^2+1.000000001s+1)", 0, (t) => (t > 0 ? 1 - Math.exp(-t) / (1 - 1e-9) : 0)],
  ["1e7exp(-0.5s)/(1e7s+1)", 0.5, (t) => -1e7 * Math.expm1(-t / 1e7)],
  ["1/((1e8s+1)^2(2e8s+1))", 0, (t) => (t ** 3 / 12e24) * (1 - (2.5e-8 * t) / 4)],
  ["1/(s^3+0.5s^2+1e-17s-3e-18)", 0, (t) => t * t - 4 * t + 8 * (1 - Math.exp(-t / 2))],
])("%s is sampled exactly", (expression, deadTime, closedForm) => {
  const expected = count(40).map((k) => (k < deadTime ? 0 : closedForm(k - deadTime)));
  expect(worstError(single(expression, 40), expected)).toBeLessThan(1e-11);
});

test("a time unit scales the plant, and not the sample time", () => {
  const inSeconds = single("2exp(-90s)/(600s+1)", 30, 40);
  expect(worstError(single("2exp(-1.5s)/(10s+1)", 30, 40, { timeUnit: "min" }), inSeconds)).toBeLessThan(1e-13);
  const matrices = { time: "continuous", timeUnit: "h", A: [[-6]], B: [[12]], deadTime: 0.025 };
  expect(worstError(stepResponse(matrices, 30, { sampleTime: 40 }).flat(), inSeconds)).toBeLessThan(1e-13);
});

/** Poles are often drawn from a few that the whole matrix shares. */
function seededEntry(random: Random, shared: number[][]) {
  const pick = <Item>(items: Item[]) => items[Math.floor(random.uniform() * items.length)];
  const lag = () => [0.5 + 10 * random.uniform(), 1];
  const poles = count(pick([0, 1, 1, 2, 3, 4])).map(() => pick([lag(), [4, 0.1 + 4 * random.uniform(), 1], ...shared]));
  const zeros = poles.filter(() => random.uniform() < 0.4).map(() => [6 * random.normal(), 1]);
  const gain = random.uniform() < 0.15 ? 0 : random.normal() * 10 ** (2 * random.normal());
  const [num, den] = [polynomialProduct([[gain], ...zeros]), polynomialProduct(poles)];
  const deadTime = pick([0, 2, 7 * random.uniform(), 7 * random.uniform()]);
  const product = (factors: number[][]) => ["1", ...factors.map((factor) => written(factor))].join("");
  const entry = pick<unknown>([
    { num, den, deadTime },
    `${gain}*${product(zeros)}exp(-${deadTime}s)/(${product(poles)})`,
  ]);
  return { num, den, deadTime, entry };
}

test("seeded transfer matrices match their differential equations", () => {
  let worst = 0;
  for (let seed = 0; seed < 25 * SWEEP; seed++) {
    const random = new Random(seed);
    const shared = [
      [1, 0],
      [1, 0],
      [5 + 10 * random.uniform(), -1],
      [3, 1],
      [3, 1],
      [9, -0.3 * (seed % 2), 1],
    ];
    const rows = count(1 + (seed % 3)).map(() => count(1 + ((seed >> 2) % 3)).map(() => seededEntry(random, shared)));
    const plant = { time: "continuous", transfer: rows.map((row) => row.map(({ entry }) => entry)) };
    rows[0].forEach((_, index) => {
      const found = stepResponse(plant, 20, { index });
      rows.forEach((row, i) => {
        const { num, den, deadTime } = row[index];
        const expected = onFineGrid(
          num,
          den,
          count(20).map((k) => k - deadTime),
          0.004,
        );
        const error = worstError(
          found.map((y) => y[i]),
          expected,
        );
        expect(error, `seed ${seed}, [${i}][${index}]`).toBeLessThan(1e-9);
        worst = Math.max(worst, error);
      });
    });
  }
  if (SWEEP > 1) console.log(`worst error ${worst}`);
}, 300_000);

test.each<[string, number[], number[]]>([
  ["z^-2*(0.07z+0.04)/(z^2-1.27z+0.39)", [0.07, 0.04], [1, -1.27, 0.39, 0, 0]],
  ["0.1z^-1/(1-0.9z^-1)", [0.1], [1, -0.9]],
  ["z/(z-0.5)", [1, 0], [1, -0.5]],
  ["0.2z^-1+0.5z^-2+0.3z^-5", [0.2, 0.5, 0, 0, 0.3], [1, 0, 0, 0, 0, 0]],
  ["(z^-1+2z^-2-z^-6)/(1-1.9z^-1+0.9z^-2)", [1, 2, 0, 0, 0, -1], [1, -1.9, 0.9, 0, 0, 0, 0]],
  ["1/(1-0.6z^-25)", [1, ...Array(25).fill(0)], [1, ...Array(24).fill(0), -0.6]],
  ["z^-1/(1-1.1z^-16)", [1, ...Array(15).fill(0)], [1, ...Array(15).fill(0), -1.1]],
])("%s follows its difference equation", (expression, num, den) => {
  const expected = byRecursion(num, den, 80);
  expect(worstError(single(expression, 80, 0.1), expected)).toBeLessThan(1e-11);
  expect(worstError(single({ num, den }, 80, 0.1, { time: "discrete" }), expected)).toBeLessThan(1e-11);
});

test("seeded polynomials in z follow their difference equations", () => {
  for (let seed = 0; seed < 40 * SWEEP; seed++) {
    const random = new Random(seed);
    const pair = (radius: number) => [1, -2 * radius * Math.cos(Math.PI * random.uniform()), radius ** 2];
    const factors = count(1 + (seed % 10)).map((i) =>
      i % 2 ? pair(0.98 * random.uniform()) : [1, [-1, -1.02, 1 - 2 * random.uniform()][Math.min(2, (seed + i) % 7)]],
    );
    const den = polynomialProduct(factors);
    const num = den.slice(seed % 2).map(() => random.normal());
    const found = single({ num, den }, 60, 1, { time: "discrete" });
    expect(worstError(found, byRecursion(num, den, 60)), `seed ${seed}`).toBeLessThan(1e-9);
  }
}, 300_000);

test.each<[unknown[][], number]>([
  [[["1/s", "2exp(-3.5s)/s"]], 1],
  [[["1/s"], ["2exp(-3.5s)/s"]], 1],
  [[["exp(-s)/(s-0.1)"], ["exp(-4.5s)/((10s-1)(s+1))"]], 2],
  [
    [
      ["1/s", "2exp(-s)/s"],
      ["3exp(-2s)/s", "6/s"],
    ],
    1,
  ],
  [
    [
      ["1/s", "2/s"],
      ["3/s", "5/s"],
    ],
    2,
  ],
  [[["1/s^2"], ["1/s"]], 2],
  [[["1/(s^2+1)"], ["s exp(-0.5s)/(s^2+1)"]], 2],
  [[["1/(5s+1)", "2exp(-3s)/(5s+1)", "1/(s(5s+1))"]], 2],
  [[["exp(-900s)/(5s+1)"]], 1],
  [[["(s-1)/(s^2-1)"]], 1],
])("%j needs %i states", (transfer, states) => {
  expect(described({ transfer }).states).toHaveLength(states);
});
