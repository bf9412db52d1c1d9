// Residuals are seldom white. An autoregression of them says how much each fitted number can be trusted.
import { dot } from "./signals.js";

const MOST_LAGS = 30;
const ROWS_PER_LAG = 10;

export interface Noise {
  /** r(k) = Σ lags[i] r(k − 1 − i) + e(k). */
  lags: Float64Array;
  /** Of the residual r, and of its unforeseeable part e. */
  variance: number;
  innovationVariance: number;
}

/** Levinson's recursion, to the order that Akaike's criterion likes. Missing rows are zero, and not among `count`. */
export function fitNoise(residuals: Float64Array[], count: number): Noise {
  const most = Math.min(MOST_LAGS, Math.floor(count / ROWS_PER_LAG));
  const covariances = Array.from(
    { length: most + 1 },
    (_, lag) => residuals.reduce((sum, residual) => sum + dot(residual, residual.subarray(lag)), 0) / count,
  );
  const [variance] = covariances;
  let best: Noise = { lags: new Float64Array(0), variance, innovationVariance: variance };
  let { lags, innovationVariance } = best;
  const criterion = (left: number, order: number): number => count * Math.log(left) + 2 * order;
  for (let order = 1; order <= most && innovationVariance > 1e-12 * variance; order++) {
    const shorter = lags;
    const foreseen = shorter.reduce((sum, lag, i) => sum + lag * covariances[order - 1 - i], 0);
    const reflection = (covariances[order] - foreseen) / innovationVariance;
    lags = Float64Array.of(...shorter.map((lag, i) => lag - reflection * shorter[order - 2 - i]), reflection);
    innovationVariance *= 1 - reflection ** 2;
    if (criterion(innovationVariance, order) < criterion(best.innovationVariance, best.lags.length)) {
      best = { lags, variance, innovationVariance };
    }
  }
  return best;
}

/** The weights t for which Σ s(k) r(k) = Σ t(k) e(k) with e of unit variance. So Σ s r has the variance |t|². */
export function onInnovations({ lags, innovationVariance }: Noise, signal: Float64Array): Float64Array {
  const weights = new Float64Array(signal.length + lags.length);
  const deviation = Math.sqrt(innovationVariance);
  for (let k = signal.length - 1; k >= 0; k--) {
    let sum = deviation * signal[k];
    for (let i = 0; i < lags.length; i++) sum += lags[i] * weights[k + 1 + i];
    weights[k] = sum;
  }
  return weights.subarray(0, signal.length);
}

/** The residual's unforeseeable part, with unit variance. */
export function innovationsOf({ lags, innovationVariance }: Noise, residual: Float64Array): Float64Array {
  const deviation = Math.sqrt(innovationVariance) || 1;
  return residual.map((value, k) => {
    for (let i = 0; i < Math.min(k, lags.length); i++) value -= lags[i] * residual[k - 1 - i];
    return value / deviation;
  });
}
