import type { EstimatorTables } from "./compiled.js";
import { MOST_SETTLING, SETTLED } from "./constants.js";
import { Covariance } from "./covariance.js";
import { ACTED, type Dynamics } from "./dynamics.js";
import type { History } from "./history.js";
import { allFinite, clear, copy, LinearMap } from "./linear.js";
import type { Keeper } from "./saved.js";
import { SubsetGain } from "./subset-gain.js";

/** What is known to have acted on the plant, or to act on it now. */
export interface Drives {
  /** The input that acts until the next measurement, which is also the one that a reading feeds through. */
  readonly acting: Float64Array;
  /** The measured disturbances during that sample, and now. */
  readonly actingDisturbance: Float64Array;
  readonly disturbance: Float64Array;
  readonly past: History;
}

/** A Kalman filter for the state and the offsets. While every reading comes, its gain is the steady one. */
export class Filter {
  /** [state; offsets]. */
  readonly estimate: Float64Array;
  readonly state: Float64Array;
  readonly offsets: Float64Array;
  /** After `expect`: what each sensor should read, by how much its last reading differs, and that difference's variance. */
  readonly expected: Float64Array;
  readonly surprises: Float64Array;
  readonly variances: Float64Array;
  readonly covariance: Covariance | null;
  private readonly subsetGain: SubsetGain | null;
  private readonly gain: LinearMap;

  constructor(
    { gain, kalman, doubt }: EstimatorTables,
    private readonly dynamics: Dynamics,
  ) {
    const readings = gain[0].length;
    this.estimate = new Float64Array(gain.length);
    this.state = this.estimate.subarray(0, dynamics.states);
    this.offsets = this.estimate.subarray(dynamics.states);
    this.expected = new Float64Array(readings);
    this.surprises = new Float64Array(readings);
    this.covariance = doubt ? new Covariance(doubt, dynamics) : null;
    this.variances = this.covariance?.variances ?? new Float64Array(readings);
    this.subsetGain = kalman && !doubt ? new SubsetGain(kalman) : null;
    this.gain = new LinearMap(gain);
  }

  /** Moves across the sample that has just ended. False if the estimate has overflowed. */
  predict({ acting, actingDisturbance, past }: Drives): boolean {
    const { covariance } = this;
    this.dynamics.advance(ACTED, this.estimate, acting, actingDisturbance, this.offsets, past);
    if (covariance && !covariance.isSettled) covariance.predict();
    return allFinite(this.estimate);
  }

  expect(readings: Float64Array, { acting, disturbance, past }: Drives): void {
    const { dynamics, expected, surprises, covariance, state } = this;
    copy(expected, dynamics.measuresState ? state : dynamics.outputsOf(state, acting, disturbance, this.offsets, past));
    for (let i = 0; i < expected.length; i++) surprises[i] = readings[i] - expected[i];
    if (this.isRetuned()) this.unsettle();
    if (covariance && !covariance.isSettled) covariance.expect(!this.isRetuned());
  }

  /** After `expect`, takes in the readings that are `taken`. */
  correct(readings: Float64Array, taken: Uint8Array): void {
    const { covariance, estimate, surprises } = this;
    let isWhole = true;
    for (let i = 0; i < taken.length; i++) if (!taken[i]) isWhole = false;
    if (!isWhole) this.unsettle();
    if (covariance && !covariance.isSettled) covariance.correct(estimate, surprises, taken);
    else if (isWhole) this.gain.addTo(estimate, surprises);
    else return this.subsetGain?.correct(estimate, surprises, taken);
    if (this.dynamics.measuresState) for (let i = 0; i < taken.length; i++) if (taken[i]) estimate[i] = readings[i];
  }

  /** Begins with the covariance that is steady for the plant in force. */
  startCovariance(): void {
    const { covariance, surprises, variances } = this;
    covariance?.settle();
    if (!covariance || !this.isRetuned()) return;
    this.dynamics.beginSample();
    covariance.unsettle();
    covariance.expect(false);
    clear(surprises);
    for (let k = 0, calm = 0; k < MOST_SETTLING && calm <= this.estimate.length; k++) {
      copy(this.expected, variances);
      covariance.correct(this.estimate, surprises, null);
      covariance.predict();
      covariance.expect(false);
      calm++;
      for (let i = 0; i < variances.length; i++) {
        if (Math.abs(variances[i] - this.expected[i]) > SETTLED * variances[i]) calm = 0;
      }
    }
  }

  /** Whether the compiled gain is for another plant. A measured state's gain is the same for any. */
  isRetuned(): boolean {
    return this.dynamics.isChanged && !this.dynamics.measuresState;
  }

  /** This sample lacks a reading, so the covariance will not be the steady one. */
  unsettle(): void {
    if (this.covariance?.isSettled) this.covariance.unsettle();
  }

  copyFrom(other: Filter): void {
    copy(this.estimate, other.estimate);
    if (other.covariance) this.covariance?.copyFrom(other.covariance);
  }

  keep(keeper: Keeper): void {
    keeper.arrays({ estimate: this.estimate });
    this.covariance?.keep(keeper);
  }
}
