import { ActiveSet } from "./active-set.js";
import { Admm } from "./admm.js";
import { AdmmAlone } from "./alone/admm-alone.js";
import { MOST_ROUNDS, SPARE_STEPS } from "./attempts.js";
import { Budget } from "./budget.js";
import { Candidate } from "./candidate.js";
import { INACCURATE, INFEASIBLE, NOT_FINITE, SOLVED, UNFINISHED } from "./codes.js";
import type { Entries } from "./entries.js";
import { LiveTables } from "./factoring/live.js";
import { readFactor, readMap, readOptimum } from "./kinds.js";
import type { f64, i32 } from "./numbers.js";
import { Pivot } from "./pivot.js";
import { Plan } from "./plan.js";
import { Polish } from "./polish.js";
import { Predictor } from "./predictor.js";
import { Problem } from "./problem.js";
import { MOST_MISS, STRICT } from "./tolerances.js";
import { clear, largestExcess, squaredNorm } from "./vectors.js";

/** ADMM alone cannot tell slow from infeasible, so after this many iterations it asks the polish which it is. */
const PATIENCE: i32 = 200;
const UNLIMITED: i32 = 0x7fffffff;

/** One sample's solve: warm start, ADMM, polish. */
export class Engine {
  readonly problem: Problem;
  private readonly budget: Budget;
  private readonly set: ActiveSet;
  private readonly point: Candidate;
  private readonly polish: Polish;
  private readonly admm: Admm;
  private readonly predictor: Predictor;
  /** Null where the polish runs. */
  private readonly alone: AdmmAlone | null;
  readonly plan: Plan;
  /** Null where the tables never change. */
  readonly live: LiveTables | null;
  private readonly startsWarm: boolean;
  private readonly roundLength: i32;
  /** The set's rows on a limit are not in its factor. */
  private isUnfactored: boolean = false;

  constructor(entries: Entries) {
    const live = entries.has("adjustable") ? new LiveTables(entries) : null;
    const problem = live
      ? new Problem(entries, live.refactoring.optimum, live.refactoring.maps.F)
      : new Problem(entries, readOptimum(entries.part("optimum")), readMap(entries.part("F")));
    const budget = new Budget(entries);
    const factor = readFactor(entries, problem);
    const set = new ActiveSet(entries, problem, factor, budget);
    const point = new Candidate(entries, problem, set);
    this.live = live;
    this.problem = problem;
    this.budget = budget;
    this.set = set;
    this.point = point;
    this.polish = new Polish(problem, set, point, new Pivot(entries, problem, set, point, budget), budget);
    const admm = new Admm(entries, live ? live.refactoring.maps.H : readMap(entries.part("H")), problem, budget);
    this.admm = admm;
    this.alone = entries.flag("polishes") ? null : new AdmmAlone(entries, problem, admm, budget);
    this.predictor = new Predictor(problem, set);
    this.plan = new Plan(entries, live ? live.refactoring.maps.V : readMap(entries.part("V")), problem);
    this.startsWarm = entries.flag("startsWarm");
    this.roundLength = entries.integer("roundLength");
    this.followLimits();
  }

  solve(): i32 {
    const problem = this.problem;
    const live = this.live;
    const alone = this.alone;
    this.budget.start();
    if (live && !live.refactoring.isSound) return NOT_FINITE;
    if (problem.relaxed || this.hasNewTables()) this.followLimits();
    if (!this.startsWarm) this.reset();
    problem.optimum.formRows(problem.theta, problem.v0);
    const squaredRows = squaredNorm(problem.v0, problem.rows);
    if (!(squaredRows + squaredNorm(problem.theta, problem.parameters) < Infinity)) return NOT_FINITE;
    const violation = largestExcess(problem.v0, problem.lower, problem.upper, problem.rows);
    let outcome = SOLVED;
    if (violation === 0) {
      this.reset();
      clear(this.point.w, problem.variables);
    } else {
      this.point.mostMiss = MOST_MISS * (Math.sqrt(squaredRows) + violation);
      outcome = alone ? this.solveByAdmm(alone, violation) : this.solveExactly();
    }
    this.point.doubt[0] = violation > 0 && !alone ? this.point.slack() : 0;
    const finite = this.plan.accept(this.point.w, violation > 0);
    if (!finite) this.reset();
    return finite ? outcome : NOT_FINITE;
  }

  /** Forgets the warm start. */
  reset(): void {
    this.set.clear();
    this.predictor.reset();
    const alone = this.alone;
    if (alone) alone.iterates.reset();
  }

  /** A sample has passed without a solve. */
  skip(): void {
    if (this.hasNewTables()) this.followLimits();
    const alone = this.alone;
    if (alone) {
      this.prepareAdmm();
      alone.iterates.predict();
    } else this.predictSet();
  }

  /** The host has written new limits, or new tables. */
  followLimits(): void {
    const problem = this.problem;
    const live = this.live;
    if (live) this.followTables(live);
    problem.restoreSlopes();
    this.set.refresh();
    const alone = this.alone;
    if (alone) alone.followLimits();
  }

  private solveExactly(): i32 {
    const set = this.set;
    this.point.tolerance = STRICT;
    set.narrow();
    this.predictSet();
    if (this.polish.confirm()) return SOLVED;
    this.predictor.missed();
    let outcome = this.polishAlone();
    if (outcome === INACCURATE) {
      this.prepareAdmm();
      if (set.rowEnd > 0 && this.point.length < Infinity) this.admm.startFrom(set, this.point.v);
      else this.admm.startCold();
      outcome = this.iterateAndPolish();
    }
    this.predictor.learn();
    return outcome === INFEASIBLE ? this.breakLeast() : outcome;
  }

  /** Mends the guess with no ADMM, where that is likely to be quicker. */
  private polishAlone(): i32 {
    const polish = this.polish;
    const live = this.live;
    const limit = polish.shed();
    if (limit !== UNFINISHED) return limit;
    if (polish.isNear()) return polish.finish(this.problem.rows + SPARE_STEPS);
    return live ? polish.finish(live.stepsBeforeAdmm()) : INACCURATE;
  }

  private hasNewTables(): boolean {
    const live = this.live;
    return live ? live.refactoring.isNew : false;
  }

  private followTables(live: LiveTables): void {
    live.scaleLimits(this.problem);
    if (!live.refactoring.isNew) return;
    live.refactoring.isNew = false;
    live.isReadyForAdmm = false;
    this.set.factor.restart();
    this.isUnfactored = true;
  }

  /** Most samples need no ADMM, so it follows the tables and the slopes only when it is about to run. */
  private prepareAdmm(): void {
    const live = this.live;
    if (live && !live.isReadyForAdmm) live.prepareAdmm(this.admm, this.problem.rows);
    this.admm.followSlopes();
  }

  private predictSet(): void {
    if (this.isUnfactored) this.predictor.predictAfresh();
    else this.predictor.predict();
    this.isUnfactored = false;
  }

  private iterateAndPolish(): i32 {
    let outcome = INACCURATE;
    for (
      let round = 0, length = this.roundLength;
      round < MOST_ROUNDS && outcome === INACCURATE;
      round++, length *= 4
    ) {
      // The factor may have aged or the guess misled, so a second round keeps neither.
      if (round > 0) this.set.clear();
      if (round === 1) this.admm.startCold();
      if (round > 1) this.point.tolerance *= 10;
      outcome = this.admm.iterate(length, 0, false);
      this.admm.handOver(this.set);
      if (outcome === UNFINISHED) outcome = this.polish.run();
      else this.admm.recover(this.point.w, false);
    }
    return outcome;
  }

  /** Finds the w that breaks the hard limits least. */
  private breakLeast(): i32 {
    if (!this.problem.canRelax()) return INFEASIBLE;
    this.problem.relax();
    this.prepareAdmm();
    this.set.clear();
    this.admm.startCold();
    this.point.tolerance = STRICT;
    // Limits that are ridden exactly can conflict by rounding alone, which a long chain of them magnifies.
    return this.iterateAndPolish() === SOLVED && this.point.meetsHardLimits() ? SOLVED : INFEASIBLE;
  }

  private solveByAdmm(alone: AdmmAlone, violation: f64): i32 {
    this.prepareAdmm();
    // A violation that is mere rounding would set a tolerance that no iterate can meet.
    alone.start(Math.max(violation, this.point.mostMiss));
    let outcome = alone.iterate(PATIENCE);
    if (outcome === UNFINISHED && this.isInfeasible()) {
      alone.abandon();
      return this.breakLeast();
    }
    if (outcome === UNFINISHED) outcome = alone.iterate(UNLIMITED);
    this.set.clear();
    alone.finish(this.point.w, outcome);
    return outcome;
  }

  private isInfeasible(): boolean {
    if (!this.problem.firmRowsMayConflict && !this.problem.canRelax()) return false;
    this.point.tolerance = STRICT;
    this.admm.handOver(this.set);
    return this.polish.run() === INFEASIBLE;
  }
}
