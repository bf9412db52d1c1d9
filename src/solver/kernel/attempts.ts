// How often the solver tries before it gives up. Generated C takes these too.
import type { i32 } from "./numbers.js";

/** After rounding defeats a polish, ADMM goes on for longer, and the next polish is given ten times the tolerance. */
export const MOST_ROUNDS: i32 = 4;
/** A cycle, which only rounding can cause, shows as a point that fails its check again and again. */
export const MOST_CHECKS: i32 = 12;
export const MOST_REFINEMENTS: i32 = 5;
/** One polish may take this many steps for each row, and this many more. */
export const STEPS_PER_ROW: i32 = 8;
export const SPARE_STEPS: i32 = 50;
/** With so few wrong rows, even an empty set is mended sooner with no ADMM. */
export const FEW_WRONG: i32 = 4;
