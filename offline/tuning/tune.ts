// The theory's γ* is a start: M is rank deficient and the dual is not strongly convex, so measured work decides.
import type { Metric } from "../../src/controller/compiled.js";
import type { Solver } from "../../src/solver/solver.js";
import { variablesOf } from "../../src/solver/tables.js";
import type { CondensedQp } from "../qp/condense.js";
import type { Settings, Trials } from "./trials.js";

/** "none" is left out, since what it does depends on the user's units. */
const METRICS: Metric[] = ["optimal", "jacobi"];
/** Likely winners first, so that the others can be abandoned early. */
const GAMMAS = [4, 16, 1, 64, 0.25];
const FINER_GAMMAS = [2, Math.SQRT2];
const ALPHAS = [0.9, 0.8, 0.95, 0.65, 0.5, 0.99];
const ROUND_LENGTHS = [5, 3, 2, 1, 8, 12, 20, 32];
/** ADMM may never reach a broken soft limit's multiplier, and such a sample must not decide the choice. */
const MOST_ITERATIONS = 500;
/** In the choice of a round's length, the worst sample counts this much beside the mean one. */
const WEIGHT_OF_WORST = 0.25;
/** What a call costs before it does any arithmetic, in multiply-adds. */
const CALL_COST = 150;

export type FixedSettings = Partial<Pick<Settings, "metric" | "gamma" | "alpha">>;

export interface Tuned {
  settings: Settings;
  iterations: { before: number; after: number };
}

/** A sample's work in multiply-adds, from the solver's counts. */
function workModel({ layout, F, rows }: CondensedQp): (solver: Solver) => number {
  const side = Math.min(rows.length, variablesOf(F));
  const product = layout.productCost + CALL_COST;
  const solve = layout.factor === "filter" ? product : (side * side) / 3 + CALL_COST;
  // Products for the polish stop at the last active row, which is seldom far in.
  const update = 2 * solve + (layout.form === "dense" ? 0 : product / 2);
  const iteration = 2 * product + 12 * rows.length;
  const step = update + product + 6 * rows.length + 2 * CALL_COST;
  return (solver) => solver.iterations * iteration + solver.polishSteps * step + solver.factorUpdates * update;
}

export function tune(
  trials: Trials,
  qp: CondensedQp,
  fixed: FixedSettings,
  onProgress: (message: string) => void,
): Tuned {
  const metrics = fixed.metric ? [fixed.metric] : METRICS;
  const alpha = fixed.alpha ?? ALPHAS[0];
  let best: Settings = { metric: metrics[0], gamma: fixed.gamma ?? 1, alpha, roundLength: ROUND_LENGTHS[0] };
  if (trials.sampleCount === 0) return { settings: best, iterations: { before: 0, after: 0 } };

  let least = Infinity;
  const iterationsOf = (settings: Settings, toBeat?: number): number =>
    trials.score(settings, { polish: false, maxIterations: MOST_ITERATIONS }, (solver) => solver.iterations, toBeat)
      .mean;
  const consider = (change: Partial<Settings>, costOf = iterationsOf): void => {
    const settings = { ...best, ...change };
    const cost = costOf(settings, least);
    if (cost < least) [best, least] = [settings, cost];
  };

  for (const metric of metrics) {
    onProgress(`trying step sizes in the ${metric} metric`);
    for (const gamma of fixed.gamma ? [fixed.gamma] : GAMMAS) consider({ metric, gamma });
  }
  onProgress("refining the step size and the relaxation");
  for (const factor of fixed.gamma ? [] : FINER_GAMMAS) {
    for (const gamma of [best.gamma * factor, best.gamma / factor]) consider({ gamma: Number(gamma.toPrecision(2)) });
  }
  for (const other of fixed.alpha ? [] : ALPHAS.slice(1)) consider({ alpha: other });
  const iterations = { before: iterationsOf({ ...best, metric: "none", gamma: 1, alpha: 0.5 }), after: least };

  onProgress("choosing how long ADMM runs before the polish");
  const work = workModel(qp);
  const workOf = (settings: Settings, toBeat?: number): number => {
    const { mean, worst } = trials.score(settings, {}, work, toBeat);
    return mean + WEIGHT_OF_WORST * worst;
  };
  least = Infinity;
  for (const roundLength of ROUND_LENGTHS) consider({ roundLength }, workOf);
  return { settings: best, iterations };
}
