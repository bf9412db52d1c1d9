import type { EstimatorTables } from "./compiled.js";
import { LinearMap } from "./linear.js";

/** All that format version 1 can do without some readings: weigh the others as if the covariance were still steady. */
export class SubsetGain {
  private readonly cross: LinearMap;
  private readonly covariance: Float64Array;
  private readonly elimination: Float64Array;

  constructor({ crossCovariance, innovationCovariance }: NonNullable<EstimatorTables["kalman"]>) {
    this.cross = new LinearMap(crossCovariance);
    this.covariance = Float64Array.from(innovationCovariance.flat());
    this.elimination = new Float64Array(this.covariance.length);
  }

  /** Adds PCᵀS⁻¹·surprises over the readings that are taken. S is positive definite, so it needs no pivoting. */
  correct(estimate: Float64Array, surprises: Float64Array, taken: Uint8Array): void {
    const { elimination } = this;
    const size = surprises.length;
    elimination.set(this.covariance);
    for (let pivot = 0; pivot < size; pivot++) {
      for (let i = 0; i < size; i++) {
        if (i === pivot || !taken[i] || !taken[pivot]) continue;
        const share = elimination[i * size + pivot] / elimination[pivot * size + pivot];
        for (let j = pivot; j < size; j++) elimination[i * size + j] -= share * elimination[pivot * size + j];
        surprises[i] -= share * surprises[pivot];
      }
    }
    for (let i = 0; i < size; i++) surprises[i] = taken[i] ? surprises[i] / elimination[i * size + i] : 0;
    this.cross.addTo(estimate, surprises);
  }
}
