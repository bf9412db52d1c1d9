import { INACCURATE, INFEASIBLE, NOT_FINITE, SOLVED } from "../solver/kernel/codes.js";
import { Solver } from "../solver/solver.js";
import { Aims } from "./aims.js";
import { requireCount, requireKnownKeys, requireLength, requireOptions, requireVector } from "./arguments.js";
import { Commands } from "./commands.js";
import { parseCompiled, type ParameterLayout } from "./compiled.js";
import type { ModelDescription } from "./description.js";
import { CurrentLimits } from "./limits.js";
import { Observer } from "./observer.js";
import { References } from "./references.js";
import {
  STATUSES,
  type ControllerOptions,
  type Limits,
  type Playout,
  type Reference,
  type ScheduledReference,
  type Start,
  type StepResult,
} from "./types.js";
import { BRIEF, exercise, THOROUGH } from "./warm-up.js";

/** The controller's own way from its plan to the safe input, which keeps the move limits. */
const OWN_FALLBACK: Playout = { planSteps: Infinity, heldSamples: 0 };

/** A model predictive controller. Give `step` a measurement each sample, and apply the input that it returns. */
export class Controller {
  readonly model: ModelDescription;
  readonly kernel: "simd" | "plain";
  /** The state that the last step worked from: the filter's estimate, or else the measurement. */
  readonly estimate: Float64Array;
  /** The references in force. Change them with `setReference`. */
  readonly reference: Readonly<Record<"state" | "output" | "input", Float64Array>>;
  /** Each input's `safe` value, kept within the current limits. */
  readonly safeInput: Float64Array;
  /** @internal */
  readonly solver: Solver;
  private readonly layout: ParameterLayout;
  private readonly rowChannel: readonly number[];
  private readonly limits: CurrentLimits;
  private readonly references: References;
  private readonly aims: Aims;
  private readonly observer: Observer;
  private readonly commands: Commands;
  private readonly result: { -readonly [Key in keyof StepResult]: StepResult[Key] };

  /** `compiled` is the result of `compile`, or a compiled file's parsed JSON. */
  constructor(compiled: unknown, options: ControllerOptions = {}) {
    requireOptions(options);
    const content = parseCompiled(compiled);
    this.model = content.model;
    this.layout = content.layout;
    this.rowChannel = content.rowChannel;
    this.solver = new Solver(content.qp, options);
    this.solver.theta.fill(1, this.layout.constant);
    this.limits = new CurrentLimits(this.model);
    this.references = new References(this.model, content.targets?.outputFollowsState ?? false);
    this.aims = new Aims(content, this.references, options);
    this.observer = new Observer(content);
    this.commands = new Commands(content, this.solver, this.limits);
    this.result = { u: this.commands.u, status: "solved", iterations: 0, polishSteps: 0 };
    this.kernel = this.solver.kernel;
    this.estimate = this.observer.state;
    this.reference = this.references.parts;
    this.safeInput = this.limits.safeInput;
    this.setLimits({});
    this.reset();
    // A large problem's first sample is slow for its own reasons, and one made-up sample could take long.
    if (content.tuning.form === "dense") exercise(this, BRIEF);
  }

  /** One sample. The measurement is the state or, with an estimator, the outputs. The result is reused. */
  step(measurement: ArrayLike<number>): StepResult {
    const { observer, commands, solver, result } = this;
    requireLength("the measurement", measurement, observer.readings, observer.measures);
    this.references.advance(1);
    const usable = observer.observe(measurement);
    let outcome = usable ? this.solve() : NOT_FINITE;
    if (outcome === NOT_FINITE) this.fallBack();
    else commands.takeAnswer(outcome === SOLVED || outcome === INFEASIBLE);
    if (outcome === SOLVED && !commands.isResolved()) outcome = INACCURATE;
    observer.send(commands.u);
    result.status = STATUSES[observer.missing > 0 ? NOT_FINITE : outcome];
    result.iterations = outcome === NOT_FINITE ? 0 : solver.iterations;
    result.polishSteps = outcome === NOT_FINITE ? 0 : solver.polishSteps;
    return result;
  }

  /** The inputs planned over the horizon, sample by sample, starting with the last step's. The array is reused. */
  plan(): Float64Array {
    return this.commands.plan();
  }

  setReference(reference: Reference): void {
    this.references.set(reference);
  }

  /** Replaces the references to come. Each takes effect when it is due, and with `preview` is seen ahead. */
  scheduleReferences(changes: readonly ScheduledReference[]): void {
    this.references.replaceSchedule(changes);
  }

  /** The measured disturbances, which hold until they are set again. */
  setDisturbance(disturbance: ArrayLike<number>): void {
    requireVector("the disturbance", disturbance, this.model.disturbances.length, "disturbances");
    this.observer.disturbance.set(disturbance);
  }

  /** Changes limits that the model declares: all of those given or, if one is wrong, none. */
  setLimits(limits: Limits): void {
    this.limits.change(limits);
    this.limits.writeTo(this.solver, this.rowChannel);
    this.aims.followLimits(this.limits);
  }

  /** Before a step: the input that really acted on the plant during the sample that has just ended. */
  setAppliedInput(input: ArrayLike<number>): void {
    requireVector("the applied input", input, this.model.inputs.length, "inputs");
    if (this.model.delay === 0) this.commands.last.set(input);
    else this.commands.keepInReach(input, this.observer.acting, this.model.delay);
    this.observer.acting.set(input);
  }

  /** This many measurements never came, and meanwhile the plant played the plan and then the safe input. */
  skip(samples: number): void {
    requireCount("samples", samples, 0);
    this.skipWith(samples, OWN_FALLBACK);
  }

  /** @internal The same, for a device that falls back by its own rules. */
  skipWith(samples: number, { planSteps, heldSamples }: Playout): void {
    const { observer, commands, solver } = this;
    this.references.advance(samples);
    const remembered = this.model.horizon + heldSamples + this.model.delay;
    for (let step = 1; step <= Math.min(samples, remembered); step++) {
      observer.pass();
      if (step < planSteps) this.fallBack();
      else {
        commands.reset(step < planSteps + heldSamples ? commands.last : this.limits.modelSafeInput);
        solver.skip();
      }
      observer.send(commands.last);
    }
    if (samples <= remembered) return;
    solver.reset();
    observer.reset(commands.last);
  }

  /** Begins a new run. Changed limits stay; all else is as in a new controller. */
  reset(start: Start = {}): void {
    requireKnownKeys("start", start, ["input", "state"]);
    const input = start.input ?? this.model.scenario?.initialInput ?? this.model.operatingPoint.input;
    requireVector("start.input", input, this.model.inputs.length, "inputs");
    if (start.state) requireVector("start.state", start.state, this.model.states.length, "states");
    this.solver.reset();
    this.aims.reset();
    this.references.reset();
    this.commands.reset(input);
    this.observer.reset(input, start.state);
    this.observer.disturbance.fill(0);
  }

  /** Runs made-up samples until the engine has optimised the code, and then resets. Call it before anything else. */
  warmUp(): void {
    exercise(this, THOROUGH);
  }

  private solve(): number {
    const theta = this.solver.theta;
    this.observer.writeTo(theta);
    const reachable = this.writeLastInput(theta);
    const ofTargets = this.aims.writeTo(theta);
    if (ofTargets === NOT_FINITE) return NOT_FINITE;
    const outcome = this.solver.solve();
    if (outcome !== SOLVED) return outcome;
    return reachable ? ofTargets : INFEASIBLE;
  }

  /** False if no allowed move brings the last input within its limits. It then counts as the nearest that has one. */
  private writeLastInput(theta: Float64Array): boolean {
    const { lastInput, references } = this.layout;
    const { min, max } = this.limits;
    const last = this.commands.last;
    let reachable = true;
    for (let i = 0, count = references - lastInput; i < count; i++) {
      const lowest = min[i] - max[count + i];
      const highest = max[i] - min[count + i];
      theta[lastInput + i] = last[i] < lowest ? lowest : last[i] > highest ? highest : last[i];
      if (theta[lastInput + i] !== last[i]) reachable = false;
    }
    return reachable;
  }

  private fallBack(): void {
    if (this.observer.isBlind()) this.commands.dropPlan();
    this.commands.playOn();
    this.solver.skip();
  }
}
