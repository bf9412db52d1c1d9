import { InputError } from "../errors.js";
import { checkValues, commonSize, POSITIVE, tabulate, type Vector } from "./linear.js";

export interface SplittingOptions {
  /** The step size. Default 1. */
  gamma?: number;
  /** The relaxation. Default ½, the classical method; 1 is Peaceman-Rachford. */
  alpha?: number;
  /** The diagonal of K, for the inner product xᵀKy. Default all ones. */
  metric?: Vector;
  /** z⁰. Default zero. */
  start?: Vector;
}

export interface Parameters {
  gamma: number;
  alpha: number;
  metric: Float64Array;
  start: Float64Array;
}

/** Fills in the defaults. `sizes` names whatever else must have the size of z. */
export function parametersOf(options: SplittingOptions, sizes: Record<string, number | undefined>): Parameters {
  const { gamma = 1, alpha = 0.5, metric, start } = options;
  const size = commonSize({ ...sizes, metric: metric?.length, start: start?.length });
  if (size === undefined) throw new InputError("nothing tells how many variables there are: give a start");
  checkValues("gamma", gamma, POSITIVE);
  checkValues("alpha", alpha);
  checkValues("metric", metric ?? 1, POSITIVE);
  checkValues("start", start ?? 0);
  return {
    gamma,
    alpha,
    metric: tabulate(size, (i) => metric?.[i] ?? 1),
    start: tabulate(size, (i) => start?.[i] ?? 0),
  };
}
