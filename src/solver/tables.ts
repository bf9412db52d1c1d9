// A parametric QP as the solver takes it. It knows nothing of plants: see `kernel/problem.ts` for the problem's form.
import { z } from "zod";
import { count, numbers } from "./fields.js";
import { adjustableSchema } from "./adjustable/tables.js";
import { stagedOptimumSchema } from "./staged/tables.js";

/** A matrix, row after row. */
const matrixSchema = z.object({ rows: count, columns: count, values: numbers });
const isFilled = ({ rows, columns, values }: Table): boolean => values.length === rows * columns;
/** A table that the staged sweeps stand in for gives its sizes alone. */
const tableSchema = matrixSchema.refine(
  (table) => isFilled(table) || table.values.length === 0,
  "has the wrong number of values",
);

/**
 * A causal matrix as a recursion: stage k takes [z(k); w(k)] to [z(k+1); v(k)], where z has `states` entries and
 * starts at zero. A dense matrix is one stage with no states.
 */
const mapSchema = z.object({ states: count, stages: z.array(tableSchema).min(1) });

export type Table = z.infer<typeof matrixSchema>;
export type MapTable = z.infer<typeof mapSchema>;

export function rowsOf(map: MapTable): number {
  return map.stages.reduce((sum, stage) => sum + stage.rows - map.states, 0);
}

export function variablesOf(map: MapTable): number {
  return map.stages.reduce((sum, stage) => sum + stage.columns - map.states, 0);
}

/** Where each stage's rows or variables start, and where the last ends. */
export function startsOf(map: MapTable, side: "rows" | "columns"): number[] {
  const starts = [0];
  for (const stage of map.stages) starts.push(starts[starts.length - 1] + stage[side] - map.states);
  return starts;
}

export function isDense(map: MapTable): boolean {
  return map.states === 0 && map.stages.length === 1;
}

export const qpSchema = z
  .object({
    /** The scaled rows are v = Gθ + Fw. */
    G: matrixSchema,
    F: mapSchema,
    /** A row in the caller's units is its scaled value times this. */
    unit: numbers,
    /** The same limit one stage later, or the row itself. */
    nextRow: z.array(count),
    /** Each hard row's share of the penalty when the limits cannot all be met; 0 never gives way. */
    give: numbers,
    /** False where the rows that never give way can always be met together. */
    firmRowsMayConflict: z.boolean(),
    /** ADMM's W = γK for the scaled rows, and H with HHᵀ = M(I + WM)⁻¹. */
    W: numbers,
    H: mapSchema,
    alpha: z.number().positive(),
    /** Whether ADMM alone may leave W, row by row, in a sample where it is slow. */
    adaptsMetric: z.boolean().optional(),
    /** ADMM iterations before the first polish. */
    roundLength: count.min(1),
    /** `filter` is linear in the horizon, and needs F in stages. */
    factor: z.enum(["triangular", "filter"]),
    /** The answer is Uθ + Vw. Its first `headLength` entries are formed by every solve. */
    U: matrixSchema,
    V: mapSchema,
    headLength: count,
    /** Stands in for G, U and V, and with `admmGains` for F and H too. */
    optimum: stagedOptimumSchema.optional(),
    /** Stands in for G, F, H, U and V, which the solver then makes itself, and makes again after a change. */
    adjustable: adjustableSchema.optional(),
    /** How many rows have a squared soft limit. Each may sit on its limit whatever the others do, so it needs room. */
    squaredRows: count.optional(),
  })
  .refine((qp) => {
    const rows = qp.G.rows;
    const maps = [qp.F, qp.H, qp.V];
    return (
      [rowsOf(qp.F), rowsOf(qp.H), ...[qp.unit, qp.nextRow, qp.give, qp.W].map((list) => list.length)].every(
        (length) => length === rows,
      ) &&
      maps.every((map) => variablesOf(map) === variablesOf(qp.F)) &&
      maps.every(({ states, stages }) => stages.every((stage) => Math.min(stage.rows, stage.columns) >= states)) &&
      qp.nextRow.every((row) => row < rows) &&
      ((qp.adjustable ?? qp.optimum) !== undefined || [qp.G, qp.U, ...qp.V.stages].every(isFilled)) &&
      ((qp.adjustable ?? qp.optimum?.admmGains) !== undefined || [...qp.F.stages, ...qp.H.stages].every(isFilled)) &&
      qp.U.columns === qp.G.columns &&
      qp.U.rows === rowsOf(qp.V) &&
      qp.headLength <= qp.U.rows &&
      !(qp.factor === "filter" && isDense(qp.F))
    );
  }, "its tables do not fit together");

export type QpTables = z.infer<typeof qpSchema>;
