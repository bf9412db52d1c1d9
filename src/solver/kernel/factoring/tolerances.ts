// The factoring's tolerances. Generated C takes these, and for single precision those in `offline/qp/adjustable/source.ts`.
import type { f64 } from "../numbers.js";

/** The reciprocal of a squared length below this could overflow, so such a column counts as zero. */
export const LEAST_SQUARED: f64 = 1e-290;
/** A variable is undetermined when less than the first share of its column is its own, and needs care below the second. */
export const LEAST_OWN_SHARE: f64 = 1e-9;
export const ILL_CONDITIONED: f64 = 1e-3;
/** A sum that is this small beside its terms is a zero that rounding has blurred. */
export const CANCELLED: f64 = 1e-13;

/** With ‖Ah‖ at most this, the first Taylor term left out of exp(Ah) is below 1e-17. */
export const LARGEST_NORM: f64 = 0.25;
/** The inputs reach a direction if this share of it is new. */
export const NEW_SHARE: f64 = 1e-11;
/** Rounding splits a chain of integrators by nearly this much, so slower growth is not held against a plant. */
export const LEAST_GROWTH: f64 = 1.001;

/** These apply to a weight scaled to a unit diagonal, so that the user's units do not change the verdict. */
export const MOST_ASYMMETRY: f64 = 1e-6;
export const MOST_NEGATIVE: f64 = 1e-8;
export const NEGLIGIBLE_PIVOT: f64 = 1e-14;

/** Entries of `lqr`'s weight that are dying out are judged against this share of the largest, or failing that the second. */
export const DYING: f64 = 1e-12;
export const TINY_WEIGHT: f64 = 1e-150;
export const SETTLED: f64 = 1e-14;
/** Newton's method halves the change at least, so one below this that does not fall is rounding. */
export const STALLED: f64 = 1e-6;
/** A change below this, once it falls this steeply, is squared by the next step, which is then not needed. */
export const NEARLY_SETTLED: f64 = 1e-8;
export const STEEP_FALL: f64 = 1e-3;
/** A first gain is that of weights which this share of their largest entry makes definite. */
export const NUDGE: f64 = 1e-6;
