import type { Command } from "commander";
import { wholeNumber } from "../flags.js";
import type { FiguresFlags } from "../report/run-figures.js";

export function register(program: Command): void {
  program
    .command("figures")
    .description("recompute the three figures of Giselsson and Boyd's paper")
    .option("-o, --output <file>", "the HTML file to write", "figures.html")
    .option("--seed <number>", "of the random Lasso", wholeNumber, 1)
    .option("--json", "also print the figures' numbers as JSON")
    .action(async (flags: FiguresFlags) => {
      const { runFigures } = await import("../report/run-figures.js");
      runFigures(flags);
    });
}
