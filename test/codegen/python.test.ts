import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadModelData } from "../../cli/load.js";
import { withoutComments } from "../../offline/codegen/template.js";
import { Controller } from "../../src/controller/controller.js";
import { errorOfPeak, exactLoop, readCase } from "../support/cases.js";
import { PROJECT, scratchFolder } from "../support/cli.js";
import { gcc } from "./generated.js";
import { codegen, everything, example, findPython } from "./support.js";

const python = findPython(["numpy", "scipy", "pip"], "the generated Python module");
const QUICK = { CFLAGS: "-O0" };
const forPython = (model, flags = [], folder?) =>
  codegen(model, ["--python", ...flags], folder, { CC: "no-such-compiler" });
const script = (name: string) => join(PROJECT, "test/codegen/python", name);

it("the module has every call of the header, under the same switches", () => {
  const guarded = (path: string, pattern: RegExp) => {
    const [open, found] = [[], []];
    for (const line of withoutComments(readFileSync(join(PROJECT, "c", path), "utf8")).split("\n")) {
      if (line.startsWith("#if")) open.push(/^#if (\w+)/.exec(line)?.[1]);
      if (line.startsWith("#endif")) open.pop();
      const name = pattern.exec(line)?.[1];
      if (name) found.push([name, ...open.filter(Boolean)].join(" if "));
    }
    return found;
  };
  const calls = guarded("controller.h", /^\w.*\bNAME_(\w+)\((?:const )?NAME_t /);
  expect(calls.length).toBeGreaterThan(25);
  expect(guarded("python/controller.py", /^ {4}def (\w+)/)).toEqual(expect.arrayContaining(calls));
});

describe.skipIf(!python || !gcc)("from Python", () => {
  it("the aircraft, installed with pip and no network, flies its exact loop and checks its arguments", () => {
    const model = { ...readCase("aircraft"), name: "plane" };
    const { folder } = forPython(model);
    const site = scratchFolder();
    python(["-m", "pip", "install", "--no-index", "--no-cache-dir", "--target", site, folder], {
      cwd: site,
      env: QUICK,
    });
    const env = { PYTHONPATH: site, CC: "no-such-compiler" };
    const inputs = JSON.parse(python([script("aircraft.py")], { cwd: site, data: model, env }));
    expect(errorOfPeak(inputs, exactLoop("aircraft").inputs)).toBeLessThan(1e-6);
  });

  it("a transfer function refuses a reference for the states that it hides", () => {
    const lag = { name: "lag", sampleTime: 1, horizon: 3, plant: { transfer: [["1/(2s+1)"]] }, weights: { output: 1 } };
    const program = "import lag\ntry: lag.Controller().set_reference([1])\nexcept ValueError as error: print(error)";
    expect(python(["-c", program], { cwd: forPython(lag).folder, env: QUICK })).toContain("give output=");
  });

  it.each([
    ["double", 1e-9],
    ["float", 1e-3],
  ])("every call does what the library's does, in %s", (precision, tolerance) => {
    const { folder, compiled } = forPython(everything(), ["--name", "mpc", `--${precision}`]);
    const { states, inputs, outputs } = compiled.model;
    const ramp = ({ length }, scale = 0.1) => Array.from({ length }, (_, i) => scale * (i + 1));
    const limit = { inputs: { drive: { min: -0.05, max: 0.02 } } };
    const scaled = (matrix, by) => matrix.map((row) => row.map((entry) => by * entry));
    const written = everything().plant;
    const plant = { A: scaled(written.A, 0.9), B: scaled(written.B, 1.2), offset: ramp(states, 0.01) };
    const stages = [plant, { ...plant, B: written.B }];
    const full = inputs.map((_, i) => inputs.map((_, j) => (i === j ? 2 : 0.1)));
    // Each is a method, its arguments, and the same for the library. A step follows it.
    const calls = [
      ["set_reference", [null, ramp(outputs)], (c) => c.setReference({ output: ramp(outputs) })],
      ["schedule_reference", [2, ramp(states)], (c) => c.scheduleReferences([{ step: 2, state: ramp(states) }])],
      ["clear_schedule", [], (c) => c.scheduleReferences([])],
      ["set_disturbance", [0.3], (c) => c.setDisturbance([0.3])],
      ["schedule_disturbance", [3, [-1]], (c) => c.scheduleDisturbances([{ step: 3, value: [-1] }])],
      ["clear_disturbance_schedule", [], (c) => c.scheduleDisturbances([])],
      ["set_prices", [ramp(inputs)], (c) => c.setPrices(ramp(inputs))],
      ["schedule_prices", [3, ramp(inputs, -1)], (c) => c.schedulePrices([{ step: 3, value: ramp(inputs, -1) }])],
      ["clear_price_schedule", [], (c) => c.schedulePrices([])],
      ["schedule_limit", [4, "input", "drive", -0.05, 0.02], (c) => c.scheduleLimits([{ step: 4, ...limit }])],
      ["clear_limit_schedule", [], (c) => c.scheduleLimits([])],
      ["set_manual", ["drive", 0.01], (c) => c.setManual({ drive: 0.01 })],
      ["set_manual", [0, null], (c) => c.setManual({ drive: null })],
      ["set_applied_input", [ramp(inputs)], (c) => c.setAppliedInput(ramp(inputs))],
      [
        "set_weights",
        [null, 3, full, ramp(inputs)],
        (c) => c.setWeights({ output: 3, input: full, move: ramp(inputs) }),
      ],
      ["set_weights", [null, null, null, null, 5], (c) => c.setWeights({ terminal: 5 })],
      ["set_weights", [null, null, null, null, "stage"], (c) => c.setWeights({ terminal: "stage" })],
      ["set_plant", [plant.A, plant.B, null, null, plant.offset], (c) => c.setPlant(plant)],
      ["set_plant_ahead", [stages], (c) => c.setPlantAhead(stages)],
      ["skip", [2], (c) => c.skip(2)],
      ["set_limit", ["input", 0, null, 0.02], (c) => c.setLimits({ inputs: { drive: { min: null, max: 0.02 } } })],
      ["reset", [ramp(inputs, 0.01), ramp(states)], (c) => c.reset({ input: ramp(inputs, 0.01), state: ramp(states) })],
    ] as const;
    const readings = calls.map((_, k) => ramp(outputs, 0.01 * Math.sin(k)));
    const controller = new Controller(compiled);
    const expected = calls.map(([name, , call], k) => {
      call(controller);
      const { u, status, lost, sensorFaults } = controller.step(readings[k]);
      const faults = outputs.map((_, i) => sensorFaults.find(({ index }) => index === i)?.fault ?? null);
      const near = [...u, ...controller.plan(), ...controller.estimate, ...controller.predict().outputs];
      return {
        name,
        status,
        lost,
        faults,
        near: near.map((value) => expect.closeTo(value, -Math.log10(2 * tolerance))),
      };
    });
    const data = calls.map(([name, values], k) => [name, values, readings[k]]);
    expect(
      JSON.parse(python([script("calls.py")], { cwd: folder, data, env: { ...QUICK, PYTHONPATH: folder } })),
    ).toEqual(expected);
  });

  it("the page's example balances the nonlinear cart-pole, from above a folder of the module's name", () => {
    const code = example("docs/python.md", "python");
    const { folder } = forPython(loadModelData("cartpole"), [], join(scratchFolder(), "cartpole"));
    expect(python(["-c", code], { cwd: dirname(folder), env: QUICK }).trim()).toBe(/# (solved.*)/.exec(code)[1]);
  });

  it("names stay text, and a module never runs C of another model", () => {
    const name = '"""\\N{x} coding: nope\n{1} NAME_t';
    const plant = { time: "discrete", A: [[0.5]], B: [[1]] };
    const model = { name: "platform", sampleTime: 1, horizon: 2, plant, inputs: [{ name }], weights: { state: 1 } };
    const { folder } = forPython(model);
    const names = ["-c", "import json, mpc_platform as m; print(json.dumps(m.INPUTS))"];
    expect(JSON.parse(python(names, { cwd: folder, env: QUICK }))).toEqual([name]);
    const old = readFileSync(join(folder, "mpc_platform.py"));
    codegen({ ...model, inputs: [{ name: "new" }] }, ["--name", "mpc_platform"], folder);
    expect(JSON.parse(python(names, { cwd: folder, env: QUICK }))).toEqual(["new"]);
    writeFileSync(join(folder, "mpc_platform.py"), old);
    expect(() => python(names, { cwd: folder })).toThrow(/not from the same run/);
  });
});
