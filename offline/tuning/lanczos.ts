import { Matrix } from "ml-matrix";
import { Random } from "../../src/random.js";
import { dot } from "../../src/splitting/linear.js";
import { RANK_THRESHOLD, spectrumBetween, symmetricEigen, type Spectrum } from "../metric/spectrum.js";
import type { Products } from "../qp/maps.js";

const STEPS = 100;
/** The search has used up every direction that it can reach. */
const EXHAUSTED = 1e-12;

/**
 * The ends of the spectrum of FᵀKF by Lanczos's method, in time linear in the horizon. Both estimates lie inside the
 * true ends; the smaller one converges slowly, so a large condition number is understated.
 */
export function estimateSpectrum(F: Products, metric: Float64Array): Spectrum {
  const random = new Random(1);
  const basis: Float64Array[] = [];
  const tridiagonal = new Matrix(STEPS + 1, STEPS + 1);
  // A start in the range of Fᵀ keeps the zero eigenvalues out.
  let next = F.transposeTimes(metric.map((weight) => Math.sqrt(weight) * random.normal()));
  for (let k = 0; k < STEPS; k++) {
    const length = Math.sqrt(dot(next, next));
    if (k > 0 && length <= EXHAUSTED * tridiagonal.get(0, 0)) break;
    if (k > 0) tridiagonal.set(k, k - 1, length).set(k - 1, k, length);
    const direction = next.map((entry) => entry / length);
    basis.push(direction);
    next = F.transposeTimes(F.times(direction).map((entry, row) => entry * metric[row]));
    tridiagonal.set(k, k, dot(next, direction));
    for (const earlier of basis.toReversed()) {
      const share = dot(next, earlier);
      for (let i = 0; i < next.length; i++) next[i] -= share * earlier[i];
    }
  }
  const { values } = symmetricEigen(tridiagonal.subMatrix(0, basis.length - 1, 0, basis.length - 1));
  const largest = values[values.length - 1];
  return spectrumBetween(values.find((value) => value > RANK_THRESHOLD * largest) ?? largest, largest);
}
