import type { CompiledContent } from "./compiled.js";
import { DelayLine } from "./delay-line.js";
import { Estimator } from "./estimator.js";

/** What the controller knows of the plant: from measurements to the state at which the next command will arrive. */
export class Observer {
  readonly state: Float64Array;
  readonly disturbance: Float64Array;
  /** The input that acts on the plant until the next measurement. */
  readonly acting: Float64Array;
  readonly readings: number;
  readonly measures: "states" | "outputs";
  /** How many readings the last measurement lacked. */
  missing = 0;
  private readonly actingDisturbance: Float64Array;
  private readonly offsets: Float64Array;
  private readonly estimator: Estimator | null;
  private readonly delayLine: DelayLine | null;
  private readonly disturbancesAt: number;
  private readonly horizon: number;
  private hasSent = false;
  private samplesUnseen = 0;

  constructor(compiled: CompiledContent) {
    const { states, inputs, outputs, disturbances, measures, delay, horizon } = compiled.model;
    this.estimator = compiled.estimator && new Estimator(compiled, compiled.estimator);
    this.delayLine = delay > 0 ? new DelayLine(compiled) : null;
    this.state = this.estimator?.state ?? new Float64Array(states.length);
    this.offsets = this.estimator?.offsets ?? new Float64Array(0);
    this.disturbance = new Float64Array(disturbances.length);
    this.actingDisturbance = new Float64Array(disturbances.length);
    this.acting = new Float64Array(inputs.length);
    this.readings = measures === "state" ? states.length : outputs.length;
    this.measures = measures === "state" ? "states" : "outputs";
    this.disturbancesAt = compiled.layout.disturbances;
    this.horizon = horizon;
  }

  reset(input: ArrayLike<number>, guess?: ArrayLike<number>): void {
    this.acting.set(input);
    this.state.fill(0);
    this.estimator?.reset(guess);
    this.delayLine?.reset(this.acting);
    this.hasSent = false;
    this.samplesUnseen = 0;
  }

  /** Takes in a measurement, and says whether there is a state to solve from. */
  observe(measurement: ArrayLike<number>): boolean {
    const { estimator, state } = this;
    if (estimator) {
      this.pass();
      this.missing = estimator.correct(measurement, this.acting, this.disturbance);
      if (this.missing < this.readings) this.samplesUnseen = 0;
      return this.measures === "states" ? this.missing === 0 : estimator.started && !this.isBlind();
    }
    let missing = 0;
    for (let i = 0; i < state.length; i++) {
      if (Number.isFinite(measurement[i])) state[i] = measurement[i];
      else missing++;
    }
    this.missing = missing;
    return missing === 0;
  }

  /** A sample has gone by. */
  pass(): void {
    if (!this.estimator) return;
    if (this.hasSent) this.estimator.predict(this.acting, this.actingDisturbance);
    if (this.samplesUnseen < this.horizon) this.samplesUnseen++;
  }

  /** Prediction alone is trusted for as long as a plan would have lasted. */
  isBlind(): boolean {
    return this.samplesUnseen >= this.horizon;
  }

  writeTo(theta: Float64Array): void {
    const { state, disturbance, offsets } = this;
    for (let i = 0; i < state.length; i++) theta[i] = state[i];
    let at = this.disturbancesAt;
    for (let i = 0; i < disturbance.length; i++) theta[at++] = disturbance[i];
    for (let i = 0; i < offsets.length; i++) theta[at++] = offsets[i];
    this.delayLine?.predictAcross(theta, disturbance, offsets);
  }

  /** A command leaves for the plant. */
  send(command: Float64Array): void {
    if (this.delayLine) this.delayLine.exchange(command, this.acting);
    else if (this.estimator) this.acting.set(command);
    if (this.estimator) this.actingDisturbance.set(this.disturbance);
    this.hasSent = true;
  }
}
