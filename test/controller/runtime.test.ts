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

it("nor do steps with schedules, slow and stuck sensors, dead times, a manual input and a changing plant", () => {
  const model = {
    sampleTime: 1,
    horizon: 6,
    delay: 1,
    adjustable: true,
    plant: { time: "discrete", A: [[0.8, 0], [0.1, 0.9]], B: [[0.2, 0], [0.1, 0.3]], E: [[0.2], [0]], deadTime: [2, 0] }, // prettier-ignore
    inputs: [{ min: -1, max: 1, price: 0.1 }, { min: -1, max: 1 }], // prettier-ignore
    outputs: [{ every: 3, max: 2, softSquared: 10 }, { stuckAfter: 3 }],
    disturbances: [{}],
    weights: { output: 1, move: 0.1 },
    estimator: { processNoise: 1e-3, measurementNoise: 1e-3 },
    offsetFree: true,
    preview: ["references", "disturbances", "limits", "prices"],
  };
  const steps = 20_000;
  const { grown, collections } = inNode(
    ["--expose-gc"],
    { compiled: compile(model, UNTUNED), steps },
    `import { GCProfiler } from "node:v8";
     const controller = new (await import("trimtab-mpc")).Controller(data.compiled);
     const measurements = Array.from({ length: 60 }, (_, k) => Float64Array.of(k % 3 ? NaN : k / 60, k < 30 ? 0.5 : k / 50));
     const often = (make) => Array.from({ length: data.steps / 10 }, (_, i) => ({ step: 50 * i, ...make(Math.sin(i)) }));
     controller.scheduleReferences(often((x) => ({ output: [x, 0.5] })));
     controller.scheduleDisturbances(often((x) => ({ value: [x] })));
     controller.schedulePrices(often((x) => ({ value: [x, 0] })));
     controller.scheduleLimits(often((x) => ({ outputs: [{ max: 1.5 + x }] })));
     controller.setManual([null, 0.25]);
     const changes = [0.2, 0.3].map((gain) => ({ B: [Float64Array.of(gain, 0), Float64Array.of(0.1, 0.3)] }));
     function run() {
       for (let k = 0; k < data.steps; k++) {
         controller.setPlant(changes[k % 2]);
         controller.step(measurements[k % measurements.length]);
         controller.predict();
       }
     }
     for (let warming = 0; warming < 3; warming++) run();
     gc();
     const profiler = new GCProfiler();
     profiler.start();
     const before = process.memoryUsage().heapUsed;
     run();
     const grown = process.memoryUsage().heapUsed - before;
     console.log(JSON.stringify({ grown, collections: profiler.stop().statistics.length }));`,
  );
  expect(collections).toBe(0);
  expect(grown).toBeLessThan(4 * steps);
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
