// The outer loop: rounds until the residuals are as small as rounding lets them be, or a certificate turns up.
import { dot } from "../../src/splitting/linear.js";
import { checkFixedRows } from "./conflicts.js";
import { Extrapolation } from "./extrapolate.js";
import type { Problem } from "./problem.js";
import type { Reduction } from "./reduction.js";
import { typicalSize } from "./regularise.js";
import { assess, DEFAULT_TOLERANCE, lagrangianGradient, ROUNDING, type Assessment } from "./residuals.js";
import { takeRound, type Spend } from "./round.js";
import type { Scaling } from "./scaling.js";
import { addScaled, largestOf } from "./sparse.js";
import type { Setting } from "./step-limits.js";
import type { Subproblem } from "./subproblem.js";

/** Limits that miss each other by more than this share of x are in conflict, whatever the tolerance. */
const REAL_CONFLICT = 1e-8;
/** The share of the tolerance to aim for, so that the answer also passes a check that rounds differently. */
const AIM = 0.1;
/** Rounds without progress after which a point that is within that aim, and one that is not, is left alone. */
const PATIENCE = { within: 2, outside: 8 };
const MOST_ROUNDS = 20;
/** x may be running away when it is this many times its expected size. */
const SUSPICIOUS = 100;

export interface Work {
  /** ADMM iterations; 0 when ADMM was not needed. */
  iterations: number;
  polishSteps: number;
  /** Proximal and refinement rounds. */
  rounds: number;
}

export interface Point extends Assessment {
  x: Float64Array;
  y: Float64Array;
}

/** `slow` and `troubled` ask for another subproblem: this one's ε is too large to get on, or too small for rounding. */
export type Ending =
  | { kind: "infeasible"; ray: Float64Array }
  | { kind: "runaway"; step: Float64Array }
  | { kind: "finished" | "iteration-limit" | "slow" | "troubled" };

/** One solve of the scaled problem. It may be run with one subproblem after another, and goes on where it stopped. */
export class Rounds {
  best: Point;
  private centre: Float64Array;
  private y: Float64Array;
  /** The size of x beyond which `run` ends with `runaway`, once. */
  private unsuspicious: number;
  private readonly setting: Setting;

  constructor(
    problem: Problem,
    reduction: Reduction,
    private readonly scaling: Scaling,
    private readonly limits: { tolerance?: number; maxIterations: number },
    private readonly work: Work,
    start: Float64Array = new Float64Array(problem.q.length),
  ) {
    const { equalities } = reduction;
    const nearest = equalities.project(problem, equalities.project(problem, new Float64Array(start.length)));
    const reach = Math.max(typicalSize(problem), largestOf(nearest));
    const allowed = (limits.tolerance ?? DEFAULT_TOLERANCE) / 2;
    const mostWidening = scaling.rows.map((unit) =>
      Math.max(Math.min(allowed * unit, REAL_CONFLICT * Math.max(reach, 1)), 8 * ROUNDING * reach),
    );
    this.y = new Float64Array(problem.A.rows);
    this.setting = { problem, reduction, reach, widening: this.y.slice(), mostWidening };
    this.centre = start;
    this.unsuspicious = largestOf(problem.q) > 0 ? SUSPICIOUS * Math.max(reach, largestOf(start)) : Infinity;
    this.best = { ...this.pointAt(nearest, this.y.slice()), shortfall: Infinity };
  }

  run(subproblem: Subproblem): Ending {
    const conflict = checkFixedRows(this.setting, this.best.x);
    const ending = conflict?.kind === "infeasible" ? conflict : this.iterate(subproblem);
    return ending.kind !== "runaway" && this.best.shortfall <= AIM ? { kind: "finished" } : ending;
  }

  private iterate(subproblem: Subproblem): Ending {
    const { problem, reduction } = this.setting;
    const { work } = this;
    const extrapolation = new Extrapolation(problem);
    for (let round = 0, idle = 0; round < MOST_ROUNDS; round++) {
      if (work.iterations + work.polishSteps + work.rounds >= this.limits.maxIterations)
        return { kind: "iteration-limit" };
      work.rounds++;
      const centre = reduction.equalities.project(problem, this.centre);
      const result = takeRound(this.setting, subproblem, centre, this.y, this.spend);
      // Multipliers that led to trouble are no start for the next subproblem.
      this.y = result.kind === "step" ? result.y : this.y.map(() => 0);
      if (result.kind !== "step") return result;
      const { d, y } = result;
      const point = this.pointAt(addScaled(centre.slice(), 1, d), y);
      const gradient = lagrangianGradient(problem, centre, y);
      const descending = -dot(gradient, d) > point.resolution && this.best.shortfall > AIM;
      idle = descending || point.shortfall < this.best.shortfall / 2 ? 0 : idle + 1;
      if (point.shortfall <= this.best.shortfall) this.best = point;
      this.centre = subproblem.epsilon > 0 ? extrapolation.next(centre, d, gradient, y) : point.x;

      const within = this.best.shortfall <= AIM;
      if (within && (point.exact || idle >= PATIENCE.within)) return { kind: "finished" };
      if (subproblem.epsilon > 0 && largestOf(this.centre) > this.unsuspicious) {
        this.unsuspicious = Infinity;
        return { kind: "runaway", step: d };
      }
      if (idle >= PATIENCE.outside) return { kind: point.exact ? "finished" : "slow" };
    }
    return { kind: "slow" };
  }

  private readonly spend: Spend = ({ iterations, polishSteps }) => {
    this.work.iterations += iterations;
    this.work.polishSteps += polishSteps;
  };

  /** Also completes y with the equalities' multipliers. */
  private pointAt(x: Float64Array, y: Float64Array): Point {
    const { problem, reduction } = this.setting;
    if (reduction.equalities.rows.length > 0) reduction.equalities.balance(y, lagrangianGradient(problem, x, y));
    return { ...assess(problem, this.scaling, x, y, this.limits.tolerance), x, y };
  }
}
