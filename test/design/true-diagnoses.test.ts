import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { requireDetectable, requireStabilisable } from "../../offline/design/diagnoses.js";
import { plantOf } from "../../offline/design/plant.js";
import { compile } from "../../offline/index.js";
import { parseModel } from "../../offline/model/parse.js";
import { UNTUNED } from "../support/fly.js";
import { Dice, inUnits, masses, range, sampled, table } from "./realisations.js";

function warningsOf(model) {
  const warnings = [];
  compile({ sampleTime: 1, ...model }, { ...UNTUNED, onWarning: (message) => warnings.push(message) });
  return warnings;
}

const descriptionOf = (plant) =>
  parseModel({ sampleTime: 1, horizon: 5, plant: { time: "discrete", ...plant }, weights: { input: 1 } }).description;

function verdictOf(require, description) {
  try {
    require(description, plantOf(description));
    return "fine";
  } catch (error) {
    return error.message;
  }
}

describe("the warning of an unstable loop", () => {
  test("has the digits to tell slow growth from none, and names only weights that matter", () => {
    const plant = { time: "discrete", A: [[1.000004]], B: [[1]] };
    const [warning] = warningsOf({ horizon: 1, plant, weights: { state: 1, input: 1e12 } });
    expect(warning).toMatch(/grows 1\.000004 times/);
    expect(warning).not.toMatch(/weights\.move/);
  });

  test("blames the weights, and not the horizon, for a mode that nothing weighs", () => {
    const plant = { time: "discrete", A: Matrix.diag([0.5, 1.1]).to2DArray(), B: [[1], [1]] };
    const model = { horizon: 10, plant, weights: { state: [1, 0], input: 1 } };
    expect(warningsOf(model)).toEqual([expect.stringMatching(/^weights: nothing weighs an unstable mode in "x2"/)]);
    expect(warningsOf({ ...model, weights: { ...model.weights, terminal: "lqr" } })).toEqual([]);
  });

  test("is silent on integrators in series that no input moves, in mixed states", () => {
    const turn = new Dice(3).rotation(4);
    const A = turn
      .mmul(new Matrix(table(4, 4, (i, j) => (i === j ? (i === 0 ? 0.5 : 1) : j === i + 1))))
      .mmul(turn.transpose());
    const plant = { time: "discrete", A: A.to2DArray(), B: turn.getColumnVector(0).to2DArray() };
    expect(warningsOf({ horizon: 10, plant, weights: { state: 1, input: 1 } })).toEqual([]);
  });

  test("is right behind a dead time of 300 samples", () => {
    // One free move, seen for one step: it leaves a pole at 1.002·weight/(1 + weight).
    const plant = { time: "discrete", A: [[1.002]], B: [[0.001]], deadTime: 300 };
    const warningsAt = (weight) =>
      warningsOf({ horizon: 301, controlHorizon: 1, plant, weights: { state: 1, input: (1e-6 * weight) / 301 } });
    expect(warningsAt(999)).toEqual([expect.stringMatching(/grows 1\.000998 times/)]);
    expect(warningsAt(99)).toEqual([]);
  });
});

describe.each([
  [9, 0.5],
  [19, 0.01],
  [25, 0.2],
])("a chain of %i masses that gains energy, sampled at %f s, in any units,", (count, period) => {
  const units = new Dice(count).decades(2 * count, 5);
  const A = inUnits(sampled(masses(count, -0.01).A, period), units).to2DArray();
  const at = (mass) => range(2 * count).map((i) => Number(i === mass));
  const verdicts = (mass) => {
    const description = descriptionOf({ A, B: at(count + mass).map((entry) => [entry]), C: [at(mass)] });
    return [requireStabilisable, requireDetectable].map((require) => verdictOf(require, description));
  };

  test("is moved and seen from its end", () => expect(verdicts(0)).toEqual(["fine", "fine"]));

  test("is not from its middle, where half of its modes stand still", () => {
    expect(verdicts(count >> 1)).toEqual([
      expect.stringMatching(/no input moves/),
      expect.stringMatching(/no sensor sees/),
    ]);
  });
});

test("an unstable mode counts each dead time at its own pole", () => {
  const verdictWith = (late) => {
    const description = descriptionOf({ A: [[1.25]], B: [[1]] });
    description.plant.taps = [{ signal: "input", index: 0, lag: 2, state: [late], output: [0] }];
    return verdictOf(requireStabilisable, description);
  };
  // No steady gain, and yet the mode is moved; and a steady gain whose zero is on the pole.
  expect(verdictWith(-1)).toBe("fine");
  expect(verdictWith(-(1.25 ** 2))).toMatch(/no input moves an unstable mode in "x1", which grows 1.25 times/);
});

test("an unstable mode behind a line of 80 delays is moved", () => {
  const A = table(81, 81, (i, j) => (i === j + 1 ? 0.1 : i === 80 && j === 80 ? 1.01 : 0));
  expect(verdictOf(requireStabilisable, descriptionOf({ A, B: table(81, 1, (i) => i === 0) }))).toBe("fine");
});

test("a very slow mode that no sensor sees is not said never to decay", () => {
  const plant = { A: Matrix.diag([0.5, 1 - 1e-7]).to2DArray(), B: [[1], [1]], C: [[1, 0]] };
  expect(verdictOf(requireDetectable, descriptionOf(plant))).toBe("fine");
});
