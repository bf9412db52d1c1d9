// Starting points for a fit of another shape.
import { LAGGED_INTEGRATOR, pathOf, slowestLag, stepResponse, termsOf } from "./path.js";
import type { Path, Shape, Terms } from "./path.js";

/** A lag of over this share of the test may be an integrator. */
const SLOW_SHARE = 0.1;

/** Paths of another shape that respond much as this one does. */
export function recast(path: Path, shape: Shape, rows: number): Path[] {
  const terms = termsOf(path);
  const { gain, deadTime, a1, a2, lead } = terms;
  const as = (...changes: Partial<Terms>[]): Path[] => changes.map((change) => pathOf(shape, { ...terms, ...change }));
  const slow = Math.min(a1, slowestLag(terms));
  const part = Math.min(Math.max(deadTime / 2, 0.5), a1 / 3 || Infinity);
  if (shape.integrates !== path.shape.integrates) {
    if (shape.hasLead !== path.shape.hasLead) return [];
    if (shape.integrates)
      return shape.lags === path.shape.lags - 1 ? as({ gain: gain / slow, lead: lead / slow, a1: a1 - slow || 1 }) : [];
    return shape.lags === path.shape.lags + 1
      ? as({ gain: gain * rows, lead: lead * rows, a1: a1 + rows, a2: a1 * rows })
      : [];
  }
  if (shape.lags < path.shape.lags)
    return as({ a1: slow, deadTime: deadTime + a1 - slow + (shape.lags === 0 ? slow : 0) });
  const split = shape.integrates ? { a1: part } : { a1: a1 + part, a2: a1 * part };
  const lagged = shape.lags > path.shape.lags ? { ...split, deadTime: deadTime - part } : {};
  if (!shape.hasLead || path.shape.hasLead) return as(lagged);
  // A lead may hide in an inverse response that was taken for dead time, or beside a slow tail.
  const inverse = { ...lagged, deadTime: deadTime / 3, lead: (-gain * deadTime) / 3 };
  const tail = shape.lags === 2 && a2 === 0 ? [{ a1: 3.5 * a1, a2: 1.5 * a1 ** 2, lead: 2.5 * gain * a1 }] : [];
  return as(lagged, ...(deadTime > 2 ? [inverse] : []), ...tail);
}

/** A very slow path as an integrator that starts to rise alike. Any other path as it is. */
export function asIntegrator(path: Path, rows: number): Path {
  const terms = termsOf(path);
  const early = SLOW_SHARE * rows;
  if (path.shape.integrates || slowestLag(terms) < early) return path;
  const gain = stepResponse(path.shape, terms, early) / early;
  return pathOf(LAGGED_INTEGRATOR, { ...terms, gain, a1: Math.max(1, Math.min(terms.a2 / terms.a1, early / 10)) });
}
