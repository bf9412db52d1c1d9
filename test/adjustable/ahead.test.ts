import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { parseModel } from "../../offline/model/parse.js";
import { Controller } from "../../src/index.js";
import { UNTUNED } from "../support/fly.js";
import { LAYOUTS, withFactor } from "../support/layouts.js";
import { plus, riccatiLimit, solveQp, times } from "../support/naive-mpc.js";
import { largestDifference } from "../support/random-problems.js";
import { dice } from "../support/random-models.js";
import { randomDynamics } from "./changes.js";

const [HORIZON, INPUTS, Q, R] = [8, 2, 2, 0.3];

/** The plan under these discrete plants, with |u| ≤ 0.5 and |x₀| ≤ 4, by plain condensing. */
function naivePlan(plants, start, hasLqr) {
  const width = HORIZON * INPUTS;
  const constant = (values) => new Matrix(values.map((value) => [...Array(width).fill(0), value]));
  const cost = Matrix.eye(width + 1).mul(R);
  const limits = Matrix.eye(width, width + 1)
    .to2DArray()
    .map((row) => [row, 0.5]);
  let x = constant(start);
  for (let k = 0; k < HORIZON; k++) {
    const { A, B, drift } = plants[Math.min(k, plants.length - 1)];
    x = new Matrix(A)
      .mmul(x)
      .add(new Matrix(3, width + 1).setSubMatrix(B, 0, k * INPUTS))
      .add(constant(drift));
    const own = Matrix.eye(3).mul(Q);
    const weight =
      hasLqr && k === HORIZON - 1 ? riccatiLimit(new Matrix(A), new Matrix(B), own, Matrix.eye(INPUTS).mul(R)) : own;
    cost.add(x.transpose().mmul(weight).mmul(x));
    limits.push([x.getRow(0), 4]);
  }
  const sides = limits.flatMap(([row, most]) =>
    [1, -1].map((sign) => [row.slice(0, width).map((entry) => sign * entry), -most - sign * row[width]]),
  );
  const H = cost.subMatrix(0, width - 1, 0, width - 1).to2DArray();
  return solveQp(
    H,
    cost.getRow(width).slice(0, width),
    sides.map(([row]) => row),
    sides.map(([, bound]) => bound),
  );
}

describe.each(LAYOUTS)("a plant for each stage, $form with the $factor factor", ({ form, factor }) => {
  it.each([
    ["discrete", "stage"],
    ["continuous", "lqr"],
  ])("gives the plan of an independent solver, in %s time with the terminal weight %s", (time, terminal) => {
    const roll = dice(3);
    const draw = () => randomDynamics({ plant: { time, A: Array(3), B: [Array(INPUTS)] } }, roll);
    const model = {
      ...{ sampleTime: 0.7, horizon: HORIZON, adjustable: true, plant: { time, ...draw() } },
      inputs: roll.list(INPUTS, () => ({ min: -0.5, max: 0.5 })),
      states: [{ min: -4, max: 4 }, {}, {}],
      weights: { state: Q, input: R, terminal },
    };
    const controller = new Controller(withFactor(compile(model, { ...UNTUNED, form }), factor));
    let saturated = 0;
    for (let sample = 0; sample < 12; sample++) {
      // A stage that gives no offset has the model's.
      const plants = roll
        .list(roll.whole(1, HORIZON), draw)
        .map((plant, k) => (k % 2 ? { A: plant.A, B: plant.B } : plant));
      const sampled = plants.map(
        (plant) => parseModel({ ...model, plant: { ...model.plant, ...plant } }).description.plant,
      );
      const state = roll.vector(3, 1.5);
      controller.setPlantAhead(plants);
      expect(controller.step(state).status).toBe("solved");
      const plan = [...controller.plan()];
      expect(largestDifference(plan, naivePlan(sampled, state, terminal === "lqr"))).toBeLessThan(1e-8);
      saturated += plan.filter((u) => Math.abs(u) > 0.499).length;

      let x = state;
      for (let k = 0; k < HORIZON; k++) {
        const { A, B, drift } = sampled[Math.min(k, sampled.length - 1)];
        x = plus(times(A, x), times(B, plan.slice(k * INPUTS)), drift);
      }
      expect(largestDifference(controller.predict().states.slice(-3), x)).toBeLessThan(1e-10);
    }
    expect(saturated).toBeGreaterThan(12);
  });
});
