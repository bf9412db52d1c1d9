// The paper's first figure: the best rate bounds in the literature, against the condition number κ = β̂ / σ̂.
import { optimalParameters } from "../../src/splitting/index.js";
import { worstDualRate } from "./tight-examples.js";

export interface RateComparison {
  condition: number;
  lionsMercier: number;
  davisYin: number;
  dengYin: number;
  /** The paper's own. */
  bound: number;
  /** ADMM on the paper's worst problem. */
  measured: number;
}

/** The earlier bounds are as section 5 quotes them. */
export function compareRates(condition: number): RateComparison {
  const moduli = { sigma: 1, beta: condition };
  const { gamma, alpha } = optimalParameters({ sigma: 1 / condition, beta: 1 });
  return {
    condition,
    lionsMercier: Math.sqrt(1 - 1 / (2 * condition)),
    davisYin: Math.sqrt(1 - 1 / condition),
    dengYin: Math.sqrt(1 / (1 + 1 / Math.sqrt(condition))),
    bound: optimalParameters(moduli).rate,
    measured: worstDualRate(moduli, { theta: 1, norm: 1 }, gamma, alpha),
  };
}
