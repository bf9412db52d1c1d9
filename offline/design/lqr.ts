import { LuDecomposition, Matrix } from "ml-matrix";
import { difference, product, reciprocals, scaled, squareRoot, sum, symmetrised } from "../qp/matrices.js";
import { balance } from "./plant.js";

/** Each doubles the number of samples summed. */
const MOST_DOUBLINGS = 60;
const MOST_NEWTON_STEPS = 80;
const SETTLED = 1e-14;
/** Where rounding stops Newton's method early, the last change must still be this small. */
const GOOD_ENOUGH = 1e-9;

function solved(a: Matrix, b: Matrix): Matrix | null {
  const lu = new LuDecomposition(a);
  return lu.isSingular() ? null : lu.solve(b);
}

function congruent(a: Matrix, inner: Matrix): Matrix {
  return symmetrised(product(a.transpose(), product(inner, a)));
}

/** The change from `before`, on the unit diagonal of `after`. Entries that are dying out are judged against the rest. */
function relativeChange(before: Matrix, after: Matrix): number {
  const floor = 1e-12 * Math.max(...after.diag()) + Number.MIN_VALUE;
  const sizes = reciprocals(after.diag().map((entry) => Math.sqrt(Math.abs(entry) + floor)));
  return scaled(difference(after, before), sizes, sizes).norm();
}

/** The structure-preserving doubling algorithm for P = H + AᵀP(I + GP)⁻¹A. With G = 0 it solves a Lyapunov equation. */
function byDoubling(A: Matrix, G: Matrix | null, H: Matrix): Matrix | null {
  for (let doubling = 0; doubling < MOST_DOUBLINGS; doubling++) {
    const inverse: Matrix | null = G && solved(Matrix.eye(A.rows).add(product(G, H)), Matrix.eye(A.rows));
    const damped = inverse ? product(inverse, A) : A;
    const next = symmetrised(sum(H, product(A.transpose(), product(H, damped))));
    if (!Number.isFinite(next.norm())) return null;
    if (relativeChange(H, next) <= SETTLED) return next;
    G = G && inverse && sum(G, congruent(A.transpose(), product(inverse, G)));
    [A, H] = [product(A, damped), next];
  }
  return null;
}

function gain(A: Matrix, B: Matrix, R: Matrix, P: Matrix): Matrix | null {
  return solved(sum(R, congruent(B, P)), product(B.transpose(), product(P, A)));
}

/**
 * The stabilising solution of P = Q + AᵀPA − AᵀPB(R + BᵀPB)⁻¹BᵀPA, or null where there is none. Newton's method
 * finds it from any stabilising gain, and unlike doubling needs neither an invertible R nor a Q that sees every mode.
 */
export function solveAlgebraicRiccati(A: Matrix, B: Matrix, Q: Matrix, R: Matrix): Matrix | null {
  const plant = balance(A, B, squareRoot(Q));
  const { stateUnit, inputUnit } = plant;
  const [stateCost, inputCost] = [scaled(Q, stateUnit, stateUnit), scaled(R, inputUnit, inputUnit)];
  const G = product(plant.B, plant.B.transpose());
  // Unit weights stabilise all that can be. Where a marginal mode cannot be, the true state weight may not see it.
  const first = byDoubling(plant.A, G, Matrix.eye(A.rows)) ?? byDoubling(plant.A, G, stateCost);
  let K = first && gain(plant.A, plant.B, Matrix.eye(B.columns), first);
  let P: Matrix | null = null;
  let change = Infinity;
  for (let step = 0; K && step < MOST_NEWTON_STEPS; step++) {
    const next = byDoubling(difference(plant.A, product(plant.B, K)), null, sum(stateCost, congruent(K, inputCost)));
    if (!next) break;
    const before = change;
    change = P ? relativeChange(P, next) : Infinity;
    P = next;
    if (change <= SETTLED || (change <= GOOD_ENOUGH && change >= before)) break;
    K = gain(plant.A, plant.B, inputCost, P);
  }
  return P && K ? scaled(P, reciprocals(stateUnit), reciprocals(stateUnit)) : null;
}
