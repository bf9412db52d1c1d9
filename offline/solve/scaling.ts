// Ruiz equilibration of [P Aᵀ; A 0], so that the user's units take no part in rank decisions or regularisation.
// Every factor is a power of two: the scaled problem is then the user's own, to the last bit.
import type { Problem } from "./problem.js";
import { largestOf } from "./sparse.js";

const PASSES = 12;
const WIDEST_EXPONENT = 100;

/** The user's x is `variables` times the scaled one, and the user's y is `rows` times the scaled one. */
export interface Scaling {
  variables: Float64Array;
  rows: Float64Array;
}

function powerOfTwo(value: number): number {
  return 2 ** Math.min(Math.max(Math.round(Math.log2(value)), -WIDEST_EXPONENT), WIDEST_EXPONENT);
}

export function equilibrate({ P, A }: Problem): Scaling {
  // A row with one entry can be scaled to suit any unit of its variable, so it says nothing about that unit.
  const coupling = A.select(A.entries.flatMap(({ places }, i) => (places.length > 1 ? [i] : [])));
  const rowScale = (matrix: Problem["A"], variables: Float64Array): Float64Array =>
    Float64Array.from(
      matrix.entries,
      ({ places, values }) => 1 / (largestOf(values.map((v, k) => v * variables[places[k]])) || 1),
    );
  let variables = new Float64Array(A.columns).fill(1);
  for (let pass = 0; pass < PASSES; pass++) {
    const inCost = P.scaled(variables, variables).entries.map(({ values }) => largestOf(values));
    const typicalCost = median(inCost.filter(Boolean)) ?? 1;
    const inRows = coupling.scaled(rowScale(coupling, variables), variables).transpose.entries;
    variables = variables.map((scale, j) => {
      return scale / Math.sqrt(Math.max(inCost[j] / typicalCost, largestOf(inRows[j].values)) || 1);
    });
  }
  const typical = median([...variables]) ?? 1;
  variables = variables.map((scale) => powerOfTwo(scale / typical));
  return { variables, rows: rowScale(A, variables).map(powerOfTwo) };
}

export function median(values: number[]): number | undefined {
  return values.sort((a, b) => a - b)[values.length >> 1];
}

export function scaledMatrices({ P, A }: Problem, { variables, rows }: Scaling): Pick<Problem, "P" | "A"> {
  return { P: P.scaled(variables, variables), A: A.scaled(rows, variables) };
}

export function scaledVectors({ q, l, u }: Problem, { variables, rows }: Scaling): Omit<Problem, "P" | "A"> {
  return { q: entrywise(q, variables), l: entrywise(l, rows), u: entrywise(u, rows) };
}

export function entrywise(a: Float64Array, b: Float64Array): Float64Array {
  return a.map((value, i) => value * b[i]);
}
