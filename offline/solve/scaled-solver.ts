// The solver behind `QpSolver`, in scaled variables. It keeps the set-up between solves, and changes ε when asked.
import type { Problem } from "./problem.js";
import { recessionProblem } from "./recession.js";
import { Reduction } from "./reduction.js";
import { regularised, usualEpsilon } from "./regularise.js";
import { provesUnbounded } from "./residuals.js";
import { Rounds, type Point, type Work } from "./rounds.js";
import type { Scaling } from "./scaling.js";
import type { KernelOptions, Subproblem } from "./subproblem.js";

const EPSILON_CHANGE = { slow: 1 / 300, troubled: 100 };
/** The solve gives up after this many in a row have failed to halve the residuals. */
const MOST_SUBPROBLEMS = 8;
const RECESSION_TOLERANCE = 1e-13;

export type Verdict =
  | { status: "infeasible" | "unbounded"; ray: Float64Array }
  | { status: "solved" | "iteration-limit" | "inaccurate"; point: Point };

export class ScaledSolver {
  private reduction: Reduction;
  private subproblem: Subproblem;
  private start?: Float64Array;

  constructor(
    private problem: Problem,
    private readonly scaling: Scaling,
    private readonly options: KernelOptions & { tolerance?: number },
  ) {
    this.reduction = new Reduction(problem);
    this.subproblem = this.subproblemWith();
  }

  update(vectors: Pick<Problem, "q" | "l" | "u">): void {
    this.problem = { ...this.problem, ...vectors };
    if (this.reduction.suits(this.problem)) return;
    this.reduction = new Reduction(this.problem);
    this.subproblem = this.subproblemWith();
  }

  /** Adds what it spends to `work`. */
  solve(work: Work): Verdict {
    const verdict = this.finish(this.problem, work, this.start);
    this.start = verdict.status === "solved" ? verdict.point.x : undefined;
    if (!this.start) this.subproblem.forget();
    return verdict;
  }

  private finish(problem: Problem, work: Work, start?: Float64Array): Verdict {
    const rounds = new Rounds(problem, this.reduction, this.scaling, this.options, work, start);
    for (let count = 1; ;) {
      const before = rounds.best.shortfall;
      const ending = rounds.run(this.subproblem);
      if (rounds.best.shortfall < before / 2) count = 1;
      if (ending.kind === "infeasible") return { status: "infeasible", ray: ending.ray };
      if (ending.kind === "runaway") {
        const verdict = this.explainRunaway(ending.step, work);
        if (verdict) return verdict;
      } else if ((ending.kind === "slow" || ending.kind === "troubled") && count++ < MOST_SUBPROBLEMS) {
        const changed = this.subproblem.epsilon * EPSILON_CHANGE[ending.kind];
        this.subproblem = this.subproblemWith(changed || usualEpsilon(problem, this.reduction));
      } else {
        const failure = ending.kind === "iteration-limit" ? ending.kind : "inaccurate";
        return { status: rounds.best.shortfall <= 1 ? "solved" : failure, point: rounds.best };
      }
    }
  }

  /** Nothing, if the minimum is merely far away. */
  private explainRunaway(step: Float64Array, work: Work): Verdict | undefined {
    const ray = provesUnbounded(this.problem, step) ? step : this.flattestDescent(work);
    if (!ray || !provesUnbounded(this.problem, ray)) return undefined;
    // Beside so long a step, a conflict between limits may have passed for rounding.
    const feasibility = this.finish({ ...this.problem, q: this.problem.q.map(() => 0) }, work);
    return feasibility.status === "infeasible" ? feasibility : { status: "unbounded", ray };
  }

  private flattestDescent(work: Work): Float64Array | undefined {
    const problem = recessionProblem(this.problem);
    const unscaled = { variables: problem.q.map(() => 1), rows: problem.l.map(() => 1) };
    const verdict = new ScaledSolver(problem, unscaled, { ...this.options, tolerance: RECESSION_TOLERANCE }).solve(
      work,
    );
    return "point" in verdict ? verdict.point.x : undefined;
  }

  private subproblemWith(epsilon?: number): Subproblem {
    return regularised(this.problem, this.reduction, this.options, epsilon);
  }
}
