// npm run bench:kernel -- [MODEL...]: the SIMD kernel beside its plain twin, and an ADMM iteration beside the most that
// this processor's 128-bit arithmetic can do.
import { parse } from "node:path";
import asc from "assemblyscript/asc";
import { bundledModels } from "../dist/cli/bundled.js";
import { loadController } from "../dist/cli/load.js";
import { formatNumber, table } from "../dist/cli/terminal/text.js";
import { Controller, simulate, type CompiledController } from "../dist/src/index.js";
import { machine, mean, median, sampleTimes } from "./timing.js";

const ITERATIONS = 150;
/** The elementwise pass does about this many multiply-adds for each row. */
const PER_ROW = 4;
const CHAINS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];

/** Multiply-adds a nanosecond on registers alone, in enough independent chains to fill the pipelines. */
async function peakRate(): Promise<number> {
  const { binary } = await asc.compileString(
    `export function spin(passes: i32, near: f64): f64 {
      const factor = f64x2.splat(near);
      ${CHAINS.map((i) => `let x${i} = f64x2.splat(${i} + near);`).join("")}
      while (passes--) { ${CHAINS.map((i) => `x${i} = f64x2.add(f64x2.mul(x${i}, factor), factor);`).join("")} }
      return ${CHAINS.map((i) => `f64x2.extract_lane(x${i}, 0)`).join(" + ")};
    }`,
    { optimizeLevel: 3, enable: ["simd"] },
  );
  const { instance } = await WebAssembly.instantiate(new Uint8Array(binary!));
  const spin = instance.exports.spin as (passes: number, near: number) => number;
  const passes = 1e6;
  const rates = Array.from({ length: 101 }, () => {
    const started = performance.now();
    spin(passes, 0.5);
    return (2 * CHAINS.length * passes) / (1e6 * (performance.now() - started));
  });
  return median(rates);
}

function meanStep(compiled: CompiledController, kernel: "simd" | "plain", polish: boolean): number {
  const controller = new Controller(compiled, { kernel, polish });
  controller.warmUp();
  return mean(sampleTimes(controller, simulate(controller).rows));
}

/** Nanoseconds, from the samples of a flight that is given more to do than its iterations allow. */
function iterationTime(compiled: CompiledController): number {
  const options = { polish: false, warmStart: false, tolerance: 1e-300, maxIterations: ITERATIONS };
  const { rows } = simulate(new Controller(compiled));
  const controller = new Controller(compiled, options);
  controller.warmUp();
  const busiest = sampleTimes(controller, rows).toSorted((a, b) => b - a);
  return (1000 * busiest[2]) / ITERATIONS;
}

const peak = await peakRate();
const models = process.argv.length > 2 ? process.argv.slice(2) : [...bundledModels().keys()];
const rows = models.map((argument) => {
  const compiled = loadController(argument);
  const { H, W } = compiled.qp;
  const work = 2 * H.stages.flatMap(({ values }) => values.filter(Boolean)).length + PER_ROW * W.length;
  const [simd, plain, alone, alonePlain] = [true, false].flatMap((polish) =>
    (["simd", "plain"] as const).map((kernel) => meanStep(compiled, kernel, polish)),
  );
  // A metric that is named is kept, so that no refactoring counts towards an iteration.
  const { metric, gamma, alpha } = compiled.tuning;
  const iteration = iterationTime(loadController(argument, { metric, gamma, alpha }));
  const figures = [simd, plain / simd, alone, alonePlain / alone, iteration, work / peak];
  return [parse(argument).name, ...figures.map((figure) => formatNumber(figure, 3))];
});
const header = ["model", "step µs", "plain/SIMD", "no polish µs", "plain/SIMD", "iteration ns", "bound ns"];
console.log(`${machine()}: ${formatNumber(peak, 3)} multiply-adds a nanosecond at 128 bits`);
console.log(table([header, ...rows]).join("\n"));
