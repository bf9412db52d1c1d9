import { InvalidArgumentError, type Command } from "commander";
import { numberParser, positiveInteger, positiveNumber } from "../flags.js";
import type { SweepFlags } from "../report/run-sweep.js";

function listOf<Entry>(parse: (text: string) => Entry): (text: string) => Entry[] {
  return (text) => [...new Set(text.split(",").map((entry) => parse(entry.trim())))];
}

function metric(text: string): string {
  if (["optimal", "jacobi", "none"].includes(text)) return text;
  throw new InvalidArgumentError("It must be optimal, jacobi or none.");
}

export function register(program: Command): void {
  const alpha = numberParser("above 0 and at most 1", (value) => value > 0 && value <= 1);
  program
    .command("sweep")
    .description("count the iterations of ADMM alone against γ, for each metric and α")
    .argument("<model>", "a model file, or a bundled model such as aircraft")
    .option("--metric <kinds>", "separated by commas (default: optimal,jacobi,none)", listOf(metric))
    .option("--alpha <values>", "separated by commas (default: 0.5,0.99)", listOf(alpha))
    .option("--gamma <multiples>", "of γ*, separated by commas (default: 0.01 to 100)", listOf(positiveNumber))
    .option("--cold", "start every sample from nothing")
    .option("--tolerance <share>", "where ADMM stops, as in simulate --no-polish", positiveNumber)
    .option("--max-iterations <count>", "the most iterations in one sample (default: 3000)", positiveInteger)
    .option("-o, --report <file>", "draw the figure in a self-contained HTML file")
    .option("--csv <file>", "write the counts; - is standard output")
    .option("--json", "print the counts as JSON")
    .action(async (argument: string, flags: SweepFlags) => {
      const { runSweep } = await import("../report/run-sweep.js");
      runSweep(argument, flags);
    });
}
