import loadHighs from "highs";
import { describe, expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { Controller } from "../../src/index.js";
import { UNTUNED } from "../support/fly.js";
import { dice } from "../support/random-models.js";

const highs = await loadHighs();
const count = (length) => Array.from({ length }, (_, i) => i);
const term = (coefficient, name) => `${coefficient < 0 ? "-" : "+"} ${Math.abs(coefficient).toExponential(17)} ${name}`;

/** The least cost of x⁺ = ax + b·u + load over the horizon, from HiGHS, with a variable for each state and input. */
function leastCost({ a, b, load = 0, start, inputs, state }, prices) {
  const names = prices.map((price, k) => price.map((_, j) => `u${k}_${j}`));
  // Its tolerances are absolute, so it is given prices near 1.
  const money = Math.abs(prices[0][0]);
  const bound = (name, { min = "-inf", max = "+inf" }) => `${min} <= ${name} <= ${max}`;
  const { Status, ObjectiveValue } = highs.solve(
    [
      "Minimize",
      prices.flatMap((price, k) => price.map((value, j) => term(value / money, names[k][j]))).join("\n"),
      "Subject To",
      ...names.map(
        (us, k) =>
          `${term(-1, `x${k + 1}`)} ${term(a, `x${k}`)} ${us.map((u, j) => term(b[j], u)).join(" ")} = ${-load}`,
      ),
      "Bounds",
      `x0 = ${start}`,
      ...names.flatMap((us, k) => [bound(`x${k + 1}`, state), ...us.map((u, j) => bound(u, inputs[j]))]),
      "End",
    ].join("\n"),
  );
  expect(Status).toBe("Optimal");
  return money * ObjectiveValue;
}

function plannedCost({ a, b, load = 0, start, inputs, state }, prices) {
  const model = {
    sampleTime: 900,
    horizon: prices.length,
    plant: { time: "discrete", A: [[a]], B: [b], offset: [load] },
    inputs: inputs.map((limits, j) => ({ ...limits, price: prices[0][j] })),
    states: [state],
    preview: ["prices"],
    weights: {},
  };
  const warnings = [];
  const controller = new Controller(compile(model, { ...UNTUNED, onWarning: (text) => warnings.push(text) }));
  controller.schedulePrices(prices.map((value, step) => ({ step, value })));
  expect(controller.step([start]).status).toBe("solved");
  expect(warnings).toEqual([]);
  return prices.flat().reduce((cost, price, i) => cost + price * controller.plan()[i], 0);
}

describe("a model with prices alone reaches the linear program's cost", () => {
  it.each([
    { horizon: 24, power: 1, money: 1 },
    { horizon: 96, power: 1000, money: 1e-5 },
    { horizon: 288, power: 1e-3, money: 1e4 },
  ])("for a lossy battery, over $horizon steps", ({ horizon, power, money }) => {
    const roll = dice(horizon);
    const limits = { min: 0, max: 3 * power };
    const battery = {
      a: 1,
      b: [0.95 / 4, -1 / 0.95 / 4],
      start: 4 * power,
      inputs: [limits, limits],
      state: { min: 0, max: 10 * power },
    };
    // A tariff holds for an hour, so many plans cost the same.
    const hourly = count(horizon / 4).map(
      (hour) => money * (0.25 + 0.1 * Math.sin(hour / 3.8) + roll.vector(1, 0.03)[0]),
    );
    const prices = count(horizon).map((k) => [hourly[k >> 2], -0.9 * hourly[k >> 2]]);
    expect(Math.abs(plannedCost(battery, prices) / leastCost(battery, prices) - 1)).toBeLessThan(1e-6);
  });

  it("for a heat pump in watts with no upper limit", () => {
    const room = { a: 0.975, b: [1.2e-4], load: 0.125, start: 20.5, inputs: [{ min: 0 }], state: { min: 20, max: 23 } };
    const prices = count(96).map((k) => [k % 48 > 30 ? 9e-5 : 5e-5]);
    expect(Math.abs(plannedCost(room, prices) / leastCost(room, prices) - 1)).toBeLessThan(1e-6);
  });
});
