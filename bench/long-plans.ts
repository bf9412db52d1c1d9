// npm run bench:long-plans: how compiling, size, memory and step time grow with dead times, and with a full preview.
import { formatNumber, table } from "../dist/cli/terminal/text.js";
import { compile } from "../dist/offline/index.js";
import { Controller, simulate } from "../dist/src/index.js";
import { Random } from "../dist/src/random.js";
import { largest, machine, mean, median } from "./timing.js";

const FLIGHTS = 5;
const count = (length: number): number[] => Array.from({ length }, (_, i) => i);

/** A lag on every path, each with a dead time of its own. Time is stretched so that the longest is `deadTime`. */
function paths(size: number, deadTime: number): object {
  const random = new Random(1);
  const path = (i: number, j: number): object => ({
    num: [i === j ? 2 + random.uniform() : 0.6 * (random.uniform() - 0.5)],
    den: [deadTime * (0.1 + 0.2 * random.uniform()), 1],
    deadTime: deadTime * (i + j === size - 1 ? 1 : 0.1 + 0.9 * random.uniform()),
  });
  return {
    sampleTime: 1,
    horizon: 1.5 * deadTime,
    plant: { time: "continuous", transfer: count(size).map((i) => count(size).map((j) => path(i, j))) },
    inputs: count(size).map(() => ({ min: -1, max: 1, minMove: -2 / deadTime, maxMove: 2 / deadTime })),
    outputs: count(size).map(() => ({ min: -2, max: 2, soft: 100 })),
    weights: { output: 1, move: deadTime },
    scenario: { steps: 3 * deadTime, reference: [{ step: 1, output: count(size).map((i) => (i % 2 ? -1 : 1.5)) }] },
  };
}

/** A room at 96 samples a day, which sees its set points, the weather, its comfort band and the tariff ahead. */
function room(horizon: number): object {
  const daily = (...changes: [number, object][]): object[] =>
    count(14).flatMap((day) => changes.map(([step, change]) => ({ step: 96 * day + step, ...change })));
  return {
    sampleTime: 900,
    horizon,
    plant: { time: "continuous", A: [[-2.8e-5]], B: [[1.4e-4]], E: [[2.8e-5]] },
    inputs: [{ min: 0, max: 4, price: 1 }],
    states: [{ name: "air", min: 17, max: 23, soft: 1000 }],
    weights: { state: 0.05, input: 0.01 },
    preview: ["references", "disturbances", "limits", "prices"],
    scenario: {
      steps: 192,
      initialState: [19],
      reference: daily([28, { state: [21] }], [88, { state: [18] }]),
      disturbances: count(14 * 24).map((hour) => ({
        step: 4 * hour,
        value: [8 - 4 * Math.cos((hour * Math.PI) / 12)],
      })),
      limits: daily([28, { states: { air: { min: 20 } } }], [88, { states: { air: { min: 17 } } }]),
      prices: daily([66, { value: [3] }], [80, { value: [1] }]),
    },
  };
}

function measure(name: string, model: object): string[] {
  const started = performance.now();
  const compiled = compile(model);
  const seconds = (performance.now() - started) / 1000;
  const controller = new Controller(compiled);
  controller.warmUp();
  const flights = count(FLIGHTS).map(() => simulate(controller).rows);
  const times = flights[0].map((_, k) => median(flights.map((rows) => rows[k].solveMicroseconds)));
  // Every array of the solver is a view of its one block of memory. The published types leave the solver out.
  const { solver } = controller as unknown as { solver: { theta: Float64Array } };
  const megabytes = [JSON.stringify(compiled).length, solver.theta.buffer.byteLength].map((bytes) => bytes / 1e6);
  const figures = [seconds, ...megabytes, median(times), mean(times), largest(times)];
  const unsolved = flights[0].filter(({ status }) => status !== "solved").length;
  return [name, String(compiled.model.horizon), ...figures.map((figure) => formatNumber(figure, 3)), String(unsolved)];
}

const CASES: [string, object][] = [
  ["1×1, dead time 10", paths(1, 10)],
  ["1×1, dead time 100", paths(1, 100)],
  ["1×1, dead time 1000", paths(1, 1000)],
  ["5×5, dead times to 10", paths(5, 10)],
  ["5×5, dead times to 100", paths(5, 100)],
  ["room, all previewed", room(100)],
  ["room, all previewed", room(1000)],
];
const rows = CASES.filter(([name]) => name.includes(process.argv[2] ?? "")).map(([name, model]) =>
  measure(name, model),
);
const header = [
  "plant",
  "horizon",
  "compile s",
  "file MB",
  "memory MB",
  "median µs",
  "mean µs",
  "worst µs",
  "unsolved",
];
console.log([machine(), ...table([header, ...rows])].join("\n"));
