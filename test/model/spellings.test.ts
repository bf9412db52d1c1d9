import { writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readDataFile } from "../../offline/files/read.js";
import { parseYaml } from "../../offline/files/yaml.js";
import { parseModel } from "../../offline/model/parse.js";
import { solve } from "../../offline/solve/index.js";
import { InputError } from "../../src/errors.js";
import { parseJson } from "../../src/spelling/json.js";
import { listIn } from "../../src/spelling/lists.js";
import { PROJECT, scratchFolder } from "../support/cli.js";

const CLEAN = `sampleTime: 0.1
horizon: 10
plant:
  time: continuous
  A: [[0, 1], [0, -0.5]]
  B: [[0], [1]]
  C: [[1, 0]]
inputs:
  - { name: force, unit: "%", min: -1 }
outputs:
  - name: place
    unit: "-"
weights: { state: [1, 2], output: 1, input: 0.1, terminal: lqr }
preview: true
scenario:
  steps: 20
  initialState: [1, 2]
  reference: [{ step: 0, output: [1] }]
`;

function read(text: string, name = "model.yaml") {
  const path = join(scratchFolder(), name);
  writeFileSync(path, text);
  return parseModel(readDataFile(path));
}

test.each([
  ...[
    "[0 1; 0 -0.5]",
    "[0, 1; 0, -.5];",
    '"[0 1; 0 -0.5]"',
    "'0 1; 0 -5e-1'",
    "[0 1\n       0 -0.5]  # as MATLAB breaks rows",
    "[0 1;\n0 −0.5;\n]",
    "[0 0; 1 -0.5]'",
    "[[ 0.   1. ]\n [ 0.  -0.5]]",
    "|\n    [[ 0.   1. ]\n     [ 0.  -0.5]]",
    "array([[ 0. ,  1. ],\n       [ 0. , -0.5]])",
    "np.array([[0, 1], [0, -0.5]], dtype=float32)",
    "\n    - [0 1]\n    - 0 -0.5",
    '[["0", "1"], [0, " -0.5"]]',
  ].map((A) => ["[[0, 1], [0, -0.5]]", A]),
  ...["[0, 1]", "[0; 1]", "[0 1]'", "[0 1]"].map((B) => ["[[0], [1]]", B]),
  ...["[1, 0]", "[1 0]\n  D: 0", "[[1, 0]]\n  D: [[0]]\n  E: []\n  F: 0\n  offset: 0"].map((C) => ["[[1, 0]]", C]),
  ["initialState: [1, 2]", "initial_state: [[1], [2]]"],
  ["initialState: [1, 2]", "InitialState: [[1, 2]]"],
  ["state: [1, 2]", "STATE: [1; 2]"],
  ["state: [1, 2]", 'state: "[1 0; 0 2]"'],
  ["[{ step: 0, output: [1] }]", '{ Step: "0", output: 1 }'],
  ["inputs:\n  -", "inputs:"],
  ["sampleTime: 0.1", 'sample_time: "0.1"'],
  ["sampleTime: 0.1", "Sample Time: [0.1]"],
  ["time: continuous", "Time: Continuous\n  time_unit: seconds"],
  ["  A:", "  a:"],
  ["lqr", "LQR"],
  ['unit: "%"', "unit: %"],
  ['unit: "-"', "unit: -"],
  ['unit: "-"', "unit: - # none"],
  ["min: -1", "min: '-1', max: Inf, minMove: [], max_move: '+infinity',"],
  ["preview: true", "preview: 'Yes'"],
  ["preview: true", "preview: References"],
])("%j may be written as %j", (clean, other) => {
  expect(CLEAN).toContain(clean);
  expect(read(CLEAN.replace(clean, other))).toEqual(read(CLEAN));
});

test("JSON may have trailing commas and bare matrices", () => {
  const json = JSON.stringify(parseYaml(CLEAN), null, 1).replace(/\n(\s*[\]}])/g, ",\n$1");
  const bare = json.replace(/"A": [^"]*"B": [^"]*"C"/, '"A": [[0. 1.]\n [0. -0.5]], "B": [0; 1], "C"');
  for (const text of [json, bare]) expect(read(text, "model.json")).toEqual(read(CLEAN));
});

test("a model from Octave's jsonencode is the clean one", () => {
  const clean = {
    sampleTime: 0.1,
    horizon: 10,
    plant: {
      time: "continuous",
      A: [
        [0, 1],
        [0, 0],
      ],
      B: [[0], [1]],
      C: [[1, 0]],
    },
    inputs: [{ name: "force", min: -1 }],
    weights: { output: 1, input: 0.1 },
    scenario: { steps: 20, reference: [{ step: 0, output: [1] }] },
  };
  expect(parseModel(readDataFile(join(PROJECT, "test/fixtures/from-octave.json")))).toEqual(parseModel(clean));
});

test("text that only looks like a list or a unit stays text", () => {
  const text = 'a: "was: [0 1; 2 3], unit: %, and so on"\nb: |\n  A: [1 2; 3 4]\n  unit: -\nc: "[1 2]" # d: [1\n';
  expect(parseYaml(text)).toEqual({
    a: "was: [0 1; 2 3], unit: %, and so on",
    b: "A: [1 2; 3 4]\nunit: -\n",
    c: "[1 2]",
  });
  expect(parseJson('{"a": "b: [1 2], ]", "c": [1,],}')).toEqual({ a: "b: [1 2], ]", c: [1] });
});

test("a flat plant takes its shape from what else is known", () => {
  const plantOf = (plant: object, rest = {}) =>
    parseModel({ sampleTime: 1, horizon: 1, weights: {}, plant, ...rest }).description.plant;
  const scalar = plantOf({ time: "discrete", A: 0.5, B: [1, 2], C: [3, 4, 5], D: 0, E: 6, F: [7, 8, 9] });
  expect(scalar).toMatchObject({ A: [[0.5]], B: [[1, 2]], C: [[3], [4], [5]], E: [[6]], F: [[7], [8], [9]] });
  const paths = ["1/s", { num: 2, den: "[1 1]", dead_time: 1 }];
  const entries = ["1/s", "2exp(-s)/(s+1)"];
  expect(plantOf({ transfer: paths }, { inputs: [{}, {}] })).toEqual(plantOf({ transfer: [entries] }));
  expect(plantOf({ transfer: paths }, { inputs: {} })).toEqual(plantOf({ transfer: entries.map((entry) => [entry]) }));
  expect(plantOf({ transfer: "1/s" })).toEqual(plantOf({ transfer: [["1/s"]] }));
  expect(() => plantOf({ transfer: paths })).toThrow(/two ways.*one output and several inputs.*several outputs/);
});

test.each(["[0,5 1,5]", "[1, 2 3]", "[1 - 2]", "[1 2 ... 9]", "1,5", "1 000", "[1,,2]", "[1 2", "[1e]", ""])(
  "%j has no plain meaning",
  (text) => expect(listIn(text)).toBeUndefined(),
);

test("solve takes the same spellings", () => {
  const clean = solve({
    P: [
      [2, 0],
      [0, 0],
    ],
    q: [-4, 1],
    A: [
      [1, 1],
      [0, 1],
    ],
    l: [null, 0],
    u: [1, null],
  });
  const other = { P: "[2 0; 0 0]", q: [[-4], ["1"]], a: "[[1 1]\n [0 1]]", L: "[-Inf 0]", u: [1, "inf"] };
  expect(solve(other).x).toEqual(clean.x);
  expect(solve({ P: 2, q: -4, A: [1, 2], u: [5, 3] }).x[0]).toBeCloseTo(1.5, 9);
  expect(() => solve({ Q: 2, p: 1 })).toThrow(/Q and p would be ignored/);
});

test("any list of numbers reads back from each way of printing it", () => {
  const matrix = fc.integer({ min: 1, max: 4 }).chain((length) => {
    const row = fc.array(
      fc.double({ noNaN: true }).map((value) => value + 0),
      { minLength: length, maxLength: length },
    );
    return fc.array(row, { minLength: 2, maxLength: 4 });
  });
  const check = (rows: number[][]) => {
    const lines = rows.map((row) => row.join(" "));
    for (const text of [`[${lines.join("; ")}]`, `[${lines.join("\n ")}]`, `[[${lines.join("]\n [")}]]`]) {
      expect(parseYaml(`A: ${text}\nB: 1`)).toEqual({ A: rows, B: 1 });
      expect(parseJson(`{"A": ${text}, "B": [1 2]}`)).toEqual({ A: rows, B: [1, 2] });
    }
  };
  fc.assert(fc.property(matrix, check), { seed: 1, numRuns: 100 });
});

test("a garbled model is read, or refused in one line", () => {
  const piece = fc.constantFrom(..."[]{},;:'\"-%#&*|>\n 0.e".split(""), "unit: ", "inf", "");
  const edits = fc.array(fc.tuple(fc.nat(CLEAN.length), fc.nat(3), piece), { minLength: 1, maxLength: 4 });
  const json = JSON.stringify(parseYaml(CLEAN));
  const check = (changes: [number, number, string][], isJson: boolean) => {
    const text = changes.reduce(
      (text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut),
      isJson ? json : CLEAN,
    );
    try {
      parseModel(isJson ? parseJson(text) : parseYaml(text));
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      expect(error.message).not.toMatch(/\n|undefined|\[object|\u{F1157}/u);
    }
  };
  fc.assert(fc.property(edits, fc.boolean(), check), { seed: 1, numRuns: 400 * Number(process.env.SWEEP ?? 1) });
}, 300_000);
