import type { CompiledContent } from "./compiled.js";
import { DelayLine } from "./delay-line.js";
import type { Dynamics } from "./dynamics.js";
import { Estimator } from "./estimator.js";
import { SENSOR_DISAGREES, SENSOR_MISSING, SENSOR_OK } from "./faults.js";
import type { Drives } from "./filter.js";
import { FrozenStates } from "./frozen-states.js";
import { History, historyLayoutOf } from "./history.js";
import { copy } from "./linear.js";
import type { Keeper } from "./saved.js";
import type { Schedule } from "./schedule.js";
import { frozenTablesOf, sensedSignalsOf } from "./sensor-tables.js";

/** What the controller knows of the plant: from measurements to the state at which the next command will arrive. */
export class Observer implements Drives {
  readonly state: Float64Array;
  readonly offsets: Float64Array;
  readonly acting: Float64Array;
  readonly actingDisturbance: Float64Array;
  readonly disturbance: Float64Array;
  readonly past: History;
  /** The same at some later step, for whoever predicts. */
  readonly pastAhead: History;
  readonly delayLine: DelayLine;
  /** Each sensor's code, and how many readings that were due the last measurement lacked. */
  readonly faults: Uint8Array;
  missing = 0;
  /** False only while no sensor has a fault. */
  mayHaveFaults = true;
  hasSent = false;
  private readonly estimator: Estimator | null;
  private readonly frozen: FrozenStates | null;
  private readonly offsetsAt: number;
  /** Without an estimator, a delay or a dead time, nothing depends on what has acted. */
  private readonly remembers: boolean;

  constructor(
    compiled: CompiledContent,
    private readonly dynamics: Dynamics,
    private readonly disturbances: Schedule,
  ) {
    const { model, layout } = compiled;
    const history = historyLayoutOf(compiled);
    this.estimator = compiled.estimator && new Estimator(compiled, compiled.estimator, dynamics);
    this.frozen = this.estimator ? null : new FrozenStates(frozenTablesOf(model), dynamics);
    this.state = this.estimator?.filter.state ?? new Float64Array(model.states.length);
    this.offsets = this.estimator?.filter.offsets ?? new Float64Array(0);
    this.acting = new Float64Array(model.inputs.length);
    this.actingDisturbance = new Float64Array(model.disturbances.length);
    this.disturbance = disturbances.current;
    this.past = new History(history);
    this.pastAhead = new History(history);
    this.delayLine = new DelayLine(model);
    this.faults = this.estimator?.sensors.faults ?? new Uint8Array(sensedSignalsOf(model).length);
    this.offsetsAt = layout.disturbances + model.disturbances.length;
    this.remembers = this.estimator !== null || model.delay > 0 || history.length > 0;
  }

  reset(input: ArrayLike<number>, guess?: ArrayLike<number>, isWithInput = false): void {
    this.restart(input, guess, isWithInput);
    this.estimator?.sensors.reset();
    this.estimator?.watch.reset();
    this.frozen?.reset();
    this.faults.fill(SENSOR_OK);
  }

  /** Forgets the plant, but not what is known of the sensors. */
  restart(input: ArrayLike<number>, guess?: ArrayLike<number>, isWithInput = false): void {
    this.acting.set(input);
    if (this.estimator) this.estimator.restart(guess, isWithInput);
    else this.state.fill(0);
    this.delayLine.reset(this.acting);
    this.past.fill(this.acting, this.disturbance);
    this.hasSent = false;
  }

  /** Takes in a measurement, and says whether there is a state to solve from. */
  observe(measurement: ArrayLike<number>): boolean {
    const { estimator, state } = this;
    if (this.remembers) this.pass();
    if (estimator) {
      estimator.correct(measurement, this);
      this.missing = estimator.sensors.missing;
      return estimator.hasStarted && !estimator.isLost() && (this.missing === 0 || !this.dynamics.measuresState);
    }
    let missing = 0;
    for (let i = 0; i < state.length; i++) {
      if (Number.isFinite(measurement[i])) state[i] = measurement[i];
      else missing++;
    }
    if (missing > 0 || this.mayHaveFaults) this.noteFaults(measurement);
    this.missing = missing;
    return missing === 0;
  }

  /** A sample goes by with no measurement. */
  miss(): void {
    this.pass();
    this.estimator?.miss();
  }

  /** While it runs, the covariance follows a change of plant by itself. */
  followPlant(): void {
    if (!this.hasSent) this.estimator?.filter.startCovariance();
  }

  isLost(): boolean {
    return this.estimator !== null && this.estimator.isLost();
  }

  /** Writes the offsets, and the state and the history at the sample at which the next command will arrive. */
  writeTo(theta: Float64Array): void {
    const { disturbances, offsets, pastAhead } = this;
    const { pending } = this.delayLine;
    copy(theta, this.state);
    if (!this.remembers) return;
    copy(theta, offsets, this.offsetsAt);
    if (pending.length === 0) return this.past.writeTo(theta);
    pastAhead.copyFrom(this.past);
    disturbances.rewind();
    for (let k = 0; k < pending.length; k++) this.rollOn(theta, pending[k], k - pending.length);
    pastAhead.writeTo(theta);
  }

  /** Moves the state at the head of `x`, and `pastAhead`, across this step after the command's arrival. */
  rollOn(x: Float64Array, u: Float64Array, step: number): void {
    const { disturbances, pastAhead } = this;
    disturbances.lookAhead(step);
    this.dynamics.advance(Math.max(step, 0), x, u, disturbances.ahead, this.offsets, pastAhead);
    pastAhead.push(u, disturbances.ahead);
  }

  /** A command leaves for the plant. */
  send(command: Float64Array): void {
    this.hasSent = true;
    if (!this.remembers) return;
    this.delayLine.exchange(command, this.acting);
    copy(this.actingDisturbance, this.disturbance);
  }

  /** Before a step sends its command, so with the input that has just acted. */
  watchStates(lastInput: Float64Array): void {
    const { frozen } = this;
    if (frozen === null || this.missing > 0 || !frozen.isDue()) return;
    if (frozen.look(this.state, this.remembers ? this.acting : lastInput, this)) this.mayHaveFaults = true;
  }

  /** What really left was this. */
  replaceSent(command: Float64Array): void {
    copy(this.delayLine.pending.at(-1) ?? this.acting, command);
  }

  keep(keeper: Keeper): void {
    const { state, acting, actingDisturbance } = this;
    if (this.estimator) this.estimator.keep(keeper);
    else keeper.arrays({ state });
    this.frozen?.keep(keeper.within("frozen"));
    this.mayHaveFaults = true;
    keeper.arrays({ acting, actingDisturbance, past: this.past.values });
    this.past.readTaps();
    this.delayLine.keep(keeper);
    this.hasSent = keeper.flag("hasSent", this.hasSent);
  }

  private noteFaults(measurement: ArrayLike<number>): void {
    const { faults, frozen } = this;
    this.mayHaveFaults = false;
    for (let i = 0; i < faults.length; i++) {
      faults[i] = !Number.isFinite(measurement[i])
        ? SENSOR_MISSING
        : frozen?.isFrozen[i]
          ? SENSOR_DISAGREES
          : SENSOR_OK;
      if (faults[i] !== SENSOR_OK) this.mayHaveFaults = true;
    }
  }

  /** Before the first sample, the plant is taken to have always had the input and the disturbances that it has now. */
  private pass(): void {
    this.estimator?.sensors.pass();
    if (this.hasSent) this.estimator?.predict(this);
    if (this.estimator) this.dynamics.beginSample();
    if (this.hasSent) this.past.push(this.acting, this.actingDisturbance);
    else this.past.fill(this.acting, this.disturbance);
  }
}
