import { InputError } from "../errors.js";
import type { PlantChange, StagePlant, WeightsChange } from "../solver/adjustable/changes.js";
import { NOT_FINITE } from "../solver/kernel/codes.js";
import type { Solver } from "../solver/solver.js";
import type { Adjustments } from "./adjustments.js";
import { requireCount, requireKnownKeys, requireLength, requireOptions, requireVector } from "./arguments.js";
import { parseCompiled } from "./compiled.js";
import type { ModelDescription } from "./description.js";
import { FaultList } from "./faults.js";
import { Predictor } from "./prediction.js";
import { fitOf, restorerOf, saveWith, type SavedState } from "./saved.js";
import { Stepper } from "./stepper.js";
import {
  STATUSES,
  type ControllerOptions,
  type Limits,
  type Manual,
  type Playout,
  type Prediction,
  type Reference,
  type ScheduledLimits,
  type ScheduledReference,
  type ScheduledValue,
  type Start,
  type StepResult,
} from "./types.js";
import { BRIEF, exercise, THOROUGH } from "./warm-up.js";

/** The controller's own way from its plan to the safe input, which keeps the move limits. */
const OWN_FALLBACK: Playout = { planSteps: Infinity, heldSamples: 0 };

export const STEADY_GAIN_WARNING =
  "this controller was compiled by an earlier Trimtab, and its filter can drift or diverge when readings are missing; " +
  "recompile the model to mend that";

/** A model predictive controller. Give `step` a measurement each sample, and apply the input that it returns. */
export class Controller {
  readonly model: ModelDescription;
  readonly kernel: "simd" | "plain";
  /** The state that the last step worked from: the filter's estimate, or else the measurement. */
  readonly estimate: Float64Array;
  /** The references in force. Change them with `setReference`. */
  readonly reference: Readonly<Record<"state" | "output" | "input", Float64Array>>;
  /** The measured disturbances and the prices in force. */
  readonly disturbance: Float64Array;
  readonly prices: Float64Array;
  /** The limits in force, for the inputs, their moves, the states, the outputs and the constraints in turn. */
  readonly limits: Readonly<Record<"min" | "max", Float64Array>>;
  /** The value at which each input is held, or NaN where it is automatic. */
  readonly manual: Float64Array;
  /** Each input's `safe` value, kept within the current limits. */
  readonly safeInput: Float64Array;
  /** @internal */
  readonly solver: Solver;
  private readonly stepper: Stepper;
  private readonly predictor: Predictor;
  private readonly faultList: FaultList;
  private readonly readings: number;
  private readonly things: "states" | "outputs";
  /** Whether the result may hold something to take back. */
  private hasReported = false;
  private readonly fit: unknown;
  private readonly result: { -readonly [Key in keyof StepResult]: StepResult[Key] };
  /** Set until a filter that has only its steady gain has said so. */
  private warn: ControllerOptions["onWarning"] | null;

  /** `compiled` is the result of `compile`, or a compiled file's parsed JSON. */
  constructor(compiled: unknown, options: ControllerOptions = {}) {
    requireOptions(options);
    const content = parseCompiled(compiled);
    const { onWarning = (message) => console.warn(`trimtab: ${message}`) } = options;
    this.model = content.model;
    this.stepper = new Stepper(content, options);
    const { solver, dynamics, observer, references, forecasts, limits, commands } = this.stepper;
    const bounds = limits.schedule.current;
    this.solver = solver;
    this.kernel = solver.kernel;
    this.estimate = observer.state;
    this.reference = references.parts;
    this.disturbance = forecasts.disturbances.current;
    this.prices = forecasts.prices.current;
    this.limits = { min: bounds.subarray(0, bounds.length / 2), max: bounds.subarray(bounds.length / 2) };
    this.manual = limits.manual;
    this.safeInput = limits.safeInput;
    this.predictor = new Predictor(this.model, dynamics, observer, forecasts.disturbances);
    this.faultList = new FaultList(this.model);
    this.readings = observer.faults.length;
    this.things = dynamics.measuresState ? "states" : "outputs";
    this.fit = fitOf(content);
    this.result = { u: commands.u, status: "solved", iterations: 0, polishSteps: 0, sensorFaults: [], lost: false };
    this.warn = content.estimator && !content.estimator.doubt ? onWarning : null;
    this.reset();
    // A large problem's first sample is slow for its own reasons, and one made-up sample could take long.
    if (content.tuning.form === "dense") exercise(this, BRIEF);
  }

  /** One sample. The measurement is the state or, with an estimator, the outputs. The result is reused. */
  step(measurement: ArrayLike<number>): StepResult {
    const { solver, result, stepper } = this;
    const { observer } = stepper;
    requireLength("the measurement", measurement, this.readings, this.things);
    const outcome = stepper.step(measurement);
    result.status = STATUSES[observer.missing > 0 ? NOT_FINITE : outcome];
    result.iterations = outcome === NOT_FINITE ? 0 : solver.iterations;
    result.polishSteps = outcome === NOT_FINITE ? 0 : solver.polishSteps;
    if (outcome === NOT_FINITE || observer.mayHaveFaults || this.hasReported) this.reportSensors();
    return result;
  }

  /** The inputs planned over the horizon, sample by sample, starting with the last step's. The array is reused. */
  plan(): Float64Array {
    return this.stepper.commands.plan();
  }

  /** The states and outputs that the model expects under that plan. The result is reused. */
  predict(): Prediction {
    return this.predictor.along(this.plan());
  }

  /** @internal What the last step saw of each schedule, at these steps of its horizon. */
  foreseen(steps: readonly number[]): Record<"references" | "limits" | "disturbances" | "prices", Float64Array[]> {
    const { references, limits, forecasts } = this.stepper;
    return {
      references: references.schedule.seenAt(steps),
      limits: limits.schedule.seenAt(steps),
      disturbances: forecasts.disturbances.seenAt(steps),
      prices: forecasts.prices.seenAt(steps),
    };
  }

  setReference(reference: Reference): void {
    this.stepper.references.set(reference);
  }

  /** Replaces the references to come. Each takes effect when it is due, and with `preview` is seen ahead. */
  scheduleReferences(changes: readonly ScheduledReference[]): void {
    this.stepper.references.replaceSchedule(changes);
  }

  /** The measured disturbances. They replace the forecast for the next sample, and hold until its next change. */
  setDisturbance(disturbance: ArrayLike<number>): void {
    this.stepper.forecasts.setDisturbance(disturbance);
  }

  /** Replaces the forecast of the disturbances. */
  scheduleDisturbances(changes: readonly ScheduledValue[]): void {
    this.stepper.forecasts.scheduleDisturbances(changes);
  }

  /** The cost of a unit of each input for a sample. */
  setPrices(prices: ArrayLike<number>): void {
    this.stepper.forecasts.setPrices(prices);
  }

  /** Replaces the prices to come. */
  schedulePrices(changes: readonly ScheduledValue[]): void {
    this.stepper.forecasts.schedulePrices(changes);
  }

  /** Changes limits that the model declares: all of those given or, if one is wrong, none. */
  setLimits(limits: Limits): void {
    this.stepper.limits.set(limits);
    this.stepper.followLimits();
  }

  /** Replaces the changes of limits to come. */
  scheduleLimits(changes: readonly ScheduledLimits[]): void {
    this.stepper.limits.replaceSchedule(changes);
  }

  /** Holds inputs at given values, within their limits, while the others are planned around them. */
  setManual(inputs: Manual): void {
    this.stepper.limits.setManual(inputs);
  }

  /** With `adjustable`: new weights, written as in the model. Like the next two, it takes all of a change or none. */
  setWeights(weights: WeightsChange): void {
    this.adjustmentsFor("setWeights").setWeights(weights);
  }

  /** With `adjustable`: new matrices, in the model's own kind of time. */
  setPlant(plant: PlantChange): void {
    this.adjustmentsFor("setPlant").setPlant(plant);
  }

  /** With `adjustable`: a plant for each stage from the next step on. The last holds to the horizon's end. */
  setPlantAhead(plants: readonly StagePlant[]): void {
    this.adjustmentsFor("setPlantAhead").setPlantAhead(plants);
  }

  /** Before a step: the input that really acted on the plant during the sample that has just ended. */
  setAppliedInput(input: ArrayLike<number>): void {
    const { commands, observer } = this.stepper;
    requireVector("the applied input", input, this.model.inputs.length, "inputs");
    if (this.model.delay === 0) commands.last.set(input);
    else commands.keepInReach(input, observer.acting, this.model.delay);
    observer.acting.set(input);
  }

  /** @internal After a step: the command that really left for the plant. */
  replaceCommand(command: ArrayLike<number>): void {
    const { commands, observer } = this.stepper;
    requireVector("the command", command, this.model.inputs.length, "inputs");
    commands.last.set(command);
    observer.replaceSent(commands.last);
  }

  /** This many measurements never came, and meanwhile the plant played the plan and then the safe input. */
  skip(samples: number): void {
    requireCount("samples", samples, 0);
    this.skipWith(samples, OWN_FALLBACK);
  }

  /** @internal The same, for a device that falls back by its own rules. */
  skipWith(samples: number, playout: Playout): void {
    this.stepper.skip(samples, playout);
    if (samples > 0) this.noteMissing();
  }

  /** Begins a new run. Limits, weights and a plant that were set stay; all else is as in a new controller. */
  reset(start: Start = {}): void {
    requireKnownKeys("start", start, ["input", "state"]);
    const input = start.input ?? this.model.scenario?.initialInput ?? this.model.operatingPoint.input;
    requireVector("start.input", input, this.model.inputs.length, "inputs");
    if (start.state) requireVector("start.state", start.state, this.model.states.length, "states");
    this.stepper.reset(input, start.state, start.input !== undefined);
  }

  /** The whole running state, as plain JSON data. */
  save(): SavedState {
    return saveWith(this.fit, (keeper) => this.stepper.keep(keeper));
  }

  /** Carries on from where `save` was called, on this controller or on one with the same plant. */
  restore(saved: unknown): void {
    this.stepper.keep(restorerOf(this.fit, saved));
  }

  /** Runs made-up samples until the engine has optimised the code, and then resets. Call it before anything else. */
  warmUp(): void {
    exercise(this, THOROUGH);
  }

  private adjustmentsFor(call: string): Adjustments {
    if (this.stepper.adjustments) return this.stepper.adjustments;
    throw new InputError(
      `${call}: this controller is not adjustable; add "adjustable: true" to the model, and compile it`,
    );
  }

  private reportSensors(): void {
    const { observer, commands } = this.stepper;
    this.result.sensorFaults = this.faultList.of(observer.faults);
    this.result.lost = !commands.hasPlan();
    this.hasReported = observer.mayHaveFaults || this.result.lost;
    if (observer.missing > 0) this.noteMissing();
  }

  private noteMissing(): void {
    const { warn } = this;
    this.warn = null;
    warn?.(STEADY_GAIN_WARNING);
  }
}
