import { checkValues, NONNEGATIVE, POSITIVE } from "./linear.js";

export interface StoppingRule {
  /** Stop when no entry of z moves by more than this share of z's largest entry or of its first move. Default 1e-10. */
  tolerance?: number;
  /** Default 100 000. */
  maxIterations?: number;
}

export type Converged<Iterate> = Iterate & { iterations: number; converged: boolean };

const largest = (vector: Float64Array): number => vector.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** Runs the iterates of `douglasRachford` or `admm` until z stands still, overflows, or the iterations run out. */
export function converge<Iterate extends { z: Float64Array }>(
  iterates: Iterator<Iterate, never>,
  { tolerance = 1e-10, maxIterations = 100_000 }: StoppingRule = {},
): Converged<Iterate> {
  checkValues("tolerance", tolerance, NONNEGATIVE);
  checkValues("maxIterations", maxIterations, POSITIVE);
  let last = iterates.next().value;
  let [iterations, converged, firstMove] = [1, false, 0];
  while (!converged && iterations < maxIterations && Number.isFinite(largest(last.z))) {
    const before = last.z;
    last = iterates.next().value;
    const move = largest(last.z.map((value, i) => value - before[i]));
    if (++iterations === 2) firstMove = move;
    converged = Number.isFinite(move) && move <= tolerance * Math.max(largest(last.z), firstMove);
  }
  return { ...last, iterations, converged };
}
