// What only a process of its own can show: the heap, the modules loaded, and an engine without WebAssembly.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect, it } from "vitest";
import { compile, readDataFile } from "../../offline/index.js";
import { exactLoop, readCase } from "../support/cases.js";
import { PROJECT } from "../support/cli.js";
import { fly, UNTUNED } from "../support/fly.js";

function inNode(flags, data, script) {
  const preamble = `import { readFileSync } from "node:fs"; const data = JSON.parse(readFileSync(0, "utf8"));`;
  const command = [...flags, "--input-type=module", "-e", preamble + script];
  return JSON.parse(
    execFileSync(process.execPath, command, { cwd: PROJECT, input: JSON.stringify(data), stdio: "pipe" }),
  );
}

it.each([
  ["the aircraft", readCase("aircraft-gust"), 1_000_000],
  ["a model with every key for real plants", readDataFile(join(PROJECT, "models/tanks.yaml")), 200_000],
])("steps of %s allocate nothing", (_name, model, steps) => {
  const compiled = compile(model, UNTUNED);
  const measurements = fly(compiled).map(({ measurement }) => measurement);
  const { grown, collections } = inNode(
    ["--expose-gc"],
    { compiled, measurements, steps },
    `import { GCProfiler } from "node:v8";
     const { Controller } = await import("trimtab-mpc");
     const controller = new Controller(data.compiled);
     const measurements = data.measurements.map((values) => Float64Array.from(values));
     measurements[7][0] = NaN;
     controller.scheduleReferences(controller.model.scenario.reference.slice(0, 1));
     function run() {
       for (let k = 0; k < data.steps; k++) controller.step(measurements[k % measurements.length]);
     }
     // On a busy machine the engine is still compiling, which takes heap of its own, during the second run.
     for (let warming = 0; warming < 3; warming++) run();
     gc();
     const profiler = new GCProfiler();
     profiler.start();
     const before = process.memoryUsage().heapUsed;
     run();
     const grown = process.memoryUsage().heapUsed - before;
     console.log(JSON.stringify({ grown, collections: profiler.stop().statistics.length }));`,
  );
  // The smallest allocation is 12 bytes, so under one byte a step is none.
  expect(collections).toBe(0);
  expect(grown).toBeLessThan(steps);
});

it("falls back on the plain kernel where there is no WebAssembly", () => {
  const result = inNode(
    ["--no-expose-wasm"],
    compile(readCase("aircraft")),
    `const controller = new (await import("trimtab-mpc")).Controller(data);
     controller.setReference({ state: [0, 0, 0, 10] });
     console.log(JSON.stringify([controller.kernel, ...controller.step([0, 0, 0, 0]).u]));`,
  );
  expect(result).toEqual(["plain", ...exactLoop("aircraft").inputs[0]]);
});

it("loads no Node built-in, and no package that a browser lacks", () => {
  const hook = `export function resolve(specifier, context, next) {
    if (!/^(\\.|file:|zod|pure-rand|trimtab-mpc)/.test(specifier)) throw new Error("loaded " + specifier);
    return next(specifier, context);
  }`;
  const names = inNode(
    [],
    hook,
    `import { register } from "node:module";
     register("data:text/javascript," + encodeURIComponent(data));
     console.log(JSON.stringify(Object.keys(await import("trimtab-mpc"))));`,
  );
  expect(names).toEqual(["Controller", "InputError", "SimulatedPlant", "simulate"]);
});
