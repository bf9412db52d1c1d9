// What a solver makes its own tables from. `kernel/factoring/` says what each part is.
import { z } from "zod";

const count = z.int().nonnegative();
const integers = z.array(z.int());
const numbers = z.array(z.number());
const matrix = z.array(numbers);

const kindSchema = z.object({
  ofStep: integers,
  ofSensors: integers,
  next: integers,
  answer: integers,
  termWeight: integers,
  plus: integers,
  minus: integers,
  amount: integers,
  price: integers,
  rowCount: count,
  row: integers,
  rowSignal: integers,
  rowShare: numbers,
  variables: count,
});

const samplerSchema = z.object({
  written: matrix,
  period: z.number(),
  point: numbers,
  newerColumn: integers,
  olderColumn: integers,
  fraction: numbers,
  driftColumn: count,
  outputLevel: numbers.optional(),
});

const adjustmentSchema = z.object({
  horizon: count,
  inputNames: z.array(z.string()),
  /** In the order of `kernel/factoring/codes.ts`, up to the tie-break. */
  weights: z.array(matrix),
  terminalKind: count,
  /** False where the stages are shifted by a dead time, and so leave out what `lqr` would weigh. */
  allowsLqr: z.boolean(),
  /** A typical size for each state that the terminal weight is on, and then for each input. */
  unit: numbers,
  lanes: integers,
  tapState: integers,
  sampler: samplerSchema.optional(),
});

export const adjustableSchema = z.object({
  inputs: count,
  parameters: count,
  start: integers,
  /** A list for each stage, or one for them all. */
  parameterEntries: integers,
  kindOf: integers,
  kinds: z.array(kindSchema),
  step: matrix,
  sensors: matrix,
  weightSize: integers,
  /** Whether F, H and V are each one matrix. */
  isDense: z.boolean(),
  /** The least that the optimum with no limits takes. */
  passes: count,
  /** For each row. */
  channel: integers,
  givesWay: integers,
  /** Absent where the host writes the step matrix itself. */
  adjustment: adjustmentSchema.optional(),
});

export type AdjustableTables = z.infer<typeof adjustableSchema>;
export type AdjustmentTables = z.infer<typeof adjustmentSchema>;
export type KindTables = z.infer<typeof kindSchema>;
