// Picks how the solver stores a problem. It counts operations rather than timing them, so the choice is reproducible.
import { rowsOf, variablesOf, type MapTable, type QpTables } from "../../src/solver/tables.js";

export type Form = "dense" | "stagewise";

export interface Layout {
  form: Form;
  factor: QpTables["factor"];
  /** What one product with F costs, in multiply-adds. */
  productCost: number;
}

/** A stage's copying and waiting on the one before, in multiply-adds. */
const STAGE_OVERHEAD = 200;
/** The filter's scalar loops are about this much slower, for each operation, than the triangle's SIMD ones. */
const FILTER_SLOWDOWN = 4;
/** Beyond this, a triangle would take over 128 MB. */
const LARGEST_TRIANGLE = 4000;

export function chooseLayout(F: MapTable, wanted?: Form): Layout {
  const dense = (rowsOf(F) * variablesOf(F)) / 2;
  const sweep = F.stages.reduce(
    (cost, { rows, columns }) => cost + 8 * Math.ceil(rows / 8) * columns + STAGE_OVERHEAD,
    0,
  );
  const form = F.stages.length === 1 ? "dense" : (wanted ?? (dense <= sweep ? "dense" : "stagewise"));
  if (form === "dense") return { form, factor: "triangular", productCost: dense };
  const side = Math.min(rowsOf(F), variablesOf(F));
  const filter = F.stages.reduce((cost, { columns }) => cost + FILTER_SLOWDOWN * columns ** 3 + STAGE_OVERHEAD, 0);
  return {
    form,
    factor: side * side > filter || side > LARGEST_TRIANGLE ? "filter" : "triangular",
    productCost: sweep,
  };
}
