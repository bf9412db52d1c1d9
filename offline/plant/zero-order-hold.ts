import { grid } from "../../src/solver/kernel/factoring/grid.js";
import { Hold } from "../../src/solver/kernel/factoring/hold.js";

/**
 * Samples dx/dt = Ax + Bu with u held for `period` seconds: exp(AT), and the integral of exp(At)·B over [0, T].
 * Returns null when they overflow. A running controller samples a new plant by the same code.
 */
export function zeroOrderHold(A: number[][], B: number[][], period: number): { A: number[][]; B: number[][] } | null {
  const states = A.length;
  const plant = grid(states, states + B[0].length);
  A.forEach((row, i) => [...row, ...B[i]].forEach((entry, j) => plant.set(i, j, entry)));
  const hold = new Hold(states, plant.columns);
  if (!hold.sample(plant, period)) return null;
  return {
    A: A.map((row, i) => row.map((_, j) => hold.held.get(i, j) + Number(i === j))),
    B: B.map((row, i) => row.map((_, j) => hold.held.get(i, states + j))),
  };
}
