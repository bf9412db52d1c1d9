import fc from "fast-check";
import { expect, test } from "vitest";
import { parseModel } from "../../offline/model/parse.js";
import { InputError } from "../../src/errors.js";
import { readCase } from "../support/cases.js";

/** The aircraft with the value at a dotted path replaced. */
function aircraftWith(path: string, value: unknown) {
  const model = readCase("aircraft");
  const keys = path.split(".");
  keys.slice(0, -1).reduce((parent, key) => parent[key], model)[keys.at(-1)] = value;
  return model;
}

function complaint(data: unknown) {
  try {
    parseModel(data);
    return "accepted";
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).not.toMatch(/\n|undefined|\[object/);
    return error.message;
  }
}

const scaled = (matrix, units) => matrix.map((row, i) => row.map((value, j) => value * units[i] * units[j]));
// Every 2 × 2 block of this is definite, but the whole is not.
// prettier-ignore
const indefinite = [[1, 0.9, -0.9, 0], [0.9, 1, 0.9, 0], [-0.9, 0.9, 1, 0], [0, 0, 0, 1]];

// prettier-ignore
test.each([
  ["plant.B", [[1, 0], [0, 1], [0, 0]], "plant.B has 3 rows, but plant.A has 4 states"],
  ["plant.A.2", [1, 2, 3], "plant.A[2] has 3 columns, but plant.A has 4 states"],
  ["plant.A", [[1, 2]], "plant.A has 1 row of 2 columns: it must be square"],
  ["plant.A", [], "plant.A is missing"],
  ["plant.B", [[], [], [], []], "plant.B has no columns"],
  ["plant.C", [[1, 0]], "plant.C has 2 columns, but plant.A has 4 states"],
  ["plant.A.1.2", NaN, "plant.A[1][2] must be a finite number, not NaN"],
  ["plant.A.1.2", null, "plant.A[1][2] must be a number, not empty"],
  ["plant.time", undefined, 'plant.time is missing: set it to "discrete" or "continuous"'],
  ["plant.time", "sampled", 'plant.time must be "discrete" or "continuous", not "sampled"'],
  ["plant.A", Array(501).fill([0]), "plant.A has 501 states: the most that Trimtab takes is 500"],
  ["horizion", 5, 'horizion is not a known key: did you mean "horizon"?'],
  ["weights.Q", 1, 'weights.Q is not a known key: did you mean "state"?'],
  ["inputs.1.mxa", 1, 'inputs[1].mxa is not a known key: did you mean "max"?'],
  ["inputs.1.colour", 1, "the keys here are name, unit, min, max, minMove, maxMove, limitable"],
  ["inputs.1.soft", 1, "limits on inputs are always hard"],
  ["horizon", 2.5, "horizon must be a whole number, not 2.5"],
  ["horizon", 0, "horizon must be above 0, not 0"],
  ["horizon", 1e9, "horizon is too large: the most that Trimtab takes is 10000"],
  ["horizon", 1e30, "horizon is too large: the most that Trimtab takes is 10000"],
  ["sample_time", 5, 'sampleTime is given twice, also as "sample_time"'],
  ["sampleTime", "0,05", "can be read in two ways, so write 0.05 or [0, 05]"],
  ["horizon", "1,000", "can be read in two ways, so write 1.000 or 1000"],
  ["plant.A", Array(16).fill(1), "plant.A is a flat list of 16 values, which can be read in two ways, row by row or column by column"],
  ["plant.B", [1, 2, 3], "plant.B has 3 rows, but plant.A has 4 states"],
  ["plant.B", "ones(4, 2)", 'plant.B must be a list, not "ones(4, 2)": write a matrix as a list of rows'],
  ["sampleTime", "50 ms", "with no unit"],
  ["weights", null, "weights is missing: add it"],
  ["inputs", [{}], "inputs has 1 entry, but plant.B has 2 inputs"],
  ["inputs.0.min", 30, 'inputs[0] ("elevator"): min (30) is above max (25)'],
  ["inputs.0.min", NaN, "inputs[0].min must be a finite number"],
  ["inputs.0.minMove", 1, "minMove must be 0 or less"],
  ["inputs.0.safe", 26, "safe is 26, outside min and max; the nearest allowed is 25"],
  ["inputs.1.name", "elevator", 'inputs[0] and inputs[1] have the same name, "elevator"'],
  ["outputs.0.soft", 0, "outputs[0].soft must be above 0, not 0; leave it out for a hard limit"],
  ["outputs.0.soft", -1e20, "outputs[0].soft must be above 0"],
  ["weights.state", [1, 2], "weights.state has 2 values, but plant.A has 4 states"],
  ["weights.state.1", "x", 'weights.state[1] must be a number, not "x"'],
  ["weights.input", [1, -1e-12], "weights.input[1] is negative"],
  ["weights.input", [[1, 0], [0, "x"]], 'weights.input[1][1] must be a number, not "x"'],
  ["weights.input", [[1e-20, 1e-21], [0, 1e-20]], "weights.input is not symmetric: [0][1] is 1e-21 but [1][0] is 0"],
  ["weights.input", [[1e12, 2], [2, 1e-12]], "weights.input is indefinite"],
  ["weights.input", [[0, 1e-9], [1e-9, 1]], "weights.input is indefinite"],
  ["weights.state", scaled(indefinite, [1e-9, 1, 1e3, 1e9]), "weights.state is indefinite"],
  ["weights.terminal", "riccati", 'weights.terminal must be "stage", "lqr", a number or a list, not "riccati"'],
  ["controlHorizon", 11, "controlHorizon (11) is longer than horizon (10)"],
  ["delay", -1, "delay must be at least 0"],
  ["estimator", { processNoise: 1, measurementNoise: [1, 0] }, "estimator.measurementNoise must be positive definite"],
  ["offsetFree", ["pich"], 'offsetFree[0] is "pich", which is not an output: did you mean "pitch"?'],
  ["disturbances", [{ name: "wind" }], "disturbances has 1 entry, but a plant without plant.E has 0 disturbances"],
  ["constraints", [{ max: 1 }], "constraints[0] limits nothing"],
  ["constraints", [{ input: [1], max: 1 }], "constraints[0]: input has 1 value, but plant.B has 2 inputs"],
  ["operatingPoint", { input: [1] }, "operatingPoint.input has 1 value"],
  ["scenario.reference.1.state", [1], "scenario.reference[1].state has 1 value, but plant.A has 4 states"],
  ["scenario.noise", { measurment: 1 }, 'scenario.noise.measurment is not a known key: did you mean "measurement"?'],
  ["scenario.noise", -1, "scenario.noise must be at least 0"],
  ["scenario.plant", { B: [[1]] }, "scenario.plant.B has 1 row"],
  ["scenario.plant", { time: "continuous" }, "give it its own A and B"],
])("a mistake in %s is named with its mend (%#)", (path, value, message) => {
  expect(complaint(aircraftWith(path, value))).toContain(message);
});

test("a misspelt required key is reported as misspelt, not as missing", () => {
  const { weights, ...rest } = readCase("aircraft");
  expect(complaint({ ...rest, wieghts: weights })).toBe('wieghts is not a known key: did you mean "weights"?');
});

test("a plant that overflows within a sample is refused", () => {
  const plant = { time: "continuous", A: [[1000]], B: [[1]] };
  expect(complaint({ sampleTime: 1, horizon: 1, plant, weights: {} })).toMatch(
    /plant.A .* overflows.* shorten sampleTime/,
  );
});

test.each([[null], [3], ["text"], [[]]])("%j is not a model", (data) => {
  expect(complaint(data)).toMatch(/^the model must be a group of keys.*sampleTime, horizon, plant and weights$/);
});

test("any value at any place is accepted, or refused in one line", () => {
  const paths = (value, prefix) =>
    Object.entries(typeof value === "object" ? value : {}).flatMap(([key, child]) => [
      prefix + key,
      ...paths(child, `${prefix}${key}.`),
    ]);
  const unused = ["estimator", "offsetFree", "constraints", "operatingPoint", "scenario.noise", "scenario.plant"];
  const place = fc.constantFrom(...paths(readCase("aircraft"), ""), ...unused);
  const check = (path, value) => void complaint(aircraftWith(path, value));
  fc.assert(fc.property(place, fc.jsonValue({ maxDepth: 2 }), check), { seed: 1, numRuns: 500 });
});
