import { InputError } from "../../src/errors.js";
import { checkValues, POSITIVE } from "../../src/splitting/linear.js";
import { parseProblem, updatedProblem, type Problem, type Qp, type QpUpdate } from "./problem.js";
import { Reduction } from "./reduction.js";
import { regularised, usualEpsilon } from "./regularise.js";
import type { Residuals } from "./residuals.js";
import { Rounds, type Ending } from "./rounds.js";
import { entrywise, equilibrate, scaledMatrices, scaledVectors, type Scaling } from "./scaling.js";
import { largestOf } from "./sparse.js";
import type { KernelOptions, Subproblem } from "./subproblem.js";

const DEFAULT_MAX_ITERATIONS = 200_000;
/** A solve that is slow goes on with a smaller ε, and one that rounding defeats with a larger. */
const EPSILON_CHANGE = { slow: 1 / 300, troubled: 100 };
const MOST_SUBPROBLEMS = 8;

export interface SolveOptions {
  /** The most that the absolute primal residual, dual residual and duality gap may be in a `solved` answer. */
  tolerance?: number;
  /** ADMM iterations, polish steps and rounds together, after which no further round starts. */
  maxIterations?: number;
  /** By default the metric is optimised only for as long as a single solve can repay. */
  metric?: "optimal" | "jacobi";
  kernel?: "simd" | "plain";
}

/**
 * - `solved`: x and y meet the optimality conditions, with Px + q + Aᵀy = 0.
 * - `infeasible`: y is a certificate, with Aᵀy = 0 and uᵀy₊ + lᵀy₋ < 0.
 * - `unbounded`: x is a certificate, a direction with Px = 0 and qᵀx < 0 that no limit stops.
 * - `iteration-limit`, `inaccurate`: the solver ran out, or rounding kept it from the tolerance; x and y are its best.
 */
export type QpStatus = "solved" | "infeasible" | "unbounded" | "iteration-limit" | "inaccurate";

export interface QpSolution {
  status: QpStatus;
  x: number[] | null;
  y: number[] | null;
  /** `null` with a certificate, as are `residuals`. */
  objective: number | null;
  residuals: Residuals | null;
  /** ADMM iterations; 0 when the warm start was already the answer. */
  iterations: number;
  polishSteps: number;
  /** Proximal and refinement rounds. */
  rounds: number;
}

function checkOptions({ tolerance = 1, maxIterations = 1, metric = "optimal", kernel = "plain" }: SolveOptions): void {
  checkValues("tolerance", tolerance, POSITIVE);
  checkValues("maxIterations", maxIterations, {
    holds: (n) => Number.isInteger(n) && n > 0,
    wanted: "a whole number above 0",
  });
  if (!["optimal", "jacobi"].includes(metric))
    throw new InputError(`metric must be "optimal" or "jacobi", not ${metric}`);
  if (!["simd", "plain"].includes(kernel)) throw new InputError(`kernel must be "simd" or "plain", not ${kernel}`);
}

/** Adding zero turns −0 into 0. */
const listOf = (vector: Float64Array, divisor = 1): number[] => Array.from(vector, (value) => value / divisor + 0);

/** A convex QP that is set up once. After `update`, `solve` starts from the last answer. */
export class QpSolver {
  private given: Problem;
  private problem: Problem;
  private readonly scaling: Scaling;
  private readonly options: SolveOptions & KernelOptions;
  private reduction: Reduction;
  private subproblem: Subproblem;
  private start: Float64Array;

  constructor(qp: Qp, options: SolveOptions = {}) {
    checkOptions(options);
    const { tolerance, maxIterations = DEFAULT_MAX_ITERATIONS, metric, kernel } = options;
    this.options = { tolerance, maxIterations, metric, kernel };
    this.given = parseProblem(qp);
    this.scaling = equilibrate(this.given);
    this.problem = { ...scaledMatrices(this.given, this.scaling), ...scaledVectors(this.given, this.scaling) };
    this.reduction = new Reduction(this.problem);
    this.subproblem = this.subproblemWith();
    this.start = new Float64Array(this.given.q.length);
  }

  /** All or nothing. Set-up is repeated only if an equality stops being one, or a row gets its first limit. */
  update(change: QpUpdate): this {
    this.given = updatedProblem(this.given, change);
    this.problem = { ...this.problem, ...scaledVectors(this.given, this.scaling) };
    if (this.reduction.suits(this.problem)) return this;
    this.reduction = new Reduction(this.problem);
    this.subproblem = this.subproblemWith();
    return this;
  }

  solve(): QpSolution {
    const rounds = new Rounds(this.problem, this.reduction, this.scaling, this.options, this.start);
    const ending = this.finish(rounds);
    const { x, y, objective, residuals, shortfall } = rounds.best;
    const solved = shortfall <= 1 && !("ray" in ending);
    this.start = solved ? x : new Float64Array(x.length);
    if (!solved) this.subproblem.forget();
    if ("ray" in ending)
      return { ...this.certificate(ending.kind, ending.ray), objective: null, residuals: null, ...rounds.work };
    const status = solved ? "solved" : ending.kind === "iteration-limit" ? ending.kind : "inaccurate";
    const { variables, rows } = this.scaling;
    return {
      status,
      x: listOf(entrywise(x, variables)),
      y: listOf(entrywise(y, rows)),
      objective,
      residuals,
      ...rounds.work,
    };
  }

  private finish(rounds: Rounds): Ending {
    for (let count = 1; ; count++) {
      const ending = rounds.run(this.subproblem);
      if (count === MOST_SUBPROBLEMS || (ending.kind !== "slow" && ending.kind !== "troubled")) return ending;
      const changed = this.subproblem.epsilon * EPSILON_CHANGE[ending.kind];
      this.subproblem = this.subproblemWith(changed || usualEpsilon(this.problem, this.reduction));
    }
  }

  private subproblemWith(epsilon?: number): Subproblem {
    return regularised(this.problem, this.reduction, this.options, epsilon);
  }

  /** In the user's units, with a largest entry of 1. */
  private certificate(status: "infeasible" | "unbounded", ray: Float64Array): Pick<QpSolution, "status" | "x" | "y"> {
    const unscaled = entrywise(ray, status === "infeasible" ? this.scaling.rows : this.scaling.variables);
    const certificate = listOf(unscaled, largestOf(unscaled));
    return status === "infeasible" ? { status, x: null, y: certificate } : { status, x: certificate, y: null };
  }
}

/** Minimises ½xᵀPx + qᵀx subject to l ≤ Ax ≤ u, for a positive semidefinite P. */
export function solve(qp: Qp, options?: SolveOptions): QpSolution {
  return new QpSolver(qp, options).solve();
}
