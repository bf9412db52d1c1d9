// The solver's tolerances. Generated C takes these, and for single precision those in `offline/codegen/solver-source.ts`.
import type { f64 } from "./numbers.js";

/** The optimality conditions must hold to this share of |w|. Scaling the cost or the units changes neither side. */
export const STRICT: f64 = 1e-13;
/** However large |w| is, a free row may pass its limit by no more than this share of the limit. */
export const OF_LIMIT: f64 = 1e-9;
/** Hard limits that miss each other by less than this share of |w| count as met. */
export const FEASIBLE: f64 = 1e-9;
/** No miss counts as rounding above this share of the rows' size, since nearly parallel limits can make |w| vast. */
export const MOST_MISS: f64 = 1e-6;
/** A row that is wrong by this share of |w| is beyond what refinement mends. */
export const PLAINLY: f64 = 1e-5;
/** The share of |w| by which the rounding of the multipliers may move a solved w. */
export const MOST_DRIFT: f64 = 1e-8;

/** What is left of a row beside the members, as a share of |p|: rounding below the first, trusted above the second. */
export const DEPENDENT: f64 = 1e-11;
export const CLEARLY_INDEPENDENT: f64 = 1e-4;
/** 1 − M_rA p cancels, with an error of about ε|p|². Below this share of |p|² it has too few digits to build on. */
export const LEAST_PIVOT: f64 = 1e-11;
/** The filter refuses a guessed row whose squared pivot is below this. */
export const LEAST_FILTER_PIVOT: f64 = 1e-10;
/** These only keep a division finite: by a squared pivot, and by the length whose square is the second. */
export const TINY_PIVOT: f64 = 1e-30;
export const TINY_SQUARE: f64 = 1e-200;

/** How far a relaxed hard limit outweighs the cost, and the soft limits. The cap leaves w six good digits. */
export const OVER_COST: f64 = 1e7;
export const OVER_SOFT: f64 = 1e3;
export const MOST_OVER_COST: f64 = 1e10;
