// Chooses the ε of the proximal term ½ε|d|², which makes a semidefinite problem strictly convex. It changes how many
// rounds a solve takes and how well each is conditioned, never the answer.
import type { Matrix } from "ml-matrix";
import { rowNorms } from "../algebra/matrices.js";
import { whitened } from "./dense.js";
import type { Problem } from "./problem.js";
import type { Reduction } from "./reduction.js";
import { median } from "./scaling.js";
import { largestOf } from "./sparse.js";
import { Subproblem, type KernelOptions } from "./subproblem.js";

/** ε as a share of the largest curvature, and of the curvature that would balance q at a typical x. */
const OF_CURVATURE = 1e-10;
const OF_SLOPE = 1e-8;
/** P needs no ε where its least curvature is at least this share of the ε that it would get. */
const CURVED_ENOUGH = 0.1;

/** A limit under both of these, the first as a share of the largest, is a zero that the data's own rounding has blurred. */
const NOISE = { share: 1e-11, most: 1e-9 };

/** A guess at the size of x: the typical limit, on rows whose entries are about 1. */
export function typicalSize({ A, l, u }: Problem): number {
  const limits = A.entries.flatMap(({ places }, i) => (places.length > 0 ? [l[i], u[i]] : []));
  const sizes = limits.map(Math.abs).filter((limit) => limit < Infinity);
  const noise = Math.min(NOISE.most, NOISE.share * sizes.reduce((a, b) => Math.max(a, b), 0));
  return median(sizes.filter((limit) => limit > noise)) ?? 1;
}

export function largestCurvature({ P }: Problem): number {
  return P.entries.reduce((most, { values }) => Math.max(most, largestOf(values)), 0);
}

export function usualEpsilon(problem: Problem, { hessian }: Reduction): number {
  const curvature = hessian
    .diag()
    .reduce((most, value) => Math.max(most, value), OF_CURVATURE * largestCurvature(problem));
  return Math.max(OF_CURVATURE * curvature, (OF_SLOPE * largestOf(problem.q)) / typicalSize(problem)) || 1;
}

/** With the given ε, raised if P's rounding needs more. Without one, with none if P allows and otherwise the usual. */
export function regularised(
  problem: Problem,
  reduction: Reduction,
  options: KernelOptions,
  epsilon?: number,
): Subproblem {
  const usual = usualEpsilon(problem, reduction);
  // The longest row of V is about 1 / √λmin.
  const curvedEnough = (V: Matrix): boolean => rowNorms(V).every((norm) => norm ** 2 * CURVED_ENOUGH * usual <= 1);
  for (let tried = epsilon ?? 0; ; tried = 10 * tried || usual) {
    const V = whitened(reduction.Z, reduction.hessian, tried);
    if (V && (tried > 0 || curvedEnough(V))) return new Subproblem(problem.A, reduction, V, tried, options);
  }
}
