// Picks how the solver stores a problem. It counts operations rather than timing them, so the choice is reproducible.
import type { StagedTables } from "../../src/solver/staged/tables.js";
import { SECTIONS } from "../../src/solver/kernel/staged/recurrence.js";
import { rowsOf, variablesOf, type MapTable, type QpTables } from "../../src/solver/tables.js";

export type Form = "dense" | "stagewise";

export interface Layout {
  form: Form;
  /** F and H: one matrix, a dense matrix for each stage, or the sparse stages as they were written. */
  maps: "dense" | "sweep" | "staged";
  /** G, U and V: tables, or sweeps over the sparse stages. */
  optimum: "dense" | "staged";
  factor: QpTables["factor"];
  /** What one product with F costs, in multiply-adds. */
  productCost: number;
}

/** A stage's copying and waiting on the one before, in multiply-adds. */
const STAGE_OVERHEAD = 200;
/** The filter's scalar loops are about this much slower, for each operation, than the triangle's SIMD ones. */
const FILTER_SLOWDOWN = 4;
/** The same for a sparse row's entries, and what a sparse row costs before its first entry. */
const SPARSE_SLOWDOWN = 6;
const SPARSE_ROW = 15;
/** Beyond this, a triangle would take over 128 MB. */
const LARGEST_TRIANGLE = 4000;
/** The staged optimum sweeps forwards, backwards and forwards again. */
const SWEEPS_FOR_OPTIMUM = 3;

/** A table of more numbers than this is read from memory, not from the cache, and takes this much longer. */
const CACHED_NUMBERS = 100_000;
const UNCACHED_SLOWDOWN = 4;

function tableCost(numbers: number): number {
  return numbers > CACHED_NUMBERS ? UNCACHED_SLOWDOWN * numbers : numbers;
}

/** A sweep over `sections` of each stage's sparse matrices. */
function stagedCost({ kind, sectionStart, entryStart, gains }: StagedTables, sections: number): number {
  return kind.reduce((cost, pattern) => {
    const [first, end] = [sectionStart[pattern * SECTIONS], sectionStart[pattern * SECTIONS + sections]];
    return cost + SPARSE_SLOWDOWN * (entryStart[end] - entryStart[first]) + SPARSE_ROW * (end - first) + STAGE_OVERHEAD;
  }, gains.values.length);
}

function factorOf(F: MapTable): Layout["factor"] {
  const side = Math.min(rowsOf(F), variablesOf(F));
  const filter = F.stages.reduce((cost, { columns }) => cost + FILTER_SLOWDOWN * columns ** 3 + STAGE_OVERHEAD, 0);
  return side * side > filter || side > LARGEST_TRIANGLE ? "filter" : "triangular";
}

/** `F` gives the sizes of a sweep's stages. `isInOrder` says that they give the answer in its own order. */
export function chooseLayout(
  F: MapTable,
  staged: StagedTables,
  { parameters, isInOrder }: { parameters: number; isInOrder: boolean },
  wanted?: Form,
): Layout {
  const costs = {
    dense: tableCost((rowsOf(F) * variablesOf(F)) / 2),
    sweep: F.stages.reduce((cost, { rows, columns }) => cost + 8 * Math.ceil(rows / 8) * columns + STAGE_OVERHEAD, 0),
    staged: staged.slide > 0 ? stagedCost(staged, 2) : Infinity,
  };
  // Only a sweep can have the filter, which keeps a long horizon linear.
  const recursive = costs.staged < costs.sweep && factorOf(F) === "triangular" ? "staged" : "sweep";
  const form = F.stages.length === 1 ? "dense" : (wanted ?? (costs.dense <= costs[recursive] ? "dense" : "stagewise"));
  const maps = form === "dense" ? "dense" : recursive;

  // θ grows with the horizon when something is seen ahead, and with the dead times.
  const grows = parameters > staged.states + staged.parameters || staged.slide > 0;
  const tables = tableCost((rowsOf(F) + staged.answerAt.length) * parameters);
  const isCheaper = grows && (wanted === "stagewise" || tables > SWEEPS_FOR_OPTIMUM * stagedCost(staged, SECTIONS - 1));
  const isNeeded = maps === "staged" || (maps === "sweep" && !isInOrder);
  const optimum = isNeeded || (isCheaper && wanted !== "dense") ? "staged" : "dense";
  return { form, maps, optimum, factor: maps === "sweep" ? factorOf(F) : "triangular", productCost: costs[maps] };
}
