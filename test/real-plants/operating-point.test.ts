import { expect, test } from "vitest";
import { errorOfPeak } from "../support/cases.js";
import { bundled, fly } from "./loops.js";

const tanks = bundled("tanks");
const point = { state: tanks.operatingPoint.state, input: tanks.operatingPoint.input, output: [12.4, 12.7] };

const minus = (values, origin) => values.map((value, i) => value - origin[i]);
const shiftLimits = (signals, origin) =>
  signals.map(({ min, max, ...rest }, i) => ({
    ...rest,
    min: min === undefined ? null : min - origin[i],
    max: max === undefined ? null : max - origin[i],
  }));

/** The same problem, written as deviations from the operating point. */
const atOrigin = (model) => ({
  ...model,
  operatingPoint: undefined,
  states: shiftLimits(model.states, point.state),
  inputs: shiftLimits(model.inputs, point.input),
  outputs: shiftLimits(model.outputs, point.output),
  constraints: shiftLimits(model.constraints, [point.input[0] + point.input[1]]),
  scenario: {
    ...model.scenario,
    reference: model.scenario.reference.map(({ step, output }) => ({ step, output: minus(output, point.output) })),
  },
});

test.each([
  ["every other feature", {}],
  ["an input weight and the LQR cost", { weights: { output: 1, input: 0.1, terminal: "lqr" } }],
  ["a measured state", { estimator: undefined, offsetFree: false, weights: { state: 0.1, output: 1, input: 0.1 } }],
])("with %s, a plant at an operating point gives the shifted trace of one at the origin", (_, changes) => {
  const model = { ...tanks, ...changes };
  const [absolute, deviations] = [fly(model), fly(atOrigin(model))];
  for (const part of ["state", "input", "output"]) {
    const shifted = absolute.map((row) => minus(row[part], point[part]));
    expect(
      errorOfPeak(
        shifted,
        deviations.map((row) => row[part]),
      ),
    ).toBeLessThan(1e-6);
  }
});
