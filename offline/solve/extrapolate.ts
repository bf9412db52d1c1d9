// Proximal steps creep where the curvature is far below ε. While the active rows stay the same, each is a
// preconditioned gradient step, so conjugate directions and an exact line search go straight to where they would end.
import { dot } from "../../src/splitting/linear.js";
import type { Problem } from "./problem.js";
import { limitOf } from "./residuals.js";
import { addScaled, largestOf } from "./sparse.js";

/** A row that changes by less than this share of a direction runs along it. */
const PARALLEL = 1e-9;
/** No jump is longer than this many steps, since it magnifies the step's error as well. */
const LONGEST_JUMP = 1e6;

export class Extrapolation {
  /** The last direction, if the search along it reached the minimum. */
  private last?: { direction: Float64Array; curved: Float64Array };

  constructor(private readonly problem: Problem) {}

  /** The direction to search after the step d: conjugate to the last, or else d itself. */
  private directionAfter(d: Float64Array): Float64Array {
    if (!this.last) return d;
    const { direction, curved } = this.last;
    return addScaled(d.slice(), -dot(d, curved) / dot(direction, curved), direction);
  }

  /** The next centre: at least as good as centre + d. `gradient` is the Lagrangian's, at the centre and y. */
  next(centre: Float64Array, d: Float64Array, gradient: Float64Array, y: Float64Array): Float64Array {
    const { P } = this.problem;
    const direction = this.directionAfter(d);
    const curved = P.times(direction);
    const [slope, curvature] = [dot(gradient, direction), dot(direction, curved)];
    const minimum = curvature > 0 ? -slope / curvature : Infinity;
    const length = Math.min(minimum, this.room(centre, direction, y), LONGEST_JUMP);
    const change = length * (slope + (length * curvature) / 2);
    const better = slope < 0 && length >= 0 && change <= dot(gradient, d) + dot(d, P.times(d)) / 2;
    this.last = better && length === minimum ? { direction, curved } : undefined;
    return better ? addScaled(centre.slice(), length, direction) : addScaled(centre.slice(), 1, d);
  }

  /** How far the centre can go along the direction within the limits, and without passing one that has a multiplier. */
  private room(centre: Float64Array, direction: Float64Array, y: Float64Array): number {
    const { A } = this.problem;
    const parallel = PARALLEL * largestOf(direction);
    return A.times(direction).reduce((room, rate, i) => {
      if (Math.abs(rate) <= parallel) return room;
      const value = A.rowTimes(i, centre);
      if (Math.abs(rate) <= 8 * Number.EPSILON * value.size) return room;
      return Math.min(room, value.distanceTo(limitOf(this.problem, i, y[i] || rate)) / rate);
    }, Infinity);
  }
}
