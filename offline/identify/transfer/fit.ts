// One structure for one output, fitted, with what is needed to compare it with another and to trust its numbers.
import { Matrix } from "ml-matrix";
import { product } from "../../algebra/matrices.js";
import { countReadings, type DataRecord } from "../data/record.js";
import { minimise, solveDamped } from "../numerics/least-squares.js";
import { fitNoise, onInnovations } from "../numerics/noise.js";
import { addScaled, energyOf } from "../numerics/signals.js";
import { boundsOf, filterOf, simulate, type Limits, type Path } from "./path.js";
import { PathsProblem, type Structure } from "./problem.js";

/** What is to be fitted. */
export interface Task {
  record: DataRecord;
  output: number;
  /** For each drive. */
  limits: Limits[];
}

/** A step that gains less than this many times the noise's variance ends a fit. */
const PRECISION = { rough: 0.5, fine: 1e-3 };
const MOST_STEPS = { rough: 25, fine: 100 };
/** A fit takes away some of the very noise that misleads it. The allowance for that is at most this factor. */
const MOST_ALLOWANCE = 4;

export class PathsFit implements Structure {
  readonly paths: (Path | null)[];
  readonly atRest: boolean;
  /** Over the fitted rows, and over all rows. */
  readonly cost: number;
  readonly squares: number;
  readonly residuals: Float64Array[];
  /** For each stretch: the output's level, then the weights of each path's two starts. */
  readonly starts: number[][];
  private trust?: { covariance: Matrix; chanceGain: number };

  constructor(
    readonly task: Task,
    structure: Structure,
    effort: keyof typeof PRECISION = "rough",
  ) {
    const problem = this.problemOf(structure);
    const share = PRECISION[effort] / countReadings(task.record, task.output);
    const parameters = minimise(problem, parametersOf(structure), share, MOST_STEPS[effort]);
    this.cost = problem.cost(parameters);
    [this.paths, this.atRest] = [problem.paths, structure.atRest];
    this.residuals = problem.trials.map(({ residual }) => residual.slice());
    this.starts = problem.trials.map(({ weights }) => weights);
    this.squares = this.cost < Infinity ? energyOf(this.residuals) : Infinity;
  }

  /** How many numbers were fitted. A path's two starts are so alike that they count as one. */
  get size(): number {
    const starts = this.atRest ? 0 : this.paths.filter(Boolean).length;
    return parametersOf(this).length + starts * this.starts.length;
  }

  /** Of the parameters of all the paths, in order. */
  get covariance(): Matrix {
    return (this.trust ??= this.assess()).covariance;
  }

  /** What one needless parameter takes off the cost, as a rule. With white noise, it is the noise's variance. */
  get chanceGain(): number {
    return (this.trust ??= this.assess()).chanceGain;
  }

  /** What the other drives leave of the output. */
  leftFor(drive: number): Float64Array[] {
    const path = this.paths[drive];
    return this.task.record.stretches.map(({ drives, length }, s) => {
      const left = new Float64Array(length);
      if (path) simulate(filterOf(path), drives[drive], 0, left);
      addScaled(left, 1, this.residuals[s]);
      return left;
    });
  }

  private problemOf(structure: Structure): PathsProblem {
    const { record, output, limits } = this.task;
    const bounds = structure.paths.flatMap((path, j) => (path ? [boundsOf(path.shape, limits[j])] : []));
    const [lower, upper] = [0, 1].map((side) => bounds.flatMap((both) => both[side]));
    return new PathsProblem(record, output, structure, lower, upper);
  }

  /** The sandwich (JᵀJ)⁻¹ JᵀΣJ (JᵀJ)⁻¹, with Σ from an autoregression of the residuals. */
  private assess(): { covariance: Matrix; chanceGain: number } {
    const { record, output } = this.task;
    const count = countReadings(record, output);
    const noise = fitNoise(
      this.residuals.map((residual, s) => residual.subarray(0, record.stretches[s].fitted)),
      count,
    );
    const problem = this.problemOf(this);
    const size = problem.lower.length;
    if (size === 0) return { covariance: new Matrix(0, 0), chanceGain: noise.variance };
    problem.cost(parametersOf(this));
    const { bread, filling } = problem.sandwich((signal) => onInnovations(noise, signal));
    const isFree = problem.lower.map((low, i) => (low < problem.upper[i] ? 1 : 0));
    const inverse = solveDamped(bread.mulRowVector(isFree).mulColumnVector(isFree), Matrix.eye(size));
    const half = product(inverse, filling);
    const taken = Math.max(0, half.trace());
    const allowance = Math.min(MOST_ALLOWANCE, 1 + (2 * taken) / this.cost || 1);
    return {
      covariance: product(half, inverse).mul(allowance),
      chanceGain: Math.max(noise.variance, taken / size),
    };
  }
}

function parametersOf({ paths }: Structure): number[] {
  return paths.flatMap((path) => path?.parameters ?? []);
}
