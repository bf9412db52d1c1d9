// Giselsson and Boyd, "Linear Convergence and Metric Selection for Douglas-Rachford Splitting and ADMM", as written.
export { InputError } from "../errors.js";
export { admm, type AdmmIterate, type AdmmProblem } from "./admm.js";
export { converge, type Converged, type StoppingRule } from "./converge.js";
export type { ConvexFunction } from "./convex-function.js";
export { douglasRachford, type DouglasRachfordIterate } from "./douglas-rachford.js";
export { quadratic, quadraticOnAffineSet } from "./operators/quadratic.js";
export { box, softLimit, squaredLimit, weightedL1 } from "./operators/soft-limit.js";
export { point, zero } from "./operators/trivial.js";
export type { SplittingOptions } from "./parameters.js";
export {
  alphaLimit,
  contraction,
  dualModuli,
  iterationsNeeded,
  optimalParameters,
  rateBound,
  solutionErrorBound,
  type Moduli,
} from "./theory.js";
