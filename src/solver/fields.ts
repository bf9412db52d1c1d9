// What the schemas of the solver's tables are made of.
import { z } from "zod";

export const count = z.int().nonnegative();
/** Checked in one pass, since a table may hold millions of numbers. */
export const numbers = z.custom<number[]>(
  (value) => Array.isArray(value) && value.every(Number.isFinite),
  "expected numbers",
);
