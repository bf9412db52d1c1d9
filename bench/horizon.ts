// npm run bench:horizon -- [MODEL] [HORIZON...]: how compiling, size, memory and step time grow with the horizon.
import { loadModelData } from "../dist/cli/load.js";
import { formatNumber, table } from "../dist/cli/terminal/text.js";
import { compile } from "../dist/offline/index.js";
import { Controller, simulate } from "../dist/src/index.js";
import { largest, machine, mean, sampleTimes } from "./timing.js";

const [name = "aircraft", ...horizons] = process.argv.slice(2);
const model = loadModelData(name) as object;

const rows = (horizons.length > 0 ? horizons.map(Number) : [10, 100, 300, 1000]).map((horizon) => {
  const started = performance.now();
  const compiled = compile({ ...model, horizon });
  const seconds = (performance.now() - started) / 1000;
  const controller = new Controller(compiled);
  controller.warmUp();
  const flight = simulate(controller).rows;
  const times = sampleTimes(controller, flight);
  // Every array of the solver is a view of its one block of memory. The published types leave the solver out.
  const { solver } = controller as unknown as { solver: { theta: Float64Array } };
  const megabytes = [JSON.stringify(compiled).length, solver.theta.buffer.byteLength].map((bytes) => bytes / 1e6);
  const figures = [seconds, ...megabytes, mean(times), largest(times)].map((figure) => formatNumber(figure, 3));
  const unsolved = flight.filter(({ status }) => status !== "solved").length;
  return [String(horizon), `${compiled.tuning.form}, ${compiled.qp.factor}`, ...figures, String(unsolved)];
});
const header = ["horizon", "form", "compile s", "file MB", "memory MB", "mean µs", "worst µs", "unsolved"];
console.log([machine(), ...table([header, ...rows])].join("\n"));
