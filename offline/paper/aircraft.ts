// The paper's third figure: ADMM alone on a controller's problem, which has no linear rate (section 7.2).
import { logGrid } from "./grid.js";

/** The paper gives no stopping rule. The cap is high enough that it hides nothing at γ*. */
export const AIRCRAFT_SWEEP = {
  metrics: ["optimal", "none"],
  alphas: [0.5, 0.99],
  gammas: logGrid(-1, 2, 3),
  tolerance: 5e-3,
  maxIterations: 10_000,
} as const;
