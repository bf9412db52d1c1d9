// npm run bench:compile -- [MODEL...]: how long `compile` takes, the first time in a process and once that is warm.
import { bundledModels } from "../dist/cli/bundled.js";
import { loadModelData } from "../dist/cli/load.js";
import { formatNumber, table } from "../dist/cli/terminal/text.js";
import { compile } from "../dist/offline/index.js";
import { dice, dynamicsWithRadius } from "../test/support/random-models.js";
import { machine, median } from "./timing.js";

/** A quick model is compiled up to this many times more, for a median. */
const MOST_REPEATS = 7;
const REPEAT_SECONDS = 1.5;

/** The plant of test/controller/large-plant.test.ts. */
function fiftyStates(): unknown {
  const roll = dice(7);
  const plant = { time: "discrete", A: dynamicsWithRadius(roll, 50, 1.01), B: roll.matrix(50, 10, 0.3) };
  const inputs = roll.list(10, () => ({ min: -1, max: 1 }));
  return { sampleTime: 1, horizon: 50, plant, inputs, weights: { state: 1, input: 0.1 } };
}

function secondsOf(model: unknown): number {
  const started = performance.now();
  compile(model, { onWarning: () => {} });
  return (performance.now() - started) / 1000;
}

const given = process.argv.slice(2);
const models = (given.length > 0 ? given : [...bundledModels().keys()]).map((name) => [name, loadModelData(name)]);
if (given.length === 0) models.push(["50 states, 10 inputs, horizon 50", fiftyStates()]);
const rows = models.map(([name, model]) => {
  const first = secondsOf(model);
  const repeats = Math.min(Math.ceil(REPEAT_SECONDS / first), MOST_REPEATS);
  const warm = median(Array.from({ length: repeats }, () => secondsOf(model)));
  return [String(name), ...[first, warm].map((seconds) => formatNumber(seconds, 2))];
});
console.log([machine(), ...table([["model", "first s", "warm s"], ...rows])].join("\n"));
