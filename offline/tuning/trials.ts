import { channelsOf } from "../../src/controller/channels.js";
import type { CompiledContent, Metric } from "../../src/controller/compiled.js";
import { SOLVED } from "../../src/solver/kernel/codes.js";
import { Solver, type SolverOptions } from "../../src/solver/solver.js";
import type { QpTables } from "../../src/solver/tables.js";
import type { Draft } from "../draft.js";
import { tuningSamples, type Run } from "./samples.js";

/** The samples are chosen so that one ADMM iteration on all of them costs about this many multiply-adds. */
const WORK_OF_ALL_SAMPLES = 3e6;
const FEWEST_SAMPLES = 4;
const MOST_SAMPLES = 200;

export interface Settings {
  metric: Metric;
  /** A multiple of γ*. */
  gamma: number;
  alpha: number;
  roundLength: number;
}

export interface Score {
  mean: number;
  worst: number;
  unsolved: number;
}

/** Tries settings on a model's samples. It counts work and reads no clock, so its verdicts are reproducible. */
export class Trials {
  readonly sampleCount: number;
  private readonly runs: Run[];
  private readonly content: CompiledContent;
  private readonly tablesByStep = new Map<string, QpTables>();

  constructor(private readonly draft: Draft) {
    this.content = draft.provisional;
    const affordable = Math.floor(WORK_OF_ALL_SAMPLES / (2 * draft.qp.layout.productCost));
    this.runs = tuningSamples(this.content, Math.min(Math.max(affordable, FEWEST_SAMPLES), MOST_SAMPLES));
    this.sampleCount = this.runs.flat().length;
  }

  tables({ metric, gamma, alpha, roundLength }: Settings): QpTables {
    const key = `${metric} ${gamma}`;
    let tables = this.tablesByStep.get(key);
    if (!tables) {
      const { K, gammaStar } = this.draft.metrics.get(metric);
      tables = this.draft.qp.tables({ W: K.map((weight) => gamma * gammaStar * weight), alpha, roundLength });
      this.tablesByStep.set(key, tables);
    }
    return { ...tables, alpha, roundLength };
  }

  /** Over the first `count` samples. Gives up, with an infinite mean, once the mean cannot be below `toBeat`. */
  score(
    settings: Settings,
    options: SolverOptions,
    costOf: (solver: Solver) => number,
    toBeat = Infinity,
    count = this.sampleCount,
  ): Score {
    const score = { mean: 0, worst: 0, unsolved: 0 };
    let left = count;
    for (const { solver, isSolved } of this.solves(settings, options)) {
      if (!isSolved) score.unsolved++;
      score.mean += costOf(solver) / count;
      score.worst = Math.max(score.worst, costOf(solver));
      if (score.mean > toBeat) return { ...score, mean: Infinity };
      if (--left === 0) break;
    }
    return score;
  }

  /** Solves each sample in turn. */
  *solves(settings: Settings, options: SolverOptions): Generator<{ solver: Solver; isSolved: boolean }> {
    const solver = new Solver(this.tables(settings), options);
    let limits: Float64Array | undefined;
    for (const run of this.runs) {
      solver.reset();
      for (const sample of run) {
        const ownLimits = sample.subarray(solver.theta.length);
        if (ownLimits.some((limit, i) => limit !== limits?.[i])) this.writeLimits(solver, ownLimits);
        limits = ownLimits;
        solver.theta.set(sample.subarray(0, solver.theta.length));
        yield { solver, isSolved: solver.solve() === SOLVED };
      }
    }
  }

  private writeLimits(solver: Solver, limits: Float64Array): void {
    const channels = channelsOf(this.content.model);
    this.content.rowChannel.forEach((channel, row) => {
      const { slope, stiffness } = channels[channel];
      solver.setLimit(row, limits[channel], limits[channels.length + channel], slope, stiffness);
    });
  }
}
