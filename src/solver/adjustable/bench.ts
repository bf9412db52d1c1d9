// The host's side of `kernel/factoring/entry.ts`.
import * as plain from "../kernel/factoring/entry.js";
import { padded } from "../kernel/factoring/row-loops.js";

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

/** In WebAssembly, a bench or an array is an address in `memory`. */
type Entry = typeof plain & { memory?: WebAssembly.Memory };

export function openBench(inputs: number, states: number, mostRows: number): Bench {
  const entry: Entry = plain;
  const bench = entry.openBench(inputs, states, mostRows);
  const stride = padded(inputs + states);
  const view = (array: Float64Array, length: number): Float64Array =>
    entry.memory ? new Float64Array(entry.memory.buffer, Number(array), length) : array;
  return {
    stride,
    rows: view(entry.benchRows(bench), (states + mostRows) * stride),
    numbers: view(entry.benchNumbers(bench), states + mostRows),
    policy: view(entry.benchPolicy(bench), inputs * stride),
    take: (top, count) => entry.takeRows(bench, top, count),
    factor: (variables, rowEnd) => entry.factorStage(bench, variables, rowEnd),
    measure: (variables, rowEnd) => entry.measureStage(bench, variables, rowEnd),
  };
}
