import { Matrix } from "ml-matrix";

/** With ‖Ah‖ at most 1/4, the first Taylor term left out is below 1e-17. */
const LARGEST_NORM = 0.25;
const TAYLOR_TERMS = 12;

/**
 * Samples dx/dt = Ax + Bu with u held for `period` seconds: exp(AT), and the integral of exp(At)·B over [0, T].
 * Returns null when they overflow.
 *
 * This is scaling and squaring, carried out on F = exp(Ah) − I. Squaring exp(Ah) itself would round a slow mode's
 * 1 + tiny to 1 when a fast mode, or a choice of units, forces a very small h. Only sums and products are used, which
 * a change of units merely rescales, so the matrix needs no balancing.
 */
export function zeroOrderHold(A: number[][], B: number[][], period: number): { A: number[][]; B: number[][] } | null {
  const norm = period * Math.max(...A.map((row) => row.reduce((sum, value) => sum + Math.abs(value), 0)));
  if (!Number.isFinite(norm / LARGEST_NORM)) return null;
  const doublings = Math.max(0, Math.ceil(Math.log2(norm / LARGEST_NORM)));
  const h = period / 2 ** doublings;

  const identity = Matrix.eye(A.length);
  const Ah = new Matrix(A).mul(h);
  // I + Ah/2! + (Ah)²/3! + …, by Horner's rule.
  let series = identity;
  for (let k = TAYLOR_TERMS; k >= 2; k--) series = Ah.mmul(series).div(k).add(identity);
  let F = Ah.mmul(series);
  let G = series.mmul(new Matrix(B)).mul(h);

  for (let i = 0; i < doublings && isFinite(F); i++) {
    G = F.mmul(G).add(Matrix.mul(G, 2));
    F = F.mmul(F).add(Matrix.mul(F, 2));
  }
  return isFinite(F) && isFinite(G) ? { A: F.add(identity).to2DArray(), B: G.to2DArray() } : null;
}

function isFinite(matrix: Matrix): boolean {
  return matrix.to1DArray().every(Number.isFinite);
}
