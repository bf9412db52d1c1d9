import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { strFromU8, unzipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { loadModelData } from "../../cli/load.js";
import { Controller } from "../../src/controller/controller.js";
import { simulate } from "../../src/plant/simulate.js";
import { errorOfPeak } from "../support/cases.js";
import { PROJECT, scratchFolder } from "../support/cli.js";
import { gcc, STRICT } from "./generated.js";
import { codegen, everything, example, findPython } from "./support.js";

const python = findPython(["fmpy"], "the generated FMU");
const script = (name: string) => join(PROJECT, "test/codegen/python", name);
const LAG = { sampleTime: 1, horizon: 3, plant: { time: "discrete", A: [[0.5]], B: [[1]] }, weights: { state: 1 } };

function fmuOf(model, env = {}) {
  const made = codegen(model, ["--fmu", "--name", "mpc"], undefined, env);
  return { ...made, path: join(made.folder, "mpc.fmu") };
}

const drive = (path: string, samples) =>
  JSON.parse(
    python([script("drive_fmu.py")], { cwd: scratchFolder(), data: [path, samples] })
      .trim()
      .split("\n")
      .at(-1),
  );

describe.skipIf(!python || !gcc)("with fmpy", () => {
  it("the tanks' FMU is valid, rebuilds from its sources, and flies to the inputs of simulate", () => {
    const { compiled, path } = fmuOf(loadModelData("tanks"));
    const { rows } = simulate(new Controller(compiled));
    const samples = rows.map(({ measurement, output, disturbance }) => [
      measurement.map((y, i) => y - output[i]),
      disturbance,
    ]);
    const flights = python([script("fly_fmu.py")], {
      cwd: scratchFolder(),
      data: { path, model: compiled.model, samples },
    });
    const errors = JSON.parse(flights).map((flight) =>
      errorOfPeak(
        flight,
        rows.map(({ input }) => input),
      ),
    );
    expect(errors).toEqual([expect.closeTo(0, 8), expect.closeTo(0, 8)]);
  });

  it("every kind of variable does what the library's call does, and the sources compile as one unit", () => {
    const { compiled, path } = fmuOf(everything());
    const { inputs, disturbances, outputs } = compiled.model;
    const prices = (price) => inputs.map((input, i) => (i === 0 ? price : input.price));
    const forecast = `${disturbances[0].name}_forecast`;
    const changes = [
      [{ drive_price: 0.7 }, (c) => c.setPrices(prices(0.7))],
      [{ level_max: -0.1 }, (c) => c.setLimits({ outputs: { level: { max: -0.1 } } })],
      [{ lead: 4, drive_price: -2 }, (c) => c.schedulePrices([{ step: 4, value: prices(-2) }])],
      [{ [forecast]: 1 }, (c) => c.scheduleDisturbances([{ step: 4, value: [1] }])],
      [{ drive_max: 0.01 }, (c) => c.scheduleLimits([{ step: 4, inputs: { drive: { max: 0.01 } } }])],
      [{ use_applied: true, drive_applied: 0.3 }, (c) => c.setAppliedInput(inputs.map((_, i) => (i === 0 ? 0.3 : 0)))],
      [{ use_applied: false, level: 5 }, () => {}],
    ] as const;
    const controller = new Controller(compiled);
    const expected = changes.map(([values, call]) => {
      call(controller);
      controller.setDisturbance([0]);
      const { u } = controller.step(outputs.map(({ name }) => values[name] ?? 0));
      return Object.fromEntries(inputs.map(({ name }, i) => [name, expect.closeTo(u[i], 9)]));
    });
    const results = drive(
      path,
      changes.map(([values]) => values),
    );
    expect(results).toMatchObject(expected);
    expect(results.at(-1)).toMatchObject({ status: 4, level_fault: 2 });

    const folder = scratchFolder();
    const sources = Object.entries(unzipSync(readFileSync(path))).filter(([name]) => name.startsWith("sources/"));
    for (const [name, bytes] of sources) writeFileSync(join(folder, name.slice(8)), bytes);
    const input = sources.map(([name]) => `#include "${name.slice(8)}"\n`).join("");
    execFileSync(gcc, [...STRICT, "-fsyntax-only", "-x", "c", "-"], { cwd: folder, input });
  });

  it("names stay text, and stay apart", () => {
    const name = `<a b="c">&amp; é 'x' ]]>`;
    const signals = { states: [{ name: "status", unit: "<%>" }], inputs: [{ name, unit: '"', min: -9, max: 9 }] };
    const { path } = fmuOf({ ...LAG, name: "--> <x>", description: "a\u0001\nb", ...signals });
    expect(drive(path, [{ status: 2 }])[0][name]).toBeCloseTo(-1, 9);
  });

  it("the page's example runs", () => {
    const code = example("docs/fmu.md", "python");
    const { folder } = codegen(loadModelData("aircraft"), ["--fmu"]);
    expect(python(["-c", code], { cwd: dirname(folder) }).trim()).toBe(/# (.*)/.exec(code)[1]);
  });
});

it("with no compiler the FMU holds its sources and says so, and it follows the C when that is written again", () => {
  const env = { CC: "no-such-compiler" };
  const { path, folder, stderr } = fmuOf(LAG, env);
  expect(stderr).toContain("holds only its sources");
  codegen({ ...LAG, horizon: 7 }, ["--name", "mpc"], folder, env);
  expect(strFromU8(unzipSync(readFileSync(path))["sources/mpc.h"])).toContain("mpc_HORIZON 7");
});
