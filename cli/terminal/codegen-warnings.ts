// What must be heard before generated code goes to a board.
import { fitsSomeAvr } from "../../offline/codegen/avr.js";
import type { PrecisionReport } from "../../offline/codegen/precision.js";
import { ALLOWED_ERROR } from "../../offline/codegen/target.js";
import { counted } from "../../offline/model/wording.js";
import type { CodeSummary } from "./codegen-view.js";
import { formatNumber } from "./text.js";

function precisionWarning(report: PrecisionReport): string | null {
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
    "use --double, or measure each state from a nearer origin, soften steep limits or shorten the horizon"
  );
}

function selfTestWarning({ name, precision, selfTest }: CodeSummary): string | null {
  if (selfTest.hasCompiler && selfTest.notRunBecause)
    return `the self-test could not be run: ${selfTest.notRunBecause}`;
  if (!selfTest.failedAt) return null;
  const strained = "look at that step in `trimtab simulate`, and soften any limit that it strains";
  return (
    `the self-test fails at sample ${selfTest.failedAt}, where the C does not give the host's input, so firmware that ` +
    `calls ${name}_self_test will stop there; ${precision === "float" ? "use --double" : strained}`
  );
}

function avrWarning({ avr, usage }: CodeSummary): string | null {
  if (!usage.arduino || (avr && fitsSomeAvr(avr))) return null;
  if (!avr) return "an AVR has no double precision, so this needs a 32-bit board";
  return "this will not fit an Uno or a Mega; shorten the horizon, or use a 32-bit board";
}

export function codeWarnings(summary: CodeSummary): string[] {
  const ofPrecision = summary.flight && precisionWarning(summary.flight);
  return [ofPrecision, selfTestWarning(summary), avrWarning(summary)].filter((warning) => warning !== null);
}
