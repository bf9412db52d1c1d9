// The rows of a target's answer that tell how the limits keep it from its reference. The stage's first rows are its residuals.
import { added, type View } from "./recipe.js";

/** Adds to `count` rows from `to` on the change in those from `from` on that would take the first residuals to 0. */
export function makeGood(
  { values, stride }: View,
  columns: number,
  residuals: number,
  from: number,
  to: number,
  count: number,
): void {
  for (let i = 0; i < count; i++) {
    const at = (to + i) * stride;
    for (let k = 0; k < residuals; k++) {
      const share = -values[(from + i) * stride + k];
      for (let j = 0; j < columns; j++) values[at + j] = added(values[at + j], share * values[k * stride + j]);
    }
  }
}

/** Writes a residual in row `to`, and below it `slope` times the present state's distance from the target's. */
export function writeMiss(
  { values, stride }: View,
  columns: number,
  residual: number,
  firstState: number,
  to: number,
  slope: Float64Array,
  states: number,
): void {
  const lead = (to + 1) * stride;
  for (let j = 0; j < columns; j++) values[to * stride + j] = values[residual * stride + j];
  for (let i = 0; i < states; i++) {
    values[lead + columns - states + i] += slope[i];
    for (let j = 0; j < columns; j++) values[lead + j] -= slope[i] * values[(firstState + i) * stride + j];
  }
}
