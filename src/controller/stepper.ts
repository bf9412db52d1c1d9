import { INACCURATE, INFEASIBLE, NOT_FINITE, SOLVED } from "../solver/kernel/codes.js";
import { Solver } from "../solver/solver.js";
import { Adjustments } from "./adjustments.js";
import { Aims } from "./aims.js";
import { Commands } from "./commands.js";
import type { CompiledContent, ParameterLayout } from "./compiled.js";
import { Dynamics } from "./dynamics.js";
import { Forecasts } from "./forecasts.js";
import { CurrentLimits } from "./limits.js";
import { Observer } from "./observer.js";
import { References } from "./references.js";
import type { Keeper } from "./saved.js";
import type { ControllerOptions, Playout } from "./types.js";

/** The samples after which nothing that the controller knew still bears on the plant. */
export function memoryOf({ model }: CompiledContent): number {
  return model.horizon + model.delay + Math.max(0, ...(model.plant.taps ?? []).map(({ lag }) => lag));
}

/** One sample of the controller: estimate, aim, solve, project. Its arguments have been checked. */
export class Stepper {
  readonly solver: Solver;
  readonly dynamics: Dynamics;
  readonly limits: CurrentLimits;
  readonly references: References;
  readonly forecasts: Forecasts;
  readonly observer: Observer;
  readonly commands: Commands;
  /** Null unless the model is adjustable. */
  readonly adjustments: Adjustments | null;
  private readonly aims: Aims;
  private readonly layout: ParameterLayout;
  private readonly remembered: number;
  private readonly hasForecasts: boolean;

  constructor(compiled: CompiledContent, options: ControllerOptions) {
    this.layout = compiled.layout;
    this.remembered = memoryOf(compiled);
    this.hasForecasts = compiled.model.disturbances.length > 0 || compiled.layout.prices !== undefined;
    this.solver = new Solver(compiled.qp, options);
    this.solver.theta.fill(1, this.layout.constant);
    this.dynamics = new Dynamics(compiled, this.solver.adjuster);
    this.limits = new CurrentLimits(compiled.model, compiled);
    this.limits.writeTo(this.solver, compiled.rowChannel);
    this.references = new References(compiled.model, this.dynamics, compiled.targets?.outputFollowsState ?? false);
    this.forecasts = new Forecasts(compiled);
    this.aims = new Aims(compiled, this.references.schedule, this.forecasts.disturbances, this.limits, options);
    this.observer = new Observer(compiled, this.dynamics, this.forecasts.disturbances);
    this.commands = new Commands(compiled, this.solver, this.limits);
    const { adjuster } = this.solver;
    this.adjustments =
      adjuster && new Adjustments(adjuster, this.aims.targets, this.references, this.dynamics, this.observer);
  }

  /** Gives the solver's outcome, which is `NOT_FINITE` if there was nothing to solve from. */
  step(measurement: ArrayLike<number>): number {
    const { observer, commands } = this;
    this.advanceSchedules(1);
    let outcome = observer.observe(measurement) ? this.solve() : NOT_FINITE;
    observer.watchStates(commands.last);
    if (outcome === NOT_FINITE) this.fallBack();
    else commands.takeAnswer(outcome === SOLVED || outcome === INFEASIBLE);
    if (outcome === SOLVED && !commands.isResolved()) outcome = INACCURATE;
    observer.send(commands.u);
    return outcome;
  }

  skip(samples: number, { planSteps, heldSamples }: Playout): void {
    const { observer, commands, solver } = this;
    const remembered = this.remembered + heldSamples;
    for (let step = 1; step <= Math.min(samples, remembered); step++) {
      this.advanceSchedules(1);
      observer.miss();
      if (step < planSteps) this.fallBack();
      else {
        commands.reset(step < planSteps + heldSamples ? commands.last : this.limits.modelSafeInput);
        solver.skip();
      }
      observer.send(commands.last);
    }
    if (samples <= remembered) return;
    this.advanceSchedules(samples - remembered);
    solver.reset();
    observer.restart(commands.last);
  }

  reset(input: ArrayLike<number>, guess: ArrayLike<number> | undefined, isInputGiven: boolean): void {
    this.solver.reset();
    this.aims.reset();
    this.references.reset();
    this.forecasts.reset();
    this.limits.reset();
    this.followLimits();
    this.commands.reset(input);
    this.observer.reset(input, guess, isInputGiven);
  }

  followLimits(): void {
    this.limits.follow(this.solver, this.commands.last);
    this.aims.followLimits();
  }

  /** The warm start is not kept: the answer does not depend on it. */
  keep(keeper: Keeper): void {
    // Only this part can refuse a state that fits, so it goes first.
    this.adjustments?.keep(keeper.within("adjustments"));
    this.references.keep(keeper.within("references"));
    this.forecasts.keep(keeper);
    this.limits.keep(keeper.within("limits"));
    this.observer.keep(keeper.within("observer"));
    this.commands.keep(keeper.within("commands"));
    if (!keeper.isRestoring) return;
    this.solver.reset();
    this.aims.reset();
    this.followLimits();
  }

  private advanceSchedules(samples: number): void {
    const { limits, forecasts } = this;
    this.references.schedule.advance(samples);
    if (this.hasForecasts) forecasts.disturbances.advance(samples);
    if (this.hasForecasts) forecasts.prices.advance(samples);
    limits.schedule.advance(samples);
    if (limits.schedule.hasChanged || limits.hasManual) this.followLimits();
  }

  private solve(): number {
    const { theta } = this.solver;
    this.observer.writeTo(theta);
    if (this.hasForecasts) this.forecasts.writeDisturbances(theta);
    if (this.hasForecasts) this.forecasts.writePrices(theta);
    const isReachable = this.writeLastInput(theta);
    const ofTargets = this.aims.writeTo(theta);
    if (ofTargets === NOT_FINITE) return NOT_FINITE;
    const outcome = this.solver.solve();
    if (outcome !== SOLVED) return outcome;
    return isReachable ? ofTargets : INFEASIBLE;
  }

  /** False if no allowed move brings the last input within its limits. It then counts as the nearest that has one. */
  private writeLastInput(theta: Float64Array): boolean {
    const { lastInput, references } = this.layout;
    const { min, max } = this.limits;
    const { last } = this.commands;
    let isReachable = true;
    for (let i = 0, count = references - lastInput; i < count; i++) {
      const lowest = min[i] - max[count + i];
      const highest = max[i] - min[count + i];
      theta[lastInput + i] = last[i] < lowest ? lowest : last[i] > highest ? highest : last[i];
      if (theta[lastInput + i] !== last[i]) isReachable = false;
    }
    return isReachable;
  }

  private fallBack(): void {
    if (this.observer.isLost()) this.commands.dropPlan();
    this.commands.playOn();
    this.solver.skip();
  }
}
