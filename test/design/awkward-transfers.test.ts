import { expect, test } from "vitest";
import { compile } from "../../offline/index.js";
import { Controller, simulate } from "../../src/index.js";
import { UNTUNED } from "../support/fly.js";

// prettier-ignore
test.each([
  ["an integrator behind a very slow lag", [["100/(s(10000s+1))"]]],
  ["two very slow lags", [["1e6/(10000s+1)^2"]]],
  ["a double integrator beside a very slow lag", [["0.01/s^2", 0], [0, "1e4/(1e5s+1)"]]],
  ["an unstable pole that is rounded two ways in a row", [["1/(3s-1)", "0.3333/(s-0.3333)"]]],
  ["the same in a column", [["1/(6s-1)", "1/(3s+1)"], ["0.3exp(-1.5s)/(s-0.1667)", "-1/(4s+1)"]]],
  ["the same in z", [["0.1/(z-1.10517)", "0.1z^-1/(z-1.1052)"]]],
  ["the same for a growing swing", [["1/(9s^2-s+1)", "0.1/(s^2-0.11111s+0.11111)"]]],
])("a load is learnt and the reference held with %s", (_, transfer) => {
  const output = transfer.map(() => 1);
  const model = {
    sampleTime: 1,
    horizon: 20,
    plant: { transfer },
    inputs: transfer[0].map(() => ({ min: -5, max: 5 })),
    weights: { output: 1, move: 1 },
    scenario: { steps: 700, inputBias: 0.1, reference: [{ step: 0, output }] },
  };
  const { rows } = simulate(new Controller(compile(model, UNTUNED)));
  expect(rows.at(-1).output).toEqual(output.map((value) => expect.closeTo(value, 5)));
});
