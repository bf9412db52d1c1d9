import { describe, expect, it } from "vitest";
import { compile } from "../../offline/index.js";
import { readCase } from "../support/cases.js";
import { masses } from "./realisations.js";

const states = [{ name: "level" }, { name: "tilt" }];
const estimator = { processNoise: 0.1, measurementNoise: 0.1 };
const model = (plant, rest = {}) => ({
  sampleTime: 1,
  horizon: 10,
  plant: { time: "discrete", ...plant },
  states,
  weights: { state: 1, input: 1 },
  ...rest,
});

function warningsOf(file) {
  const warnings = [];
  compile(file, { onWarning: (message) => warnings.push(message) });
  return warnings;
}

describe("compile refuses, in the user's names,", () => {
  const A = [
    [0.5, 0],
    [0, 1.2],
  ];

  it.each([
    [
      "an unstable mode that no input moves",
      model({ A, B: [[1], [0]] }),
      /no input moves an unstable mode in "tilt", which grows 1.2 times/,
    ],
    [
      "one that the input misses by cancellation",
      model({
        A: [
          [1.2, 0],
          [0, 1.2],
        ],
        B: [[1], [1e6]],
      }),
      /no input moves an unstable mode in "level", "tilt"/,
    ],
    [
      "an unstable mode that no sensor sees",
      model({ A, B: [[1], [1]], C: [[1, 0]] }, { estimator }),
      /no sensor sees an unstable mode in "tilt"/,
    ],
    [
      "an integrator that no sensor sees",
      model(
        {
          A: [
            [1, 1],
            [0, 1],
          ],
          B: [[0], [1]],
          C: [[0, 1]],
        },
        { estimator },
      ),
      /no sensor sees .* "level", which never decays/,
    ],
    [
      "more offset-free outputs than inputs",
      model({ A, B: [[1], [1]] }, { offsetFree: true }),
      /\("u1"\) can hold only 1 of the 2 outputs "y1", "y2"/,
    ],
    [
      "an offset-free output with no steady gain",
      model(
        {
          A: [
            [1, 1],
            [0, 1],
          ],
          B: [[0], [1]],
        },
        { offsetFree: ["y2"] },
      ),
      /only 0 of the 1 outputs "y2"/,
    ],
    [
      "a cost that leaves an input undetermined",
      model(
        {
          A,
          B: [
            [1, 2],
            [1, 2],
          ],
        },
        { weights: { state: 1 } },
      ),
      /leaves input "u2" undetermined/,
    ],
    [
      "a last input that moves nothing weighted",
      model(
        {
          A: [
            [1, 1],
            [0, 1],
          ],
          B: [[0], [1]],
        },
        { weights: { state: [1, 0] } },
      ),
      /"u1" undetermined at step 9/,
    ],
    [
      "an input held for too long",
      { ...readCase("aircraft-long"), controlHorizon: 5 },
      /controlHorizon: .* lengthen controlHorizon/,
    ],
    [
      "an LQR cost that is infinite",
      model(
        {
          A: [
            [0.5, 0],
            [0, 1],
          ],
          B: [[1], [0]],
        },
        { weights: { state: 1, input: 1, terminal: "lqr" } },
      ),
      /"lqr" has no solution/,
    ],
    [
      "a controller too large to store",
      { ...model({ time: "continuous", ...masses(20, 0.1) }), states: undefined, horizon: 9000 },
      /million numbers.*shorten horizon/,
    ],
  ])("%s", (_name, file, message) => expect(() => compile(file)).toThrow(message));
});

describe("compile accepts", () => {
  it("a stable mode that nothing moves or sees, and a constant state", () => {
    expect(
      warningsOf(
        model(
          {
            A: [
              [1.2, 0],
              [0, 0.5],
            ],
            B: [[1], [0]],
            C: [[1, 0]],
          },
          { estimator },
        ),
      ),
    ).toEqual([]);
    expect(
      warningsOf(
        model({
          A: [
            [0.5, 1],
            [0, 1],
          ],
          B: [[1], [0]],
        }),
      ),
    ).toEqual([]);
  });

  it("a mode that is moved only weakly in the user's units", () => {
    expect(
      warningsOf(
        model(
          {
            A: [
              [0.5, 0],
              [1e-14, 1.2],
            ],
            B: [[1], [0]],
          },
          { weights: { state: [1, 1e28], input: 1 } },
        ),
      ),
    ).toEqual([]);
  });
});

it("warns of a horizon whose closed loop is unstable, and its mend works", () => {
  // With one step, u = −2x/11 leaves x⁺ = 20x/11.
  const short = {
    sampleTime: 1,
    horizon: 1,
    plant: { time: "discrete", A: [[2]], B: [[1]] },
    weights: { state: 1, input: 10 },
  };
  expect(warningsOf(short)).toEqual([expect.stringMatching(/unstable.*1\.81818 times.*terminal to "lqr"/)]);
  expect(warningsOf({ ...short, weights: { ...short.weights, terminal: "lqr" } })).toEqual([]);
});
