import type { InputError } from "../../errors.js";
import { NO_LQR, NOT_CONVEX, NOT_STABILISABLE, UNDETERMINED } from "../kernel/factoring/codes.js";
import type { Place } from "./changes.js";
import type { AdjustmentTables } from "./tables.js";

/** In the kernel's order. */
export const WEIGHT_KEYS = ["state", "output", "input", "move", "terminal"];

function reasonOf(outcome: number, culprit: number, { inputNames }: AdjustmentTables): string {
  switch (outcome) {
    case NOT_CONVEX:
      return `weights.${WEIGHT_KEYS[culprit]} must be symmetric and positive semidefinite; raise its diagonal, or shrink the other entries`;
    case UNDETERMINED:
      return (
        `the cost would leave input "${inputNames[culprit % inputNames.length]}" undetermined; ` +
        "give it a positive weights.input or weights.move that is not lost beside the other weights"
      );
    case NO_LQR:
      return (
        'the terminal weight "lqr" would have no solution; make weights.input positive, ' +
        'take the weight off any integrator that no input moves, or set the terminal weight to "stage"'
      );
    case NOT_STABILISABLE:
      return "no input would move one of its unstable modes, so it is not stabilisable; check A and B";
    default:
      return "the prediction would overflow; check the units, and that A and B are in the model's own kind of time";
  }
}

/** `culprit` is the weight or the variable that the kernel blames. */
export function explainRefusal(outcome: number, place: Place, culprit: number, tables: AdjustmentTables): InputError {
  return place.of("").fault(`cannot be used: ${reasonOf(outcome, culprit, tables)}`);
}
