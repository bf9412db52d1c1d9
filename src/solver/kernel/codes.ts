import type { i32 } from "./numbers.js";

// How a solve ends. The first six are places in the controller's list of statuses.
export const SOLVED: i32 = 0;
export const INFEASIBLE: i32 = 1;
export const ITERATION_LIMIT: i32 = 2;
export const TIME_LIMIT: i32 = 3;
/** The parameters or the answer were not finite, so there is no new plan. */
export const NOT_FINITE: i32 = 4;
export const INACCURATE: i32 = 5;
/** A phase is over, and the solve goes on. */
export const UNFINISHED: i32 = 6;

// A row's state, whose sign is that of its multiplier.
export const BELOW: i32 = -2;
export const AT_LOWER: i32 = -1;
export const FREE: i32 = 0;
export const AT_UPPER: i32 = 1;
export const ABOVE: i32 = 2;

// Places in the counts that a solve leaves for the host.
export const ITERATIONS: i32 = 0;
export const POLISH_STEPS: i32 = 1;
export const FACTOR_UPDATES: i32 = 2;

export function isOnLimit(state: i32): boolean {
  return (state & 1) !== 0;
}
