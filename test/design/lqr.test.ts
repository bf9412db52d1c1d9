import { Matrix } from "ml-matrix";
import { expect, it } from "vitest";
import { solveAlgebraicRiccati } from "../../offline/design/lqr.js";
import { scaled } from "../../offline/algebra/matrices.js";
import { riccatiLimit } from "../support/naive-mpc.js";
import { dice, dynamicsWithRadius } from "../support/random-models.js";

const scalar = (...values) => solveAlgebraicRiccati(...values.map((value) => new Matrix([[value]]))).get(0, 0);

it("matches the scalar closed forms, with no input weight and with an unstable mode that has no weight", () => {
  expect(scalar(1, 1, 1, 1)).toBeCloseTo((1 + Math.sqrt(5)) / 2, 13);
  expect(scalar(2, 1, 3, 0)).toBeCloseTo(3, 13);
  expect(scalar(2, 1, 0, 1)).toBeCloseTo(3, 13);
  // A pole within 1e-6 of the circle, where the recursion would need millions of steps.
  expect(scalar(1, 1, 1e-12, 1) / ((1e-12 + Math.sqrt(1e-24 + 4e-12)) / 2)).toBeCloseTo(1, 8);
});

it("matches the Riccati recursion on seeded plants, whatever their units", () => {
  for (let seed = 0; seed < 25; seed++) {
    const roll = dice(seed);
    const [states, inputs] = [roll.whole(1, 6), roll.whole(1, 3)];
    const [A, B] = [new Matrix(dynamicsWithRadius(roll, states, 1.3)), new Matrix(roll.matrix(states, inputs))];
    const expected = riccatiLimit(A, B, Matrix.eye(states), Matrix.eye(inputs));
    const units = roll.list(states, () => 10 ** roll.between(-6, 6));
    const per = units.map((unit) => 1 / unit);
    const P = solveAlgebraicRiccati(
      scaled(A, units, per),
      scaled(B, units),
      Matrix.diag(per.map((p) => p * p)),
      Matrix.eye(inputs),
    );
    expect(scaled(P, units, units).sub(expected).norm() / expected.norm()).toBeLessThan(1e-10);
  }
});
