import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { isUnstable, polesOf, spectralRadius } from "../../offline/design/poles.js";
import { Dice, inUnits, masses, range, sampled, table } from "./realisations.js";

const jordan = (size, pole, coupling = 1) =>
  new Matrix(table(size, size, (i, j) => (i === j ? pole : i + 1 === j ? coupling : 0)));
const turned = (A, dice) => {
  const turn = dice.rotation(A.rows);
  return turn.mmul(A).mmul(turn.transpose());
};

/** Each gives a matrix of about that size, and its spectral radius. */
const KINDS = {
  "a sampled chain of masses": (size, dice) => {
    const [period, damping] = [10 ** dice.between(-3, 0), dice.between(0, 0.01)];
    return [sampled(masses(size >> 1, damping).A, period), Math.exp((-damping * period) / 2)];
  },
  "a flow that leans one way": (size, dice) => {
    const [forward, back] = [dice.between(0.3, 0.5), 10 ** dice.between(-3, -1)];
    const A = table(size, size, (i, j) => (i === j ? 0.5 : i === j + 1 ? forward : j === i + 1 ? back : 0));
    return [new Matrix(A), 0.5 + 2 * Math.sqrt(forward * back) * Math.cos(Math.PI / (size + 1))];
  },
  "a sampled rod": (size, dice) => {
    const period = 10 ** dice.between(-3, 0);
    const A = table(size, size, (i, j) => (i === j ? -2 : Math.abs(i - j) === 1));
    return [sampled(A, period), Math.exp(period * (2 * Math.cos(Math.PI / (size + 1)) - 2))];
  },
  "a delay line in a loop": (size, dice) => {
    const gain = 10 ** dice.between(-6, 1);
    return [jordan(size, 0).set(size - 1, 0, gain), gain ** (1 / size)];
  },
  "a lag behind a delay line, mixed": (size, dice) => [turned(jordan(size, 0).set(0, 0, 0.99), dice), 0.99],
  "like lags in series, mixed": (size, dice) => [turned(jordan(size, 0.95, 0.05), dice), 0.95],
  "a nilpotent block, mixed": (size, dice) => [turned(jordan(size, 0), dice), 0],
  "integrators in series beside lags, mixed": (size, dice) => {
    const A = Matrix.diag(range(size).map(() => dice.between(0, 0.9)));
    return [turned(A.setSubMatrix(jordan(dice.whole(2, 4), 1), 0, 0), dice), 1];
  },
};

describe.each(Object.keys(KINDS))("the spectral radius of %s, in any units,", (kind) => {
  test.each([4, 13, 36, 100])("is right with %i states", (size) => {
    for (const seed of range(Number(process.env.SEEDS ?? 1))) {
      const dice = new Dice(1000 * seed + size);
      const [A, radius] = KINDS[kind](size, dice);
      for (const spread of [0, 6])
        expect(spectralRadius(inUnits(A, dice.decades(A.rows, spread)))).toBeCloseTo(radius, 9);
    }
  });
});

test("two close poles stay two, so that one just outside the circle is seen", () => {
  const A = turned(Matrix.diag([1 + 3e-6, 1 - 3e-6, 0.5]), new Dice(1));
  expect(isUnstable(A)).toBe(true);
  expect(
    polesOf(A)
      .map(({ real }) => real)
      .sort(),
  ).toEqual([0.5, 1 - 3e-6, 1 + 3e-6].map((pole) => expect.closeTo(pole, 12)));
});

test.each([0.995, 1.0001, 1.05])("a loop of 600 delays has its pole at %f found", (pole) => {
  // x⁺ = ax + u(k − 600), under a predictor that moves that pole and leaves the rest at zero.
  const [lag, a] = [600, 0.999];
  const A = jordan(lag + 1, 0).set(0, 0, a);
  A.setRow(
    lag,
    range(lag + 1).map((j) => (pole - a) * a ** (lag - j)),
  );
  expect(spectralRadius(inUnits(A, new Dice(2).decades(lag + 1, 3)))).toBeCloseTo(pole, 8);
});

test("a matrix that overflowed is unstable, and does not hang the search", () => {
  expect(isUnstable(new Matrix(table(3, 3, (i, j) => (i === j ? NaN : 1))))).toBe(true);
});
