import type { Metric } from "../../src/controller/compiled.js";
import { draftController } from "../draft.js";
import { parseModel } from "../model/parse.js";
import { Trials } from "./trials.js";

export interface SweepOptions {
  metrics: readonly Metric[];
  alphas: readonly number[];
  /** Multiples of γ*. */
  gammas: readonly number[];
  warmStart?: boolean;
  tolerance?: number;
  maxIterations?: number;
  onProgress?: (message: string) => void;
}

export interface SweepPoint {
  metric: Metric;
  alpha: number;
  gamma: number;
  /** Over the samples in which a limit binds. */
  meanIterations: number;
  unsolved: number;
}

/** The iterations that ADMM alone needs on a model's tuning samples, for every combination of the settings. */
export function sweepIterations(model: unknown, options: SweepOptions): SweepPoint[] {
  const { metrics, alphas, gammas, warmStart, tolerance, maxIterations, onProgress } = options;
  const trials = new Trials(draftController(parseModel(model)));
  return metrics.flatMap((metric) =>
    alphas.flatMap((alpha) => {
      onProgress?.(`sweeping the ${metric} metric at α = ${alpha}`);
      return gammas.map((gamma) => {
        const settings = { metric, gamma, alpha, roundLength: 1 };
        const score = trials.score(
          settings,
          { polish: false, warmStart, tolerance, maxIterations },
          (solver) => solver.iterations,
        );
        return { metric, alpha, gamma, meanIterations: score.mean, unsolved: score.unsolved };
      });
    }),
  );
}
