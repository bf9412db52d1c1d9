// npm run bench:adjustable -- [HORIZON...]: a car that is given a new plant at every sample.
// The first horizon is also timed in generated C, natively and, where the tools are there, on an emulated Cortex-M4F.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { formatNumber, table } from "../dist/cli/terminal/text.js";
import { realLiteral } from "../dist/offline/codegen/constants.js";
import { generate } from "../dist/offline/codegen/generate.js";
import { buildNative, writeSources } from "../dist/offline/codegen/native.js";
import { ALLOWED_ERROR, type Precision } from "../dist/offline/codegen/target.js";
import { compile } from "../dist/offline/index.js";
import { zeroOrderHold } from "../dist/offline/plant/zero-order-hold.js";
import { Controller, type CompiledController } from "../dist/src/index.js";
import { dot } from "../dist/src/plant/dot.js";
import { findBoard } from "../test/support/cortex-m/board.js";
import { carAt, carModel, laneAt, speedAt, STEPS } from "./car.js";
import { largest, machine, mean, median } from "./timing.js";

const MAIN = fileURLToPath(new URL("adjustable.c", import.meta.url));
const FLAGS = (process.env.CFLAGS ?? "-O3 -march=native").split(/\s+/).filter(Boolean);
const MILLISECONDS = 700;
const TICKS_PER_INSTRUCTION = 1.6;
const PLANTS = Array.from({ length: STEPS }, (_, step) => carAt(speedAt(step)));

type Sample = Record<"state" | "reference" | "u", number[]>;

function record(controller: Controller): Sample[] {
  let state = [0, 0, 0, 0];
  return PLANTS.map((plant, step) => {
    const reference = [laneAt(step), 0, 0, 0];
    controller.setReference({ state: reference });
    controller.setPlant(plant);
    const { u, status } = controller.step(state);
    if (status !== "solved") throw new Error(`sample ${step} is ${status}`);
    const sample = { state, reference, u: [...u] };
    const { A, B } = zeroOrderHold(plant.A, plant.B, controller.model.sampleTime)!;
    state = A.map((row, i) => dot(row, sample.state) + dot(B[i], sample.u));
    return sample;
  });
}

/** The mean and the worst of each sample's median over the flights. */
function summary(flights: ArrayLike<number>[]): number[] {
  const medians = PLANTS.map((_, k) => median(flights.map((times) => times[k])));
  return [mean(medians), largest(medians)];
}

function timeInNode(controller: Controller, samples: Sample[], change: (step: number) => void): number[] {
  const flights: Float64Array[] = [];
  for (const end = performance.now() + MILLISECONDS; flights.length < 14 || performance.now() < end;) {
    const times = new Float64Array(STEPS);
    controller.reset();
    samples.forEach(({ state, reference }, step) => {
      controller.setReference({ state: reference });
      const started = performance.now();
      change(step);
      controller.step(state);
      times[step] = 1000 * (performance.now() - started);
    });
    flights.push(times);
  }
  // The engine is still optimising during the first half.
  return summary(flights.slice(flights.length >> 1));
}

/** `run` builds and runs the sources that it is given. Gives the numbers of each line that they print. */
function inC(
  compiled: CompiledController,
  samples: Sample[],
  precision: Precision,
  run: (program: string, sources: string[]) => string,
): number[][] {
  const folder = mkdtempSync(join(tmpdir(), "trimtab-"));
  const literal = (value: number): string => realLiteral(value, precision);
  const records = samples.map(({ state, reference, u }, k) =>
    [PLANTS[k].A, PLANTS[k].B, state, reference, u].flat(2).map(literal),
  );
  const recording = [
    `#define SAMPLES ${STEPS}`,
    `#define ALLOWED_ERROR ${literal(ALLOWED_ERROR[precision] * largest(samples.map(({ u }) => Math.abs(u[0]))))}`,
    `static const mpc_real recording[SAMPLES][${records[0].length}] = {${records.map((row) => `{${row}}`).join(",\n")}};\n`,
  ];
  try {
    writeFileSync(join(folder, "recording.h"), recording.join("\n"));
    const sources = writeSources(folder, generate(compiled, { name: "mpc", precision }).files);
    const printed = run(join(folder, "bench.exe"), [
      "-I",
      folder,
      MAIN,
      ...sources.filter((path) => !path.endsWith("-selftest.c")),
    ]);
    return printed
      .trim()
      .split("\n")
      .map((line) => line.split(" ").map(Number));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function reportC(compiled: CompiledController, samples: Sample[]): void {
  const nanoseconds = inC(compiled, samples, "double", (program, sources) => {
    buildNative(program, [...FLAGS, ...sources]);
    return execFileSync(program, { encoding: "utf8" });
  });
  const [typical, worst] = summary(nanoseconds).map((time) => formatNumber(time / 1000, 3));
  console.log(`generated C: mean ${typical} µs, worst ${worst} µs`);
  const board = findBoard("the count of instructions");
  if (!board) return;
  const [ticks, [memory, stack]] = inC(compiled, samples, "float", (program, sources) => {
    board.build(program, ["-DON_BOARD", ...sources]);
    const counting = ["-icount", "shift=6,sleep=off", "-serial", "stdio"];
    return execFileSync(board.qemu, [...board.arguments(program), ...counting], { encoding: "utf8", stdio: "pipe" });
  });
  const counts = summary([ticks]).map((count) => Math.round(count / TICKS_PER_INSTRUCTION));
  console.log(
    `Cortex-M4F, float: mean ${counts[0]} instructions, worst ${counts[1]}; ${memory} bytes of RAM and ${stack} of stack`,
  );
}

const horizons = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [20, 40, 80, 160, 320];
const runs = horizons.map((horizon) => {
  const compiled = compile(carModel(horizon));
  const controller = new Controller(compiled);
  const samples = record(controller);
  const ahead = PLANTS.map((_, step) => Array.from({ length: horizon }, (_, k) => carAt(speedAt(step + k))));
  const weights = PLANTS.map((_, step) => ({ move: speedAt(step) / 2 }));
  const figures = [
    timeInNode(controller, samples, (step) => controller.setPlant(PLANTS[step])),
    timeInNode(controller, samples, (step) => controller.setPlantAhead(ahead[step])).slice(0, 1),
    timeInNode(controller, samples, (step) => controller.setWeights(weights[step])).slice(0, 1),
  ].flat();
  const row = [
    String(horizon),
    `${compiled.tuning.form}, ${compiled.qp.factor}`,
    ...figures.map((figure) => formatNumber(figure, 3)),
  ];
  return { compiled, samples, row };
});
const header = ["horizon", "form", "setPlant + step µs", "worst", "setPlantAhead + step", "setWeights + step"];
console.log([machine(), ...table([header, ...runs.map(({ row }) => row)])].join("\n"));
reportC(runs[0].compiled, runs[0].samples);
