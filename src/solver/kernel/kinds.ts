// Which class serves each kind of table. The host names the kinds in `../kinds.ts`, and the C in `c/solver/kinds.h`.
import type { CostMinimiser } from "./admm.js";
import { CholeskyMinimiser, FilterMinimiser } from "./alone/minimisers.js";
import type { Budget } from "./budget.js";
import { DenseMap } from "./dense-map.js";
import { DenseOptimum } from "./dense-optimum.js";
import type { Entries } from "./entries.js";
import type { Factor } from "./factor.js";
import { FilterFactor } from "./filter-factor.js";
import type { CausalMap } from "./maps.js";
import type { Optimum } from "./optimum.js";
import type { Problem } from "./problem.js";
import { StagedMap, StagedOptimum } from "./staged/kinds.js";
import { SweepMap } from "./sweep-map.js";
import { TriangularFactor } from "./triangular-factor.js";

export function readOptimum(entries: Entries): Optimum {
  if (entries.is("kind", "staged")) return new StagedOptimum(entries);
  return new DenseOptimum(entries);
}

export function readMap(entries: Entries): CausalMap {
  if (entries.is("kind", "sweep")) return new SweepMap(entries);
  if (entries.is("kind", "staged")) return new StagedMap(entries);
  return new DenseMap(entries);
}

export function readMinimiser(entries: Entries, problem: Problem, budget: Budget): CostMinimiser {
  if (entries.is("factor", "filter")) return new FilterMinimiser(problem);
  return new CholeskyMinimiser(problem, budget);
}

export function readFactor(entries: Entries, problem: Problem): Factor {
  if (entries.is("factor", "filter")) return new FilterFactor(problem, problem.F as SweepMap, problem.compliance);
  return new TriangularFactor(problem, problem.F instanceof DenseMap);
}
