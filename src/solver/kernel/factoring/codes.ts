import type { i32 } from "../numbers.js";

// How a change ends.
export const ACCEPTED: i32 = 0;
export const OVERFLOWS: i32 = 1;
export const NOT_CONVEX: i32 = 2;
export const UNDETERMINED: i32 = 3;
export const NO_LQR: i32 = 4;
export const NOT_STABILISABLE: i32 = 5;

// The weights. The last two stand for the first two at the horizon's end, where a terminal weight replaces them.
export const STATE: i32 = 0;
export const OUTPUT: i32 = 1;
export const INPUT: i32 = 2;
export const MOVE: i32 = 3;
export const TERMINAL: i32 = 4;
export const TIE_BREAK: i32 = 5;
export const LAST_STATE: i32 = 6;
export const LAST_OUTPUT: i32 = 7;

// What a change has touched: a bit for each weight up to the terminal one, and this.
export const PLANT_CHANGED: i32 = 32;
export const ALL_CHANGED: i32 = 63;

// The kinds of terminal weight.
export const AS_STAGE: i32 = 0;
export const BY_LQR: i32 = 1;
export const AS_GIVEN: i32 = 2;

// Places in the whole numbers that the host shares. The last says which weight or variable a refusal is about.
export const PLANT_COUNT: i32 = 0;
export const TERMINAL_KIND: i32 = 1;
export const CULPRIT: i32 = 2;
