// npm run bench:kicked -- FOLDER MODEL...: writes each model with hard limits and a random kick at every sample.
// `npm run bench` and `npm run bench:c` then time those files, as they do any other.
import { mkdirSync, writeFileSync } from "node:fs";
import { join, parse } from "node:path";
import { loadModelData } from "../dist/cli/load.js";
import { compile } from "../dist/offline/index.js";
import { Controller, simulate } from "../dist/src/index.js";
import { kicked } from "../test/support/kicked.js";

const MOST_SEEDS = 50;
const UNTUNED = { metric: "jacobi", gamma: 2, alpha: 0.9 } as const;

/** A kick can put hard limits out of reach, where a peer gives no input. So it takes the first seed that never does. */
function feasiblyKicked(model: unknown): unknown {
  const controller = new Controller(compile(model, UNTUNED));
  const inputs = simulate(controller).rows.map(({ input }) => input);
  for (let seed = 1; seed <= MOST_SEEDS; seed++) {
    const candidate = kicked(model, controller.model.plant.B, inputs, seed);
    const { rows } = simulate(new Controller(compile(candidate, UNTUNED)));
    if (rows.every(({ status }) => status === "solved")) return candidate;
  }
  return null;
}

const [folder, ...models] = process.argv.slice(2);
if (models.length === 0) throw new Error("usage: npm run bench:kicked -- FOLDER MODEL...");
mkdirSync(folder, { recursive: true });
for (const argument of models) {
  const model = feasiblyKicked(loadModelData(argument));
  const path = join(folder, `${parse(argument).name}.json`);
  if (model) writeFileSync(path, JSON.stringify(model));
  console.log(model ? path : `${argument}: no seed keeps its limits within reach, once they are hard`);
}
