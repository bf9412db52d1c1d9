// A tuning is written only once its loop has been closed on the model, and found stable with room to spare.
import { InputError } from "../../../src/errors.js";
import { draftController } from "../../draft.js";
import { parseModel, type AnyModelFile } from "../../model/parse.js";
import { reviewLinearLoop } from "../../review/margins.js";
import type { Style } from "./tuning.js";

/** How much slower than the first guess each try is. */
const SLOWER = [1, 2, 4];
/** A model that is in doubt starts this much slower. */
const IN_DOUBT = 1.5;
/** At this peak sensitivity, the gain at an input may double, and its phase be off by 29°. */
const CALM = 2;

/** Infinite if the loop is unstable, or cannot be built. */
function peakSensitivityOf(model: AnyModelFile): number {
  try {
    const { stable, margins } = reviewLinearLoop(draftController(parseModel(model)).provisional);
    return stable ? Math.max(...margins.map(({ peakSensitivity }) => peakSensitivity ?? Infinity)) : Infinity;
  } catch (error) {
    if (error instanceof InputError) return Infinity;
    throw error;
  }
}

/** The first calm model of ever slower ones, or else the calmest, with a warning. */
export function vetted(
  modelIn: (style: Style) => AnyModelFile,
  isInDoubt: boolean,
): { model: AnyModelFile; warning?: string } {
  const tried: { model: AnyModelFile; peak: number }[] = [];
  for (const factor of SLOWER) {
    // Paths that nearly cancel can give a zero so slow that only `lqr` sees past it, but long dead times rule that out.
    for (const terminal of ["lqr", "stage"] as const) {
      const model = modelIn({ caution: factor * (isInDoubt ? IN_DOUBT : 1), terminal });
      const peak = peakSensitivityOf(model);
      if (peak <= CALM) return { model };
      tried.unshift({ model, peak });
      if (peak < Infinity) break;
    }
  }
  const { model, peak } = tried.reduce((best, one) => (one.peak < best.peak ? one : best));
  const fault = peak < Infinity ? "has small margins" : "does not give a stable loop";
  return { model, warning: `the first tuning ${fault}: before you run it, see what \`trimtab review\` says to change` };
}
