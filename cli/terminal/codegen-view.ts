// What codegen wrote, what it needs of a chip, and how it fared on this machine.
import { avrsTooSmall } from "../../offline/codegen/avr.js";
import type { AvrFootprint, Footprint } from "../../offline/codegen/footprint.js";
import type { GeneratedCode } from "../../offline/codegen/generate.js";
import type { Bundle, Packaging } from "../../offline/codegen/packages/bundle.js";
import type { PrecisionReport } from "../../offline/codegen/precision.js";
import type { Target } from "../../offline/codegen/target.js";
import type { Trial } from "../../offline/codegen/trial.js";
import { counted } from "../../offline/model/wording.js";
import { formatNumber, printable, table } from "./text.js";

type Totals = { flash: number; ram: number };

export interface CodeSummary extends Target, Trial {
  folder: string;
  files: string[];
  /** On a Cortex-M4F. */
  bytes: Footprint & Totals;
  /** In single precision, which is all that an AVR has. */
  avr: (AvrFootprint & Totals) | null;
  selfTestSamples: number;
  usage: Partial<Record<keyof Packaging, string>>;
}

const TITLES = { arduino: "Arduino", cmake: "CMake", python: "Python", fmu: "FMU" };

function withTotals<Sizes extends Footprint>(sizes: Sizes): Sizes & Totals {
  return { flash: sizes.tables + sizes.code, ram: sizes.memory + sizes.stack, ...sizes };
}

export function summarise(
  { name, precision, footprint, avrFootprint, selfTestSamples }: GeneratedCode,
  { folder, files, packages }: { folder: string; files: string[]; packages: Bundle["packages"] },
  trial: Trial,
): CodeSummary {
  const sizes = { bytes: withTotals(footprint), avr: avrFootprint && withTotals(avrFootprint) };
  const usage = Object.fromEntries(Object.entries(packages).map(([kind, { usage }]) => [kind, usage]));
  return { name, precision, folder, files, ...sizes, selfTestSamples, ...trial, usage };
}

function kilobytes(bytes: number): string {
  return `${(bytes / 1024).toFixed(1)} KB`;
}

function flightLine({ notFlownBecause, samples, error }: PrecisionReport): string {
  const what = notFlownBecause === null ? "flown in single precision" : "not flown; with rounded data alone";
  return `${what}, ${counted(samples, "sample")}: largest input error ${formatNumber(error, 2)} of its peak`;
}

function selfTestLine({ name, bytes, selfTest, selfTestSamples }: CodeSummary): string {
  const { hasCompiler, notRunBecause, failedAt } = selfTest;
  const outcome = failedAt ? `FAILS here at sample ${failedAt}` : "passes here";
  return (
    `${name}_self_test replays ${counted(selfTestSamples, "sample")}, in ${kilobytes(bytes.selfTest)} more flash; ` +
    `it ${notRunBecause === null ? outcome : `was not run${hasCompiler ? "" : `, because ${printable(notRunBecause)}`}`}`
  );
}

function avrLine(avr: AvrFootprint & Totals): string {
  const tooSmall = avrsTooSmall(avr);
  return (
    `RAM ${kilobytes(avr.memory)} and about ${kilobytes(avr.stack)} of stack, and about ${kilobytes(avr.flash)} of flash: ` +
    (tooSmall ? `it will not fit ${tooSmall}` : "it fits an Uno")
  );
}

export function viewCode(summary: CodeSummary): string {
  const { name, precision, folder, files, bytes, avr, flight, usage } = summary;
  const { flash, tables, code, ram, memory, stack } = bytes;
  const lines = table([
    ["written", printable(`${files.join(", ")} in ${folder}`)],
    ["flash", `${kilobytes(flash)}: ${kilobytes(tables)} of tables, and about ${kilobytes(code)} of Cortex-M4F code`],
    ["RAM", `${kilobytes(ram)}: ${kilobytes(memory)} for ${name}_t, and about ${kilobytes(stack)} of stack`],
    ...(avr ? [["on an AVR", avrLine(avr)]] : []),
    ["self-test", selfTestLine(summary)],
    ...(flight ? [["scenario", flightLine(flight)]] : []),
    ...Object.entries(usage).map(([kind, text]) => [TITLES[kind as keyof Packaging], printable(text)]),
  ]);
  return [`${name}: C99 in ${precision}`, ...lines].join("\n");
}
