import { Matrix } from "ml-matrix";
import { expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { Controller } from "../../src/index.js";
import { UNTUNED } from "../support/fly.js";
import { plus, times } from "../support/naive-mpc.js";
import { dice, dynamicsWithRadius } from "../support/random-models.js";

it("meets the optimality conditions with 50 states, 10 inputs and a horizon of 50", () => {
  const roll = dice(7);
  const [A, B, horizon, R] = [dynamicsWithRadius(roll, 50, 1.01), roll.matrix(50, 10, 0.3), 50, 0.1];
  const inputs = roll.list(10, () => ({ min: -1, max: 1 }));
  const model = { sampleTime: 1, horizon, plant: { time: "discrete", A, B }, inputs, weights: { state: 1, input: R } };
  const controller = new Controller(compile(model, UNTUNED));
  const [At, Bt] = [A, B].map((matrix) => new Matrix(matrix).transpose().to2DArray());
  let state = roll.vector(50, 20);
  let saturated = 0;
  for (let sample = 0; sample < 5; sample++) {
    expect(controller.step(state).status).toBe("solved");
    const plan = roll.list(horizon, (k) => [...controller.plan().subarray(10 * k, 10 * k + 10)]);
    const states = [state];
    for (const u of plan) states.push(plus(times(A, states.at(-1)), times(B, u)));
    // The cost's gradient by the adjoint recursion. A projected gradient step must leave the plan where it is.
    let adjoint = state.map(() => 0);
    for (let k = horizon - 1; k >= 0; k--) {
      adjoint = plus(states[k + 1], times(At, adjoint));
      times(Bt, adjoint).forEach((slope, i) => {
        const u = plan[k][i];
        expect(Math.abs(Math.min(1, Math.max(-1, u - slope - R * u)) - u)).toBeLessThan(1e-7);
        if (Math.abs(u) > 1 - 1e-9) saturated++;
      });
    }
    state = states[1];
  }
  expect(saturated).toBeGreaterThan(200);
});
