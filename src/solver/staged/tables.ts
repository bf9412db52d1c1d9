// A problem in its stages as they were written. `kernel/staged/` says what each table is.
import { z } from "zod";
import { count, numbers } from "../fields.js";

const integers = z.custom<number[]>(
  (value) => Array.isArray(value) && value.every(Number.isInteger),
  "expected whole numbers",
);

const gainsSchema = z.object({ start: integers, width: integers, values: numbers });

const stagedSchema = z.object({
  states: count,
  computed: count,
  slide: count,
  /** The length of a stage's p. */
  parameters: count,
  kind: integers,
  variableStart: integers,
  sectionStart: integers,
  entryStart: integers,
  column: integers,
  values: numbers,
  rowStart: integers,
  rowScale: numbers,
  answerAt: integers,
  sources: integers,
  /** How many residuals all the stages have together. */
  residuals: count,
  gains: gainsSchema,
});

export const stagedOptimumSchema = stagedSchema.extend({
  /** How many times the optimum is refined. */
  passes: count,
  /** The gains of H, where F and H are staged too. */
  admmGains: gainsSchema.optional(),
});

export type StagedOptimumTables = z.infer<typeof stagedOptimumSchema>;
export type GainTables = z.infer<typeof gainsSchema>;
export type StagedTables = z.infer<typeof stagedSchema>;

/** As `Recurrence` takes them. */
export function sizesOf({ kind, states, computed, slide, parameters, variableStart }: StagedTables): number[] {
  const most = kind.reduce((widest, _, k) => Math.max(widest, variableStart[k + 1] - variableStart[k]), 0);
  return [kind.length, states, computed, slide, parameters, most];
}
