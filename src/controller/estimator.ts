import type { CompiledContent, EstimatorTables } from "./compiled.js";
import { allFinite, LinearMap, ModelStep } from "./linear.js";

/** A reading this large is a fault. Taken in, it would swamp the estimate for thousands of samples. */
const ABSURD = 1e17;

/** A steady-state filter for the state and the offsets. A reading that is missing is bridged by prediction. */
export class Estimator {
  readonly state: Float64Array;
  readonly offsets: Float64Array;
  /** False until there has been a reading or a guess to start from. */
  started = false;
  private readonly both: Float64Array;
  private readonly model: ModelStep;
  private readonly gain: LinearMap;
  private readonly sensors: LinearMap;
  private readonly sensorOffset: Float64Array;
  private readonly innovation: Float64Array;
  private readonly present: Uint8Array;
  private readonly kalman: { cross: LinearMap; covariance: Float64Array; start: LinearMap } | null;
  private readonly elimination: Float64Array;
  /** [y; u; d; 1], for the first estimate. */
  private readonly known: Float64Array;
  private readonly restingState: readonly number[];

  constructor(compiled: CompiledContent, { gain, offsetOnOutput, kalman }: EstimatorTables) {
    const { plant, states, inputs, disturbances, operatingPoint } = compiled.model;
    const readings = gain[0].length;
    this.both = new Float64Array(gain.length);
    this.state = this.both.subarray(0, states.length);
    this.offsets = this.both.subarray(states.length);
    this.model = new ModelStep(compiled);
    this.gain = new LinearMap(gain);
    const identity = states.map((_, i) => states.map((_, j) => Number(i === j)));
    this.sensors = new LinearMap(kalman ? plant.C.map((row, i) => [...row, ...offsetOnOutput[i]]) : identity);
    this.sensorOffset = kalman ? Float64Array.from(plant.outputOffset) : new Float64Array(readings);
    this.innovation = new Float64Array(readings);
    this.present = new Uint8Array(readings);
    this.kalman = kalman && {
      cross: new LinearMap(kalman.crossCovariance),
      covariance: Float64Array.from(kalman.innovationCovariance.flat()),
      start: new LinearMap(kalman.start),
    };
    this.elimination = new Float64Array(readings * readings);
    this.known = new Float64Array(readings + inputs.length + disturbances.length + 1).fill(1);
    this.restingState = operatingPoint.state;
  }

  reset(guess?: ArrayLike<number>): void {
    this.state.set(guess ?? this.restingState);
    this.offsets.fill(0);
    this.started = guess !== undefined && this.kalman !== null;
  }

  /** Moves the estimate across a sample in which u and d acted. */
  predict(u: Float64Array, d: Float64Array): void {
    if (!this.started) return;
    this.model.advance(this.both, u, d, this.offsets);
    if (!allFinite(this.both)) this.reset();
  }

  /** Takes in a measurement, and gives how many of its readings were missing. u and d are what act on the plant now. */
  correct(measurement: ArrayLike<number>, u: Float64Array, d: Float64Array): number {
    const { innovation, present, known, kalman } = this;
    innovation.set(this.sensorOffset);
    this.sensors.addTo(innovation, this.both);
    let missing = 0;
    for (let i = 0; i < innovation.length; i++) {
      const reading = measurement[i];
      present[i] = Number.isFinite(reading) && Math.abs(reading) < ABSURD ? 1 : 0;
      known[i] = present[i] ? reading : innovation[i];
      innovation[i] = known[i] - innovation[i];
      missing += 1 - present[i];
    }
    if (missing === innovation.length || (missing > 0 && !kalman)) return missing;
    if (!this.started) this.start(u, d);
    else if (missing === 0) this.gain.addTo(this.both, innovation);
    else if (kalman) {
      this.weighPresentReadings(kalman.covariance);
      kalman.cross.addTo(this.both, innovation);
    }
    if (!kalman) this.state.set(measurement);
    return missing;
  }

  private start(u: Float64Array, d: Float64Array): void {
    this.started = true;
    if (!this.kalman) return;
    this.known.set(u, this.innovation.length);
    this.known.set(d, this.innovation.length + u.length);
    this.both.fill(0);
    this.kalman.start.addTo(this.both, this.known);
  }

  /** innovation = S⁻¹ innovation over the readings that are present. S is positive definite, so it needs no pivoting. */
  private weighPresentReadings(covariance: Float64Array): void {
    const { innovation, present, elimination } = this;
    const size = innovation.length;
    elimination.set(covariance);
    for (let pivot = 0; pivot < size; pivot++) {
      for (let i = 0; i < size; i++) {
        if (i === pivot || !present[i] || !present[pivot]) continue;
        const share = elimination[i * size + pivot] / elimination[pivot * size + pivot];
        for (let j = pivot; j < size; j++) elimination[i * size + j] -= share * elimination[pivot * size + j];
        innovation[i] -= share * innovation[pivot];
      }
    }
    for (let i = 0; i < size; i++) if (present[i]) innovation[i] /= elimination[i * size + i];
  }
}
