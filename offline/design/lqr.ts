import { LuDecomposition, Matrix } from "ml-matrix";
import { solveLqr } from "../../src/solver/adjustable/bench.js";
import { difference, product, scaled, squareRoot, sum, symmetrised } from "../algebra/matrices.js";
import { inSteadyUnits } from "./steady-units.js";

const GOOD_ENOUGH = 1e-11;

type Equation = Record<"A" | "B" | "Q" | "R", Matrix>;

function congruent(a: Matrix, inner: Matrix): Matrix {
  return symmetrised(product(a.transpose(), product(inner, a)));
}

/** How far P is from solving the equation, on its own unit diagonal. */
function missOf({ A, B, Q, R }: Equation, P: Matrix): number {
  const lu = new LuDecomposition(sum(R, congruent(B, P)));
  if (lu.isSingular()) return Infinity;
  const K = lu.solve(product(B.transpose(), product(P, A)));
  const next = sum(Q, congruent(K, R), congruent(difference(A, product(B, K)), P));
  const sizes = P.diag().map((entry, i) => 1 / Math.sqrt(Math.abs(entry) + Math.abs(next.get(i, i)) || 1));
  return scaled(difference(next, P), sizes, sizes).norm();
}

/** The stabilising solution of P = Q + AᵀPA − AᵀPB(R + BᵀPB)⁻¹BᵀPA, or null where there is none. */
export function solveAlgebraicRiccati(A: Matrix, B: Matrix, Q: Matrix, R: Matrix): Matrix | null {
  const { stateUnit, inputUnit } = inSteadyUnits({ A, B, C: squareRoot(Q) });
  const steady = [...stateUnit, ...inputUnit];
  const matrices = [A, B, Q, R].map((matrix) => matrix.to2DArray());
  let best: { P: Matrix; miss: number } | undefined;
  // No one set of units suits every plant, so each is judged by its result.
  for (const unit of [steady, steady.map(() => 1)]) {
    const rows = solveLqr(matrices, unit);
    if (!rows) continue;
    const P = new Matrix(rows);
    const miss = missOf({ A, B, Q, R }, P);
    if (!(best && best.miss <= miss)) best = { P, miss };
    if (miss <= GOOD_ENOUGH) break;
  }
  return best?.P ?? null;
}
