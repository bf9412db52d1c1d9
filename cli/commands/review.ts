import { InvalidArgumentError, type Command } from "commander";
import { inFile } from "../../offline/files/errors.js";
import { review, type Review } from "../../offline/review/review.js";
import { reviewPage } from "../../ui/review/page.js";
import { sectionsOf, verdictOf } from "../../ui/review/sections.js";
import { addCompileFlags, compileOptions, numberParser, wholeNumber, type CompileFlags } from "../flags.js";
import { loadModelData } from "../load.js";
import { checkOutputs, isStandardOutput, writeOutput } from "../outputs.js";
import { Progress } from "../terminal/progress.js";
import { printable, table } from "../terminal/text.js";

type Ranges = Record<string, [number, number]>;

interface ReviewFlags extends CompileFlags {
  range?: Ranges;
  reference?: Ranges;
  samples?: number;
  seed?: number;
  report?: string;
  json?: boolean;
  strict?: boolean;
}

const ROOM = { poles: 6, columns: 6 };
const WIDEST = 100;
const MOST_SAMPLES = 1e6;

function wrapped(text: string, first = "  ", rest = first): string[] {
  const width = Math.max(40, Math.min(process.stdout.columns || WIDEST, WIDEST)) - rest.length;
  const lines = printable(text).match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, "gu")) ?? [];
  return lines.map((line, k) => (k === 0 ? first : rest) + line);
}

function view(result: Review): string {
  const listOf = (title: string, findings: Review["findings"]): string[] =>
    findings.length > 0
      ? ["", title, ...findings.flatMap(({ key, message }) => wrapped(`${key}: ${message}`, "  - ", "    "))]
      : [];
  const sections = sectionsOf(result, ROOM).flatMap(({ title, text = "", table: cells }) => [
    "",
    title,
    ...wrapped(text),
    ...(cells ? table([cells.columns, ...cells.rows].map((row) => row.map(printable))) : []),
  ]);
  const findings = [...listOf("Worth knowing", result.notes), ...listOf("To mend", result.findings)];
  return [
    `Review of ${printable(result.name)}`,
    ...sections,
    ...findings,
    "",
    `${printable(result.name)}: ${verdictOf(result)}`,
  ].join("\n");
}

function runReview(argument: string, flags: ReviewFlags): void {
  const data = loadModelData(argument);
  const { report, json, seed, samples } = flags;
  checkOutputs(argument, { "--report": report, "--json": json ? "-" : undefined });
  const progress = new Progress();
  const onProgress = (message: string): void => progress.show(`reviewing: ${message}`);
  const options = {
    ...compileOptions(flags),
    onProgress,
    seed,
    samples,
    ranges: { start: flags.range, reference: flags.reference },
  };
  try {
    const { review: result, response } = inFile(argument, () => review(data, options));
    progress.clear();
    if (report !== undefined) writeOutput(report, reviewPage(result, response));
    if (json) console.log(JSON.stringify(result, null, 2));
    else if (!isStandardOutput(report)) console.log(view(result));
    if (flags.strict && result.findings.length > 0) throw new Error(`${argument}: ${verdictOf(result)}`);
  } finally {
    progress.clear();
  }
}

function addRange(text: string, earlier: Ranges = {}): Ranges {
  const [, name, ...ends] = /^(.+)=([^:=]+):([^:=]+)$/.exec(text) ?? [];
  const [min, max] = ends.map((end) => (end.trim() === "" ? NaN : Number(end)));
  if (Number.isFinite(max - min) && min <= max) return { ...earlier, [name.trim().normalize()]: [min, max] };
  throw new InvalidArgumentError("It must be a name and two numbers, the smaller first, as in angle=-0.2:0.2.");
}

export function register(program: Command): void {
  const samples = numberParser(
    `a whole number from 1 to ${MOST_SAMPLES}`,
    (n) => Number.isInteger(n) && n >= 1 && n <= MOST_SAMPLES,
  );
  const command = program
    .command("review")
    .description("say whether a design will survive a real plant, and which key to change if not")
    .argument("<model>", "a model file, or a bundled model such as aircraft")
    .option("--range <name=min:max>", "where to search a state, input or disturbance; repeat for more", addRange)
    .option("--reference <name=min:max>", "where to search a reference; repeat for more", addRange)
    .option("--samples <count>", "how many samples to search (default: up to 1000)", samples)
    .option("--seed <number>", "of the wrong plants and the search (default: 1)", wholeNumber)
    .option("--report <file>", "write a self-contained HTML report")
    .option("--json", "print the review as JSON")
    .option("--strict", "exit with status 1 if there is anything to mend");
  addCompileFlags(command).action(runReview);
}
