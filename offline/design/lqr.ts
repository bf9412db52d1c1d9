import { LuDecomposition, Matrix } from "ml-matrix";
import { difference, product, reciprocals, scaled, squareRoot, sum, symmetrised } from "../algebra/matrices.js";
import { balance } from "./plant.js";
import { inSteadyUnits } from "./steady-units.js";

/** Each doubles the number of samples summed. */
const MOST_DOUBLINGS = 60;
const MOST_NEWTON_STEPS = 80;
const SETTLED = 1e-14;
/** Newton's method halves the change at least, so one below this that does not fall is rounding. */
const STALLED = 1e-6;
const GOOD_ENOUGH = 1e-11;

type Equation = Record<"A" | "B" | "Q" | "R", Matrix>;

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
 * Newton's method finds the solution from any stabilising gain, and unlike doubling needs neither an invertible R nor a
 * Q that sees every mode.
 */
function byNewton(
  { A, B, Q, R }: Equation,
  { stateUnit, inputUnit }: Record<"stateUnit" | "inputUnit", number[]>,
): Matrix | null {
  const plant = { A: scaled(A, reciprocals(stateUnit), stateUnit), B: scaled(B, reciprocals(stateUnit), inputUnit) };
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
    if (change <= SETTLED || (change <= STALLED && change >= before)) break;
    K = gain(plant.A, plant.B, inputCost, P);
  }
  return P && K ? scaled(P, reciprocals(stateUnit), reciprocals(stateUnit)) : null;
}

/** How far P is from solving the equation, on its own unit diagonal. */
function missOf({ A, B, Q, R }: Equation, P: Matrix): number {
  const K = gain(A, B, R, P);
  if (!K) return Infinity;
  const next = sum(Q, congruent(K, R), congruent(difference(A, product(B, K)), P));
  const sizes = P.diag().map((entry, i) => 1 / Math.sqrt(Math.abs(entry) + Math.abs(next.get(i, i)) || 1));
  return scaled(difference(next, P), sizes, sizes).norm();
}

/** The stabilising solution of P = Q + AᵀPA − AᵀPB(R + BᵀPB)⁻¹BᵀPA, or null where there is none. */
export function solveAlgebraicRiccati(A: Matrix, B: Matrix, Q: Matrix, R: Matrix): Matrix | null {
  const [equation, C] = [{ A, B, Q, R }, squareRoot(Q)];
  const ones = (length: number): number[] => Array<number>(length).fill(1);
  // No one set of units suits every plant, so each is judged by its result.
  const choices = [
    () => inSteadyUnits({ A, B, C }),
    () => balance(A, B, C),
    () => ({ stateUnit: ones(B.rows), inputUnit: ones(B.columns) }),
  ];
  let best: { P: Matrix; miss: number } | undefined;
  for (const units of choices) {
    const P = byNewton(equation, units());
    const miss = P ? missOf(equation, P) : Infinity;
    if (P && !(best && best.miss <= miss)) best = { P, miss };
    if (miss <= GOOD_ENOUGH) break;
  }
  return best?.P ?? null;
}
