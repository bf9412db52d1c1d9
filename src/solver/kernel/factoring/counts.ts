// The factoring's sizes and numbers of steps. Generated C takes these too.
import type { i32 } from "../numbers.js";

/** Rows this short fit in four registers. */
export const NARROW: i32 = 8;
/** More states than this may be a shift register, whose rows are nearly all zeros. */
export const MOST_DENSE_STATES: i32 = 64;
/** With few states, this many more columns of z's covariance are still cheaper to carry than to merge. */
export const SPARE_COLUMNS: i32 = 12;
/** For the optimum of a cost that is ill conditioned. */
export const CAREFUL_PASSES: i32 = 3;
export const TAYLOR_TERMS: i32 = 12;
/** Each of these doubles the number of samples that are summed, or over which a mode is watched. */
export const MOST_DOUBLINGS: i32 = 60;
export const SQUARINGS: i32 = 20;
export const MOST_NEWTON_STEPS: i32 = 80;
/** The polish may take this many steps alone, and one for each state, before ADMM is worth its tables. */
export const STEPS_ALONE: i32 = 12;
