import type { Command } from "commander";
import { readDataFile } from "../../offline/files/read.js";
import { AIRCRAFT_SWEEP } from "../../offline/paper/aircraft.js";
import { logGrid } from "../../offline/paper/grid.js";
import { lassoExperiment, randomLasso } from "../../offline/paper/lasso.js";
import { compareRates } from "../../offline/paper/rate-comparison.js";
import { figuresPage, type Figures } from "../../ui/report/figures-page.js";
import { renderPage } from "../../ui/report/page.js";
import { bundledModels } from "../bundled.js";
import { wholeNumber } from "../flags.js";
import { checkOutputs, isStandardOutput, writeOutput } from "../outputs.js";
import { sweepWithProgress } from "../terminal/sweep-progress.js";

interface FiguresFlags {
  output: string;
  seed: number;
  json?: boolean;
}

function runFigures({ output, seed, json }: FiguresFlags): void {
  const aircraftPath = bundledModels().get("aircraft")!;
  checkOutputs(aircraftPath, { "--output": output, "--json": json ? "-" : undefined });
  console.error("solving the Lasso");
  const gammas = logGrid(-2, 2, 4);
  const { euclidean, selected } = lassoExperiment(randomLasso(seed), gammas);
  console.error("flying the aircraft");
  const aircraft = readDataFile(aircraftPath);
  const [cold, warm] = [false, true].map((warmStart) => sweepWithProgress(aircraft, { ...AIRCRAFT_SWEEP, warmStart }));
  const figures: Figures = {
    rates: logGrid(0, 4, 8).map(compareRates),
    lasso: { seed, gammas, euclidean, selected },
    aircraft: { cold, warm },
  };
  writeOutput(output, renderPage(figuresPage(figures)));
  if (json) console.log(JSON.stringify(figures));
  else if (!isStandardOutput(output)) console.log(`wrote ${output}`);
}

export function register(program: Command): void {
  program
    .command("figures")
    .description("recompute the three figures of Giselsson and Boyd's paper")
    .option("-o, --output <file>", "the HTML file to write", "figures.html")
    .option("--seed <number>", "of the random Lasso", wholeNumber, 1)
    .option("--json", "also print the figures' numbers as JSON")
    .action(runFigures);
}
