// The two-dimensional problems on which the rate bounds are met exactly (sections 3.2 and 4.2). Their fixed point is 0.
import {
  admm,
  douglasRachford,
  dualModuli,
  optimalParameters,
  point,
  quadratic,
  zero,
} from "../../src/splitting/index.js";
import type { ConvexFunction, Moduli } from "../../src/splitting/index.js";

const STEPS = 8;

/** ½ (β x₁² + σ x₂²). */
function ellipse({ sigma, beta }: Moduli): ConvexFunction {
  return quadratic([
    [beta, 0],
    [0, sigma],
  ]);
}

/** The four cases of the proof of Theorem 3: which axis to start on, and whether g is g₁ = 0 or g₂, the origin. */
function worstCase(moduli: Moduli, gamma: number, alpha: number): { steepAxis: boolean; gIsZero: boolean } {
  const steepAxis = gamma >= optimalParameters(moduli).gamma;
  return { steepAxis, gIsZero: steepAxis === alpha >= 1 };
}

/** The geometric mean of the first steps' contraction, from a start of unit length. */
function measuredRate(iterates: Iterator<{ z: Float64Array }, never>): number {
  for (let k = 1; k < STEPS; k++) iterates.next();
  return Math.hypot(...iterates.next().value.z) ** (1 / STEPS);
}

/** The rate that Douglas-Rachford is measured to have on the paper's worst problem for this γ and α. */
export function worstPrimalRate(moduli: Moduli, gamma: number, alpha: number): number {
  const { steepAxis, gIsZero } = worstCase(moduli, gamma, alpha);
  const problem = { f: ellipse(moduli), g: gIsZero ? zero() : point() };
  return measuredRate(douglasRachford(problem, { gamma, alpha, start: steepAxis ? [1, 0] : [0, 1] }));
}

/** The same for ADMM, with A = diag(theta, norm). The dual swaps the two axes, and g₁ with g₂. */
export function worstDualRate(
  moduli: Moduli,
  sizes: { theta: number; norm: number },
  gamma: number,
  alpha: number,
): number {
  const { steepAxis, gIsZero } = worstCase(dualModuli(moduli, sizes), gamma, alpha);
  const A = [
    [sizes.theta, 0],
    [0, sizes.norm],
  ];
  const problem = { f: ellipse(moduli), g: gIsZero ? point() : zero(), A };
  return measuredRate(admm(problem, { gamma, alpha, start: steepAxis ? [0, 1] : [1, 0] }));
}
