// The theory's γ* is a start: M is rank deficient and the dual is not strongly convex, so measured work decides.
import type { Metric } from "../../src/controller/compiled.js";
import type { Solver } from "../../src/solver/solver.js";
import type { CondensedQp } from "../qp/condense.js";
import { setUpCost, unitCosts } from "./costs.js";
import type { Settings, Trials } from "./trials.js";

/** "none" is left out, since what it does depends on the user's units. */
const METRICS: Metric[] = ["optimal", "jacobi"];
/** Likely winners first, so that the others can be abandoned early. */
const GAMMAS = [4, 16, 1, 64, 0.25];
const FINER_GAMMAS = [2, Math.SQRT2];
const ALPHAS = [0.9, 0.8, 0.95, 0.65, 0.5, 0.99];
const ROUND_LENGTHS = [5, 3, 2, 1, 8, 12, 20, 32];
/** A trial's samples share this many multiply-adds, which caps the iterations of each within the range below, and may take the second. */
const WORK_OF_A_TRIAL = 1e8;
const MOST_WORK_OF_A_TRIAL = 4e8;
const ITERATION_CAP = { least: 400, most: 3000 };
/** A sample that reaches the cap would have gone on, so it counts as this many caps. */
const UNSOLVED_COST = 3;
/** If this many in a row reach it, more of them would tell nothing. */
const HOPELESS = 16;
/** In the choice of a round's length, the worst sample counts this much beside the mean one. */
const WEIGHT_OF_WORST = 0.25;

/** Where an iteration costs more than the first, a walk takes the grid's place. Tables dearer than the second get one metric. */
const MOST_THOROUGH_ITERATION = 2e4;
const MOST_CHEAP_SET_UP = 1.5e7;
/** The walk's steps, and what they may cost together. It takes at least two. */
const STRIDE = 4;
const WORK_OF_A_WALK = 1.5e8;
const MOST_STRIDES = 6;
const FEW_ROUND_LENGTHS = [5, 1, 20];

export type FixedSettings = Partial<Pick<Settings, "metric" | "gamma" | "alpha">>;

export interface Tuned {
  settings: Settings;
  /** Where tables are dear, `before` is not measured, and is 0. */
  iterations: { before: number; after: number };
}

/** Keeps the cheapest settings seen. A trial is told the cost to beat, so that it can stop early. */
class Search {
  private least = Infinity;

  constructor(
    public best: Settings,
    private readonly costOf: (settings: Settings, toBeat: number) => number,
  ) {}

  /** Whether the change is an improvement. */
  consider(change: Partial<Settings>): boolean {
    const settings = { ...this.best, ...change };
    const cost = this.costOf(settings, this.least);
    if (!(cost < this.least)) return false;
    [this.best, this.least] = [settings, cost];
    return true;
  }
}

function refine(search: Search, factors: number[], alphas: number[]): void {
  for (const factor of factors) {
    const { gamma } = search.best;
    for (const near of [gamma * factor, gamma / factor]) search.consider({ gamma: Number(near.toPrecision(2)) });
  }
  for (const alpha of alphas) search.consider({ alpha });
}

/** Walks up from the likeliest step size for as long as that gains, or else down. */
function walk(search: Search, metric: Metric, affordable: number): void {
  const [start] = GAMMAS;
  let left = Math.min(Math.max(affordable, 2), MOST_STRIDES);
  search.consider({ metric, gamma: start });
  for (const factor of [STRIDE, 1 / STRIDE]) {
    let gamma = start * factor;
    while (left-- > 0 && search.consider({ metric, gamma })) gamma *= factor;
    if (gamma !== start * factor) return;
  }
}

/** How many samples the step sizes are tried on: all, unless a likely one shows that ADMM alone is slow on them. */
function samplesWorthTrying(trials: Trials, likely: Settings, maxIterations: number, iterationCost: number): number {
  if (trials.sampleCount <= HOPELESS) return trials.sampleCount;
  let [count, unsolved, work] = [0, 0, 0];
  for (const { solver, isSolved } of trials.solves(likely, { polish: false, maxIterations })) {
    count++;
    work += solver.iterations * iterationCost;
    if (!isSolved) unsolved++;
    if (work > MOST_WORK_OF_A_TRIAL || (work > WORK_OF_A_TRIAL && count >= HOPELESS && unsolved === count)) break;
  }
  return count;
}

function chooseRoundLength(trials: Trials, qp: CondensedQp, settings: Settings, lengths: number[]): Settings {
  const { iteration, step, update } = unitCosts(qp);
  const work = (solver: Solver): number =>
    solver.iterations * iteration + solver.polishSteps * step + solver.factorUpdates * update;
  const search = new Search(settings, (candidate, toBeat) => {
    const { mean, worst } = trials.score(candidate, {}, work, toBeat);
    return mean + WEIGHT_OF_WORST * worst;
  });
  for (const roundLength of lengths) search.consider({ roundLength });
  return search.best;
}

export function tune(
  trials: Trials,
  qp: CondensedQp,
  fixed: FixedSettings,
  onProgress: (message: string) => void,
): Tuned {
  const setUp = setUpCost(qp);
  const isCheap = setUp <= MOST_CHEAP_SET_UP;
  const isThorough = isCheap && unitCosts(qp).iteration <= MOST_THOROUGH_ITERATION;
  const metrics = fixed.metric ? [fixed.metric] : isCheap ? METRICS : METRICS.slice(-1);
  const first = {
    metric: metrics[0],
    gamma: fixed.gamma ?? 1,
    alpha: fixed.alpha ?? ALPHAS[0],
    roundLength: ROUND_LENGTHS[0],
  };
  if (trials.sampleCount === 0) return { settings: first, iterations: { before: 0, after: 0 } };

  const affordable = Math.floor(WORK_OF_A_TRIAL / (unitCosts(qp).iteration * trials.sampleCount));
  const cap = Math.min(Math.max(affordable, ITERATION_CAP.least), ITERATION_CAP.most);
  const samples = samplesWorthTrying(
    trials,
    { ...first, gamma: fixed.gamma ?? GAMMAS[0] },
    cap,
    unitCosts(qp).iteration,
  );
  const meanIterations = (settings: Settings, ifUnsolved: number, toBeat = Infinity): number => {
    // One sample that takes more than all of them may has lost the trial.
    const maxIterations = Math.min(cap, Math.ceil(toBeat * samples) + 1);
    const count = ({ iterations }: Solver): number => (iterations < cap ? iterations : ifUnsolved);
    return trials.score(settings, { polish: false, maxIterations }, count, toBeat, samples).mean;
  };
  const search = new Search(first, (settings, toBeat) => meanIterations(settings, UNSOLVED_COST * cap, toBeat));
  for (const metric of metrics) {
    onProgress(`trying step sizes in the ${metric} metric`);
    if (!isThorough && !fixed.gamma) walk(search, metric, Math.floor(WORK_OF_A_WALK / setUp));
    else for (const gamma of fixed.gamma ? [fixed.gamma] : GAMMAS) search.consider({ metric, gamma });
  }
  onProgress("refining the step size and the relaxation");
  const factors = fixed.gamma || !isCheap ? [] : isThorough ? FINER_GAMMAS : FINER_GAMMAS.slice(0, 1);
  refine(search, factors, fixed.alpha ? [] : isThorough ? ALPHAS.slice(1) : ALPHAS.slice(1, 2));

  onProgress("choosing how long ADMM runs before the polish");
  const settings = chooseRoundLength(trials, qp, search.best, isCheap ? ROUND_LENGTHS : FEW_ROUND_LENGTHS);
  const before = isCheap ? meanIterations({ ...settings, metric: "none", gamma: 1, alpha: 0.5 }, cap) : 0;
  return { settings, iterations: { before, after: meanIterations(settings, cap) } };
}
