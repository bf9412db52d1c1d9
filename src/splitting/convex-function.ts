import type { Rows, VectorMap } from "./linear.js";

/**
 * A proper closed convex function, known by its proximal operator. Both methods return a map, so that whatever
 * depends on the steps alone, such as a factorisation, is done once for a whole run.
 */
export interface ConvexFunction {
  /** The number of variables, unless the function takes any number. */
  readonly size?: number;
  /** v ↦ argmin f(x) + Σ (x_i − v_i)² / (2 steps_i). That is the paper's prox of γf in the metric K = γ / steps. */
  prox(steps: Float64Array): VectorMap;
  /** v ↦ argmin f(x) + ½ Σ weights_i (Ax − v)_i². ADMM needs it only where the columns of A are not orthogonal. */
  proxThrough?(A: Rows, weights: Float64Array): VectorMap;
}
