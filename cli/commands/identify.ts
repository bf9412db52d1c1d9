import { extname } from "node:path";
import { InvalidArgumentError, Option, type Command } from "commander";
import { identify } from "../../offline/identify/identify.js";
import { STRUCTURES, type Identification, type IdentifyOptions } from "../../offline/identify/types.js";
import { jsonOf } from "../../offline/identify/writing/text.js";
import { readTable } from "../../offline/tables/read.js";
import type { Table, TableOptions } from "../../offline/tables/table.js";
import { positiveInteger, positiveNumber } from "../flags.js";
import { checkOutputs, isStandardOutput, writeOutput } from "../outputs.js";
import { list, numberList } from "../rig-flags.js";
import { viewIdentification } from "../terminal/identify-view.js";
import { Progress, warn } from "../terminal/progress.js";
import { terminalStyle } from "../terminal/run-view.js";
import { shellWord } from "../terminal/shell-word.js";
import { printable } from "../terminal/text.js";

interface IdentifyFlags extends IdentifyOptions, TableOptions {
  output?: string;
  report?: string;
  json?: boolean;
}

function rowRanges(text: string): [number, number][] {
  return list(text).map((item) => {
    const match = /^(\d*)\s*(?:\.\.|[-:])\s*(\d*)$/.exec(item);
    const [first, last] = [Number(match?.[1] || 1), Number(match?.[2] || Infinity)];
    if (match && first >= 1 && last >= first) return [first, last];
    throw new InvalidArgumentError("It must be ranges of rows, counted from 1, such as 100..500,800..");
  });
}

/** Without the signals, which are long. */
function summaryOf({ structure, sampleTime, outputs, paths, modes, warnings, notes, model }: Identification): object {
  return {
    structure,
    sampleTime,
    outputs,
    paths: paths.map((path) => ({ ...path, step: undefined })),
    modes,
    warnings,
    notes,
    model,
  };
}

async function runIdentify(paths: string[], flags: IdentifyFlags): Promise<void> {
  const { output, report, json, sheet, decimal, ...options } = flags;
  for (const path of paths) checkOutputs(path, { "-o": output, "--report": report, "--json": json ? "-" : undefined });
  const tables: Table[] = [];
  for (const path of paths) tables.push(await readTable(path, { sheet, decimal, onWarning: warn }));
  const progress = new Progress();
  let found: Identification;
  try {
    found = identify(tables, { ...options, onProgress: (message) => progress.show(printable(`fitting: ${message}`)) });
  } finally {
    progress.clear();
  }

  if (output) writeOutput(output, extname(output).toLowerCase() === ".json" ? jsonOf(found.model) : found.yaml);
  if (report) writeOutput(report, (await import("../../ui/identify/report.js")).identificationReport(found));
  const isShown = !json && ![output, report].some(isStandardOutput);
  if (json) console.log(JSON.stringify(summaryOf(found), null, 2));
  if (isShown) console.log(`${viewIdentification(found.model.name!, found, terminalStyle())}\n`);
  for (const note of found.notes) console.error(`note: ${printable(note)}`);
  for (const warning of found.warnings) warn(warning);
  const next = output
    ? `wrote ${output}; try it with: trimtab simulate ${shellWord(output)}`
    : "add -o MODEL.yaml to write the model";
  if (isShown) console.log(printable(next));
}

export function register(program: Command): void {
  program
    .command("identify")
    .description("find a model that runs as it is, from a step test or other data")
    .argument("<data...>", "one experiment or several: CSV, TSV, spaced text, .xlsx, a trace or a log")
    .option("--inputs <columns>", "by name, or by number from 1, as in Q1,Q2", list)
    .option("--outputs <columns>", "likewise; a recording of excite and a log need neither", list)
    .option("--disturbances <columns>", "causes that are measured, but that the controller cannot set", list)
    .option("-o, --output <file>", "the model, as YAML or, for .json, JSON; - is standard output")
    .option("--time <column>", "the time (default: a column that is named so, or holds clock times)")
    .option("--time-unit <unit>", "ms, s, min, h or d, where the header does not say")
    .option("--sample-time <seconds>", "between rows, where there is no time column", positiveNumber)
    .option("--rows <ranges>", "the rows to use, as in 100..500,800..", rowRanges)
    .option("--before <values>", "the inputs before the first row, if a step came just then", numberList)
    .addOption(new Option("--structure <kind>", "the form of the model (default: auto)").choices(STRUCTURES))
    .option("--order <states>", "a state-space model of this order", positiveInteger)
    .option("--dead-time <seconds>", "fix the dead time of all inputs, or of each", numberList)
    .option("--period <seconds>", "the controller's sample time (default: the data's)", positiveNumber)
    .option("--name <text>", "the model's name (default: the file's)")
    .option("--sheet <name>", "the workbook's sheet (default: the one with the most rows)")
    .addOption(
      new Option("--decimal <mark>", "the decimal mark, where 1,234 could be read both ways").choices([".", ","]),
    )
    .option("--report <file>", "write a self-contained HTML report")
    .option("--json", "print the fit and the model as JSON, without the plot")
    .action(runIdentify);
}
