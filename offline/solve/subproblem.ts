// One strictly convex problem in the controller's solver:
//
//     minimise ½dᵀ(P + εI)d + gᵀd  over the steps d that keep the equalities,  subject to  lower ≤ Ad ≤ upper.
//
// With ZᵀPZ + εI = LLᵀ and V = ZL⁻ᵀ, the paper's P11 is VVᵀ. Putting d = V(w − θ) with θ = Vᵀg gives the solver's
// form: minimise ½|w|², with limits on F(w − θ) for F = AV.
import type { Matrix } from "ml-matrix";
import { INFEASIBLE } from "../../src/solver/kernel/codes.js";
import type { KernelName } from "../../src/solver/kernels.js";
import { Solver } from "../../src/solver/solver.js";
import type { QpTables } from "../../src/solver/tables.js";
import { dot, tabulate } from "../../src/splitting/linear.js";
import { affordableEvaluations, jacobiMetric, optimalMetric } from "../metric/optimise.js";
import { spectrum } from "../metric/spectrum.js";
import { denseMap } from "../qp/maps.js";
import { fromLists, indices, reciprocals, rowNorms, scaled, toTable } from "../algebra/matrices.js";
import { estimateSpectrum } from "../tuning/lanczos.js";
import { gramOf, productsOf, rowsOf, whitened } from "./dense.js";
import type { Reduction } from "./reduction.js";
import { addScaled, type SparseMatrix } from "./sparse.js";

/** There is no scenario to tune on, so these are what suits most controllers. */
const ALPHA = 0.9;
const ROUND_LENGTH = 25;
/** A problem may be solved only once, so its metric gets a small share of a controller's budget. */
const METRIC_BUDGET_SHARE = 0.01;
/** Beyond this rank, finding γ* exactly would take longer than the solve. */
const MOST_DECOMPOSED = 100;

export interface KernelOptions {
  metric?: "optimal" | "jacobi";
  kernel?: KernelName;
  maxIterations: number;
}

export interface Step {
  /** One of the solver's codes. */
  outcome: number;
  d: Float64Array;
  /** For every row of A: the multipliers or, if the limits cannot be met, the ray that shows it. */
  multipliers: Float64Array;
  /** For every row of A, the size of the terms from which the solver formed its value. */
  terms: Float64Array;
  iterations: number;
  polishSteps: number;
}

function tablesOf(rows: Matrix, kind: KernelOptions["metric"]): QpTables {
  const unit = rowNorms(rows);
  const F = scaled(rows, reciprocals(unit));
  const maxEvaluations = kind === "optimal" ? undefined : affordableEvaluations([F], METRIC_BUDGET_SHARE);
  const metric = kind === "jacobi" ? jacobiMetric(F) : optimalMetric(F, { maxEvaluations });
  const isLarge = Math.min(F.rows, F.columns) > MOST_DECOMPOSED;
  const { gammaStar } = isLarge ? estimateSpectrum(productsOf(F), metric) : spectrum(F, metric);
  const W = Array.from(metric, (weight) => gammaStar * weight);
  // HHᵀ = F(I + FᵀWF)⁻¹Fᵀ = M(I + WM)⁻¹. The matrix inverted is at least I, so its factor exists.
  const H = F.isEmpty() ? F : whitened(F, gramOf(F, W), 1)!;
  const noAnswer = fromLists([], F.columns);
  return {
    G: toTable(F.clone().neg()),
    F: denseMap(F),
    unit,
    nextRow: indices(F.rows),
    give: unit.map(() => 0),
    firmRowsMayConflict: true,
    W,
    H: denseMap(H),
    alpha: ALPHA,
    roundLength: ROUND_LENGTH,
    factor: "triangular",
    U: toTable(noAnswer),
    V: denseMap(noAnswer),
    headLength: 0,
  };
}

export class Subproblem {
  private readonly solver: Solver;
  private readonly unit: number[];
  private readonly V: Float64Array[];
  private readonly rows: number[];

  constructor(
    A: SparseMatrix,
    { movingRows }: Reduction,
    V: Matrix,
    readonly epsilon: number,
    { metric, ...options }: KernelOptions,
  ) {
    const tables = tablesOf(A.select(movingRows).timesMatrix(V), metric);
    this.solver = new Solver(tables, options);
    this.unit = tables.unit;
    this.V = rowsOf(V);
    this.rows = movingRows;
  }

  /** Starts from the active set of the last step. */
  step(gradient: Float64Array, lower: Float64Array, upper: Float64Array): Step {
    const { solver, V } = this;
    solver.theta.fill(0);
    V.forEach((row, j) => addScaled(solver.theta, gradient[j], row));
    this.rows.forEach((row, k) => solver.setLimit(k, lower[row], upper[row]));
    const outcome = solver.solve();
    const move = solver.w.map((value, j) => value - solver.theta[j]);
    const multipliers = new Float64Array(lower.length);
    const found = outcome === INFEASIBLE ? solver.ray : solver.mu;
    this.rows.forEach((row, k) => (multipliers[row] = found[k] / this.unit[k]));
    const [terms, length] = [new Float64Array(lower.length), Math.sqrt(dot(solver.w, solver.w))];
    this.rows.forEach((row, k) => (terms[row] = length * this.unit[k]));
    const { iterations, polishSteps } = solver;
    return { outcome, d: tabulate(V.length, (j) => dot(V[j], move)), multipliers, terms, iterations, polishSteps };
  }

  forget(): void {
    this.solver.reset();
  }
}
