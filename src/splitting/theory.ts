// The paper's bounds, for a function f that is σ-strongly convex and β-smooth.
import { InputError } from "../errors.js";
import { checkValues, NONNEGATIVE, POSITIVE } from "./linear.js";

export interface Moduli {
  /** Strong convexity: the least curvature. */
  sigma: number;
  /** Smoothness: the greatest curvature. */
  beta: number;
}

function checkModuli({ sigma, beta }: Moduli): void {
  checkValues("sigma", sigma, POSITIVE);
  checkValues("beta", beta, POSITIVE);
  if (sigma > beta) throw new InputError(`sigma (${sigma}) is the least curvature, so it cannot exceed beta (${beta})`);
}

/** δ, by which the reflected prox of γf contracts (Theorem 1). */
export function contraction({ sigma, beta }: Moduli, gamma: number): number {
  checkModuli({ sigma, beta });
  checkValues("gamma", gamma, POSITIVE);
  return Math.max((gamma * beta - 1) / (gamma * beta + 1), (1 - gamma * sigma) / (gamma * sigma + 1));
}

/** |1 − α| + |α|δ: no step leaves more than this share of the distance from z to its fixed point (Theorem 2). */
export function rateBound(moduli: Moduli, gamma: number, alpha: number): number {
  checkValues("alpha", alpha);
  return Math.abs(1 - alpha) + Math.abs(alpha) * contraction(moduli, gamma);
}

/** 2 / (1 + δ). Every α between 0 and this converges, and no other does on every problem (Theorems 2 and 3). */
export function alphaLimit(moduli: Moduli, gamma: number): number {
  return 2 / (1 + contraction(moduli, gamma));
}

/** The most that ‖xᵏ − x*‖ can be, as a share of ‖z⁰ − z̄‖ (Corollary 1). */
export function solutionErrorBound(moduli: Moduli, gamma: number, alpha: number, k: number): number {
  return rateBound(moduli, gamma, alpha) ** k / (1 + gamma * moduli.sigma);
}

/** The γ and α with the best bound, and that bound (Proposition 3). */
export function optimalParameters({ sigma, beta }: Moduli): { gamma: number; alpha: number; rate: number } {
  checkModuli({ sigma, beta });
  const root = Math.sqrt(beta / sigma);
  return { gamma: 1 / Math.sqrt(sigma * beta), alpha: 1, rate: (root - 1) / (root + 1) };
}

/**
 * σ̂ = θ²/β and β̂ = ‖A‖²/σ of the dual function, with which every bound above holds for ADMM (Proposition 4).
 * A has full row rank; `norm` is its largest singular value and `theta` its smallest.
 */
export function dualModuli({ sigma, beta }: Moduli, { norm, theta }: { norm: number; theta: number }): Moduli {
  checkModuli({ sigma, beta });
  checkValues("theta", theta, POSITIVE);
  checkValues("norm", norm, { holds: (value) => value >= theta, wanted: `at least theta (${theta})` });
  return { sigma: theta ** 2 / beta, beta: norm ** 2 / sigma };
}

/** The fewest iterations k with rateᵏ ≤ tolerance; infinite for a rate of 1 or more. */
export function iterationsNeeded(rate: number, tolerance: number): number {
  checkValues("rate", rate, NONNEGATIVE);
  checkValues("tolerance", tolerance, POSITIVE);
  if (tolerance >= 1) return 0;
  if (rate >= 1) return Infinity;
  // The quotient of logarithms can round to either side of a whole number.
  const nearest = Math.round(Math.log(tolerance) / Math.log(rate));
  return rate ** nearest <= tolerance ? nearest : nearest + 1;
}
