import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { TunedFile } from "../../ui/tune/tuned-file.js";
import { PROJECT, scratchFolder } from "../support/cli.js";

const PLANT = "plant: { time: continuous, A: [[-1, 0], [1, -2]], B: [[1, 0], [0, 1]] }";
const HEAD = `sampleTime: 0.1\nhorizon: 10\n${PLANT}\n`;
const SCENARIO = "scenario: { steps: 5 }\n";
const JSON_HEAD = `"sampleTime": 0.1, "horizon": 10, "plant": {"time": "discrete", "A": 0.5, "B": 1}`;

function opened(name, contents) {
  const path = join(scratchFolder(), name);
  writeFileSync(path, contents);
  const file = new TunedFile(path, path);
  return { path, file, save: (values) => file.save({ revision: file.design.revision, values }) };
}

function saved(name, contents, values) {
  const { path, save } = opened(name, contents);
  save(values);
  return readFileSync(path);
}

describe("saving changes only the values", () => {
  it.each([
    [
      "among comments and odd spacing",
      "weights:  # cost\n  state: [ 1,   2.50 ]  # tuned\n  input: 1e-2\n",
      { "weights.state.x1": 7 },
      "weights:  # cost\n  state: [ 7,   2.50 ]  # tuned\n  input: 1e-2\n",
    ],
    [
      "one number that stays one",
      "weights: { state: 1, input: 1 }\n",
      { "weights.state.x1": 3, "weights.state.x2": 3 },
      "weights: { state: 3, input: 1 }\n",
    ],
    [
      "one number that becomes a list",
      "weights: { state: 1, input: 1 }\n",
      { "weights.state.x2": 3 },
      "weights: { state: [1, 3], input: 1 }\n",
    ],
    [
      "the diagonal of a matrix",
      "weights:\n  state:\n  - [2, 0.5] # a\n  - [0.5, 2] # b\n  input: 1\n",
      { "weights.state.x2": 9 },
      "weights:\n  state:\n  - [2, 0.5] # a\n  - [0.5, 9] # b\n  input: 1\n",
    ],
    [
      "a column, and keys in another spelling",
      "Weights:\n  STATE: [[1], [2]]\n  input: '1'\ncontrol_horizon: 4\n",
      { "weights.state.x2": 5, controlHorizon: 3 },
      "Weights:\n  STATE: [[1], [5]]\n  input: '1'\ncontrol_horizon: 3\n",
    ],
    [
      "a list as MATLAB prints it",
      "weights:\n  state: [1 2] # Q\n  input: 1\n",
      { "weights.state.x2": 5 },
      "weights:\n  state: [1, 5] # Q\n  input: 1\n",
    ],
    [
      "a new key, and one that was empty",
      "weights:\n  move:\n  state: 1 # Q\n\n# next\n",
      { "weights.input.u1": 2, "weights.move.u2": 4 },
      "weights:\n  move: [0, 4]\n  state: 1 # Q\n  input: [2, 0]\n\n# next\n",
    ],
    [
      "a value that an alias repeats",
      "weights:\n  state: 1\n  input: &w 0.1\n  move: *w\n",
      { "weights.input.u1": 2, "weights.input.u2": 2 },
      "weights:\n  state: 1\n  input: &w 2\n  move: 0.1\n",
    ],
    [
      "limits that are added and removed",
      "weights: { state: 1, input: 1 }\ninputs:\n  - name: a # left\n  - { name: b, min: -1, max: 1 }\n",
      { "inputs.a.max": 2, "inputs.b.min": null, "inputs.b.maxMove": 0.5 },
      "weights: { state: 1, input: 1 }\ninputs:\n  - name: a # left\n    max: 2\n  - { name: b, min: null, max: 1, maxMove: 0.5 }\n",
    ],
  ])("in YAML: %s", (_, before, values, after) => {
    expect(saved("m.yaml", HEAD + before + SCENARIO, values).toString()).toBe(HEAD + after + SCENARIO);
  });

  it("adds to the last section and after it, in a file with no last line end", () => {
    const before = `${HEAD}weights: { state: 1, input: 1 }\nscenario:\n  steps: 5`;
    expect(saved("m.yaml", before, { controlHorizon: 2, "scenario.plant.gain.u1": 1.5 }).toString()).toBe(
      `${before}\n  plant: { gain: [1.5, 1] }\ncontrolHorizon: 2`,
    );
  });

  it("in JSON with comments, Infinity and a trailing comma", () => {
    const text = (weights, more) =>
      `{\n  // a tank\n  ${JSON_HEAD},\n  "inputs": {"min": -Infinity, "max": ${more ? 3 : 2}},\n` +
      `  "weights": {${weights}}, /* Q */\n${more}  "scenario": {"steps": 5},\n}\n`;
    const values = { "weights.state.x1": 4, "weights.move.u1": 0.5, "inputs.u1.max": 3, controlHorizon: 2 };
    expect(saved("m.json", text(`"state": 1`, ""), values).toString()).toBe(
      text(`"state": 4, "move": 0.5`, `  "controlHorizon": 2,\n`),
    );
  });

  it.each([
    ["UTF-8 with a mark and CRLF", (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
    ["big-endian UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
    ["Windows-1252", (text) => Buffer.from(text, "latin1")],
  ])("and keeps %s", (_, encode) => {
    const text = (weights) => `# 20 °C\n${HEAD}weights:\n${weights}${SCENARIO}`;
    const values = { "weights.state.x1": 3, "weights.move.u1": 1 };
    expect(saved("m.yaml", encode(text("  state: [1, 2]\n")), values)).toEqual(
      encode(text("  state: [3, 2]\n  move: [1, 0]\n")),
    );
  });

  it("and leaves the matrices in their own file", () => {
    const folder = scratchFolder();
    copyFileSync(join(PROJECT, "test/fixtures/arrays/octave-v7.mat"), join(folder, "plant.mat"));
    const text = (horizon) =>
      `sampleTime: 0.1\nhorizon: ${horizon}\nplant: { time: continuous, file: plant.mat }\nweights: { state: 1, input: 1 }\n${SCENARIO}`;
    const path = join(folder, "m.yaml");
    writeFileSync(path, text(10));
    const file = new TunedFile(path, path);
    file.save({ revision: file.design.revision, values: { horizon: 12 } });
    expect(readFileSync(path, "utf8")).toBe(text(12));
  });
});

describe("saving", () => {
  const text = `${HEAD}weights: { state: 1, input: 1 }\n`;

  it("refuses when the file has changed meanwhile", () => {
    const { path, file, save } = opened("m.yaml", text + SCENARIO);
    expect(file.hasChanged).toBe(false);
    writeFileSync(path, `${text + SCENARIO}# mine\n`);
    expect(file.hasChanged).toBe(true);
    expect(() => save({ horizon: 4 })).toThrow("has changed since this page read it");
    expect(readFileSync(path, "utf8")).toBe(`${text + SCENARIO}# mine\n`);
  });

  it("refuses values that were chosen for an earlier revision", () => {
    const { file, save } = opened("m.yaml", text + SCENARIO);
    const stale = { revision: file.design.revision, values: { horizon: 5 } };
    expect(() => save({ horizon: 4 }).save(stale)).toThrow("has changed since");
  });

  it("refuses a design that cannot be compiled", () => {
    const { path, save } = opened("m.yaml", text + SCENARIO);
    const nothing = ["state.x1", "state.x2", "input.u1", "input.u2"].map((name) => [`weights.${name}`, 0]);
    expect(() => save(Object.fromEntries(nothing))).toThrow("weights");
    expect(readFileSync(path, "utf8")).toBe(text + SCENARIO);
  });

  it("adds the scenario that was flown for want of one", () => {
    expect(saved("m.yaml", text, {}).toString()).toBe(
      `${text}scenario: { steps: 60, reference: [{ step: 0, state: [1, 0] }] }\n`,
    );
  });

  it("writes a copy of a bundled model, but not over another file", () => {
    const [source, copy] = [join(PROJECT, "models/servo.yaml"), join(scratchFolder(), "servo.yaml")];
    const before = readFileSync(source, "utf8");
    const file = new TunedFile(source, copy);
    const changes = { revision: file.design.revision, values: { horizon: 25 } };
    expect(file.save(changes).source).toBe(copy);
    expect(readFileSync(copy, "utf8")).toBe(before.replace("horizon: 20", "horizon: 25"));
    expect(() => file.save(changes)).toThrow("already exists");
    expect(readFileSync(source, "utf8")).toBe(before);
  });
});
