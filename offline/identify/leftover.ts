// Whether any linear model could do much better: how much of the residuals the drives would still explain.
import { countReadings, type DataRecord } from "./data/record.js";
import { correlate } from "./numerics/correlate.js";
import { fitNoise, innovationsOf } from "./numerics/noise.js";
import { addScaled, centred, energyOf } from "./numerics/signals.js";

const LAGS = { most: 300, share: 0.1 };
/** What chance explains varies, so only this share of it is taken off. */
const SURE_CHANCE = 0.5;

/**
 * For each output, a generous share of the residual's energy. Once a drive is whitened, each of its lags explains a
 * part of its own. What its future explains is chance, and tells how much of the rest is.
 */
export function explainableShares(record: DataRecord, residuals: Float64Array[][]): number[] {
  const rows = record.stretches.reduce((sum, { length }) => sum + length, 0);
  const whitened = record.drives.map((_, j) => {
    const parts = record.stretches.map(({ drives }) => centred(drives[j]));
    const noise = fitNoise(parts, rows);
    return parts.map((part) => innovationsOf(noise, part));
  });
  const lags = Math.ceil(Math.min(LAGS.most, LAGS.share * rows));
  return residuals.map((parts, i) => {
    const explained = whitened.map((drive) => {
      const [past, future] = [new Float64Array(lags), new Float64Array(lags)];
      parts.forEach((part, s) => {
        addScaled(past, 1, correlate(part, drive[s]));
        addScaled(future, 1, correlate(drive[s], part).subarray(1));
      });
      return (energyOf([past]) - SURE_CHANCE * Math.min(energyOf([future]), energyOf([past]))) / energyOf(drive) || 0;
    });
    const present = countReadings(record, i) / rows;
    return Math.min(1, explained.reduce((sum, part) => sum + part, 0) / (present * energyOf(parts))) || 0;
  });
}
