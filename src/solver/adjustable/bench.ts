// The host's side of `kernel/factoring/bench.ts`.
import { padded } from "../kernel/factoring/row-loops.js";
import { inKernel, realsOf } from "../kernels.js";

/** Below this many entries in a row, the plain kernel is done before an instance of the SIMD one is ready. */
const LEAST_SIMD_WIDTH = 8;

/** One stage in a kernel's memory. Rows are over [u; z], `stride` apart. */
export interface Bench {
  stride: number;
  rows: Float64Array;
  numbers: Float64Array;
  policy: Float64Array;
  take(top: number, count: number): void;
  factor(variables: number, rowEnd: number): number;
  measure(variables: number, rowEnd: number): void;
}

export function openBench(inputs: number, states: number, mostRows: number): Bench {
  const stride = padded(inputs + states);
  return inKernel(
    (entry) => {
      const bench = entry.openBench(inputs, states, mostRows);
      return {
        stride,
        rows: realsOf(entry, entry.benchRows(bench), (states + mostRows) * stride),
        numbers: realsOf(entry, entry.benchNumbers(bench), states + mostRows),
        policy: realsOf(entry, entry.benchPolicy(bench), inputs * stride),
        take: (top, count) => entry.takeRows(bench, top, count),
        factor: (variables, rowEnd) => entry.factorStage(bench, variables, rowEnd),
        measure: (variables, rowEnd) => entry.measureStage(bench, variables, rowEnd),
      };
    },
    stride < LEAST_SIMD_WIDTH ? "plain" : undefined,
  );
}

/** The kernel's `Lqr`, for [A, B, Q, R]. */
export function solveLqr(matrices: number[][][], unit: number[]): number[][] | null {
  const [states, inputs] = [matrices[0].length, matrices[3].length];
  return inKernel(
    (entry) => {
      const lqr = entry.openLqr(states, inputs);
      const units = entry.allocateReals(unit.length);
      realsOf(entry, units, unit.length).set(unit);
      matrices.forEach((rows, which) => {
        const stride = padded(rows[0].length);
        const values = realsOf(entry, entry.lqrMatrix(lqr, which), rows.length * stride);
        rows.forEach((row, i) => values.set(row, i * stride));
      });
      if (!entry.solveLqr(lqr, units)) return null;
      const stride = padded(states);
      const P = realsOf(entry, entry.lqrMatrix(lqr, matrices.length), states * stride);
      return matrices[0].map((_, i) => Array.from(P.subarray(i * stride, i * stride + states)));
    },
    states < LEAST_SIMD_WIDTH ? "plain" : undefined,
  );
}
