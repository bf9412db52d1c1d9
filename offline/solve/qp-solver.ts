import { InputError } from "../../src/errors.js";
import { checkValues, POSITIVE } from "../../src/splitting/linear.js";
import { parseProblem, updatedProblem, type Problem, type Qp, type QpUpdate } from "./problem.js";
import type { Residuals } from "./residuals.js";
import type { Work } from "./rounds.js";
import { ScaledSolver, type Verdict } from "./scaled-solver.js";
import { entrywise, equilibrate, scaledMatrices, scaledVectors, type Scaling } from "./scaling.js";
import { largestOf } from "./sparse.js";

const DEFAULT_MAX_ITERATIONS = 200_000;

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

export interface QpSolution extends Work {
  status: QpStatus;
  x: number[] | null;
  y: number[] | null;
  /** `null` with a certificate, as are `residuals`. */
  objective: number | null;
  residuals: Residuals | null;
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

function inUserUnits(verdict: Verdict, { variables, rows }: Scaling): Omit<QpSolution, keyof Work> {
  const { status } = verdict;
  if ("point" in verdict) {
    const { x, y, objective, residuals } = verdict.point;
    return { status, x: listOf(entrywise(x, variables)), y: listOf(entrywise(y, rows)), objective, residuals };
  }
  const ray = entrywise(verdict.ray, status === "infeasible" ? rows : variables);
  const certificate = listOf(ray, largestOf(ray));
  const [x, y] = status === "infeasible" ? [null, certificate] : [certificate, null];
  return { status, x, y, objective: null, residuals: null };
}

/** A convex QP that is set up once. After `update`, `solve` starts from the last answer. */
export class QpSolver {
  private problem: Problem;
  private readonly scaling: Scaling;
  private readonly solver: ScaledSolver;

  constructor(qp: Qp, options: SolveOptions = {}) {
    checkOptions(options);
    const { tolerance, maxIterations = DEFAULT_MAX_ITERATIONS, metric, kernel } = options;
    this.problem = parseProblem(qp);
    this.scaling = equilibrate(this.problem);
    const scaled = { ...scaledMatrices(this.problem, this.scaling), ...scaledVectors(this.problem, this.scaling) };
    this.solver = new ScaledSolver(scaled, this.scaling, { tolerance, maxIterations, metric, kernel });
  }

  /** All or nothing. Set-up is repeated only if an equality stops being one, or a row gets its first limit. */
  update(change: QpUpdate): this {
    this.problem = updatedProblem(this.problem, change);
    this.solver.update(scaledVectors(this.problem, this.scaling));
    return this;
  }

  solve(): QpSolution {
    const work = { iterations: 0, polishSteps: 0, rounds: 0 };
    return { ...inUserUnits(this.solver.solve(work), this.scaling), ...work };
  }
}

/** Minimises ½xᵀPx + qᵀx subject to l ≤ Ax ≤ u, for a positive semidefinite P. */
export function solve(qp: Qp, options?: SolveOptions): QpSolution {
  return new QpSolver(qp, options).solve();
}
