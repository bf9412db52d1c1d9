// What codegen wrote, what it needs of a chip, and how single precision fared.
import type { Footprint } from "../../offline/codegen/footprint.js";
import type { GeneratedCode } from "../../offline/codegen/generate.js";
import type { PrecisionReport } from "../../offline/codegen/precision.js";
import { ALLOWED_ERROR, type Target } from "../../offline/codegen/target.js";
import { counted } from "../../offline/model/wording.js";
import { formatNumber, printable, table } from "./text.js";

export interface CodeSummary extends Target {
  folder: string;
  files: string[];
  bytes: Footprint & { flash: number; ram: number };
  selfTestSamples: number;
  flight: PrecisionReport | null;
}

export function summarise(code: GeneratedCode, folder: string, flight: PrecisionReport | null): CodeSummary {
  const { name, precision, files, footprint, selfTestSamples } = code;
  const bytes = { flash: footprint.tables + footprint.code, ram: footprint.memory + footprint.stack, ...footprint };
  return { name, precision, folder, files: [...files.keys()], bytes, selfTestSamples, flight };
}

function kilobytes(bytes: number): string {
  return `${(bytes / 1024).toFixed(1)} KB`;
}

function flightLine({ notFlownBecause, samples, error }: PrecisionReport): string {
  const what = notFlownBecause === null ? "flown in single precision" : "not flown; with rounded data alone";
  return `${what}, ${counted(samples, "sample")}: largest input error ${formatNumber(error, 2)} of its peak`;
}

export function viewCode({ name, precision, folder, files, bytes, selfTestSamples, flight }: CodeSummary): string {
  const { flash, tables, code, ram, memory, stack, selfTest } = bytes;
  const lines = table([
    ["written", `${files.join(", ")} in ${printable(folder)}`],
    ["flash", `${kilobytes(flash)}: ${kilobytes(tables)} of tables, and about ${kilobytes(code)} of Cortex-M4F code`],
    ["RAM", `${kilobytes(ram)}: ${kilobytes(memory)} for ${name}_t, and about ${kilobytes(stack)} of stack`],
    [
      "self-test",
      `${name}_self_test replays ${counted(selfTestSamples, "sample")}, in ${kilobytes(selfTest)} more flash`,
    ],
    ...(flight ? [["scenario", flightLine(flight)]] : []),
  ]);
  return [`${name}: C99 in ${precision}`, ...lines].join("\n");
}

export function precisionWarning(report: PrecisionReport): string | null {
  const { isEnough, notFlownBecause, error, input, step, otherStatuses } = report;
  if (isEnough) return null;
  if (isEnough === null) {
    return `single precision was not checked, because ${notFlownBecause}; install one or set CC, or run the self-test on the board`;
  }
  const faults = [
    error > ALLOWED_ERROR.float && `${input} is off by ${formatNumber(error, 2)} of its peak at step ${step}`,
    otherStatuses > 0 && `${counted(otherStatuses, "sample")} had another status than in double`,
  ];
  return (
    `single precision is not enough for this model: ${faults.filter(Boolean).join(", and ")}; ` +
    "leave out --float, or measure each state from a nearer origin, soften steep limits or shorten the horizon"
  );
}
