import { InvalidArgumentError, type Command } from "commander";
import { stringify } from "csv-stringify/sync";
import { inFile } from "../../offline/files/errors.js";
import { parseModel } from "../../offline/model/parse.js";
import { logGrid } from "../../offline/paper/grid.js";
import type { SweepOptions, SweepPoint } from "../../offline/tuning/sweep.js";
import { InputError } from "../../src/errors.js";
import { renderPage } from "../../ui/report/page.js";
import { bestOf, curvesOf, meanText, sweepChart, sweepTable } from "../../ui/report/sweep-chart.js";
import { numberParser, positiveInteger, positiveNumber } from "../flags.js";
import { loadModelData } from "../load.js";
import { checkOutputs, isStandardOutput, writeOutput } from "../outputs.js";
import { sweepWithProgress } from "../terminal/sweep-progress.js";
import { table } from "../terminal/text.js";

interface SweepFlags {
  metric?: SweepOptions["metrics"];
  alpha?: number[];
  gamma?: number[];
  cold?: boolean;
  tolerance?: number;
  maxIterations?: number;
  report?: string;
  csv?: string;
  json?: boolean;
}

function summary(points: SweepPoint[], warmStart: boolean): string {
  const curves = curvesOf(points);
  const header = [
    ["", ...curves.map(([{ metric }]) => metric)],
    ["γ/γ*", ...curves.map(([{ alpha }]) => `α ${alpha}`)],
  ];
  const rows = curves[0].map(({ gamma }, i) => [`${gamma}`, ...curves.map((curve) => meanText(curve[i]))]);
  const best = bestOf(points);
  return [
    `Mean iterations of ADMM alone, started ${warmStart ? "warm" : "cold"} (≥: some samples were not solved)`,
    ...table([...header, ...rows]),
    `Fewest: ${meanText(best)}, with --metric ${best.metric} --gamma ${best.gamma} --alpha ${best.alpha}`,
  ].join("\n");
}

function runSweep(argument: string, flags: SweepFlags): void {
  const model = loadModelData(argument);
  checkOutputs(argument, { "--report": flags.report, "--csv": flags.csv, "--json": flags.json ? "-" : undefined });
  const options = {
    metrics: flags.metric ?? (["optimal", "jacobi", "none"] as const),
    alphas: flags.alpha ?? [0.5, 0.99],
    gammas: flags.gamma?.toSorted((a, b) => a - b) ?? logGrid(-2, 2, 3),
    maxIterations: flags.maxIterations ?? 3000,
    tolerance: flags.tolerance,
    warmStart: !flags.cold,
  };
  const points = inFile(argument, () => sweepWithProgress(model, options));
  if (points.every(({ meanIterations }) => meanIterations === 0)) {
    throw new InputError(`${argument}: no limit ever binds, so ADMM never runs and there is nothing to sweep`);
  }
  if (flags.report !== undefined) {
    const text = "The mean iterations of ADMM without the polish, over the samples in which a limit binds.";
    const charts = [sweepChart(points, options.warmStart, options.maxIterations)];
    const sections = [{ title: "Iterations against the step size", text, charts, table: sweepTable(points) }];
    writeOutput(flags.report, renderPage({ title: parseModel(model).description.name || "Sweep", sections }));
  }
  if (flags.csv !== undefined) writeOutput(flags.csv, stringify(points, { header: true }));
  if (flags.json) console.log(JSON.stringify(points));
  else if (![flags.report, flags.csv].some(isStandardOutput)) console.log(summary(points, options.warmStart));
}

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
    .action(runSweep);
}
