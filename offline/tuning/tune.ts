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
/** A trial's samples share this many multiply-adds, which caps the iterations of each within the range below. */
const WORK_OF_A_TRIAL = 3e8;
const ITERATION_CAP = { least: 400, most: 3000 };
/** A sample that reaches the cap would have gone on, so it counts as this many caps. */
const UNSOLVED_COST = 3;
/** In the choice of a round's length, the worst sample counts this much beside the mean one. */
const WEIGHT_OF_WORST = 0.25;
/** Past this, each step size takes seconds to set up, so only a few are tried, in one metric. */
const MOST_RICCATI_COST = 1e8;
/** What a call costs before it does any arithmetic, in multiply-adds. */
const CALL_COST = 150;

export type FixedSettings = Partial<Pick<Settings, "metric" | "gamma" | "alpha">>;

export interface Tuned {
  settings: Settings;
  iterations: { before: number; after: number };
}

/** What an ADMM iteration, a polish step and a factor update each cost, in multiply-adds. */
function unitCosts({ layout, F, rows }: CondensedQp): Record<"iteration" | "step" | "update", number> {
  const side = Math.min(rows.length, variablesOf(F));
  const product = layout.productCost + CALL_COST;
  const solve = layout.factor === "filter" ? product : (side * side) / 3 + CALL_COST;
  // Products for the polish stop at the last active row, which is seldom far in.
  const update = 2 * solve + (layout.form === "dense" ? 0 : product / 2);
  return {
    iteration: 2 * product + 6 * rows.length,
    step: update + 2 * product + 6 * rows.length + 8 * CALL_COST,
    update,
  };
}

/** What it costs to set up one more step size, in multiply-adds. */
function riccatiCost({ F }: CondensedQp): number {
  return F.stages.reduce((cost, { rows, columns }) => cost + (rows + 2 * columns) * columns ** 2, 0);
}

/** Keeps the cheapest settings seen. A trial is told the cost to beat, so that it can stop early. */
class Search {
  private least = Infinity;

  constructor(
    public best: Settings,
    private readonly costOf: (settings: Settings, toBeat: number) => number,
  ) {}

  consider(change: Partial<Settings>): void {
    const settings = { ...this.best, ...change };
    const cost = this.costOf(settings, this.least);
    if (cost < this.least) [this.best, this.least] = [settings, cost];
  }
}

function chooseRoundLength(trials: Trials, qp: CondensedQp, settings: Settings): Settings {
  const { iteration, step, update } = unitCosts(qp);
  const work = (solver: Solver): number =>
    solver.iterations * iteration + solver.polishSteps * step + solver.factorUpdates * update;
  const search = new Search(settings, (candidate, toBeat) => {
    const { mean, worst } = trials.score(candidate, {}, work, toBeat);
    return mean + WEIGHT_OF_WORST * worst;
  });
  for (const roundLength of ROUND_LENGTHS) search.consider({ roundLength });
  return search.best;
}

export function tune(
  trials: Trials,
  qp: CondensedQp,
  fixed: FixedSettings,
  onProgress: (message: string) => void,
): Tuned {
  const thorough = riccatiCost(qp) <= MOST_RICCATI_COST;
  const metrics = fixed.metric ? [fixed.metric] : thorough ? METRICS : METRICS.slice(-1);
  const gammas = fixed.gamma ? [fixed.gamma] : thorough ? GAMMAS : GAMMAS.slice(0, 3);
  const first = {
    metric: metrics[0],
    gamma: fixed.gamma ?? 1,
    alpha: fixed.alpha ?? ALPHAS[0],
    roundLength: ROUND_LENGTHS[0],
  };
  if (trials.sampleCount === 0) return { settings: first, iterations: { before: 0, after: 0 } };

  const affordable = Math.floor(WORK_OF_A_TRIAL / (unitCosts(qp).iteration * trials.sampleCount));
  const maxIterations = Math.min(Math.max(affordable, ITERATION_CAP.least), ITERATION_CAP.most);
  const meanIterations = (settings: Settings, ifUnsolved: number, toBeat?: number): number => {
    const count = ({ iterations }: Solver): number => (iterations < maxIterations ? iterations : ifUnsolved);
    return trials.score(settings, { polish: false, maxIterations }, count, toBeat).mean;
  };
  const search = new Search(first, (settings, toBeat) =>
    meanIterations(settings, UNSOLVED_COST * maxIterations, toBeat),
  );
  for (const metric of metrics) {
    onProgress(`trying step sizes in the ${metric} metric`);
    for (const gamma of gammas) search.consider({ metric, gamma });
  }
  onProgress("refining the step size and the relaxation");
  for (const factor of fixed.gamma || !thorough ? [] : FINER_GAMMAS) {
    const { gamma } = search.best;
    for (const near of [gamma * factor, gamma / factor]) search.consider({ gamma: Number(near.toPrecision(2)) });
  }
  for (const alpha of fixed.alpha ? [] : ALPHAS.slice(1)) search.consider({ alpha });

  onProgress("choosing how long ADMM runs before the polish");
  const settings = chooseRoundLength(trials, qp, search.best);
  const before = meanIterations({ ...settings, metric: "none", gamma: 1, alpha: 0.5 }, maxIterations);
  return { settings, iterations: { before, after: meanIterations(settings, maxIterations) } };
}
