import type { f64, i32 } from "../numbers.js";
import { TAYLOR_TERMS } from "./counts.js";
import { grid, type Grid } from "./grid.js";
import { LARGEST_NORM } from "./tolerances.js";

/**
 * Samples dx/dt = Ax + Bu with u held. This is scaling and squaring, carried out on exp(Ah) − I. Squaring exp(Ah)
 * itself would round a slow mode's 1 + tiny to 1 when a fast mode, or a choice of units, forces a very small h. Only sums
 * and products are used, which a change of units merely rescales, so the matrix needs no balancing.
 */
export class Hold {
  /** exp(AT) − I, and beside it the integral of exp(At)·B over [0, T]. */
  readonly held: Grid;
  private readonly first: Grid;
  private readonly product: Grid;

  constructor(states: i32, columns: i32) {
    this.held = grid(states, columns);
    this.first = grid(states, columns);
    this.product = grid(states, columns);
  }

  /** `plant` is [A B]. False if the result overflows. */
  sample(plant: Grid, period: f64): boolean {
    const held = this.held;
    const first = this.first;
    const product = this.product;
    let norm = period * plant.norm(plant.rows);
    if (!(norm < Infinity)) return false;
    let doublings = 0;
    let h = period;
    for (; norm > LARGEST_NORM; doublings++) {
      norm /= 2;
      h /= 2;
    }
    // X + (Ah/2)(X + (Ah/3)(X + …)) with X = [A B]h.
    first.copy(plant, h);
    held.copy(first, 1);
    for (let k = TAYLOR_TERMS; k >= 2; k--) {
      product.multiply(first, held);
      held.copy(product, 1 / (k as f64));
      held.add(first, 1);
    }
    for (let i = 0; i < doublings; i++) {
      product.multiply(held, held);
      held.copy(held, 2);
      held.add(product, 1);
    }
    return held.norm(held.columns) < Infinity;
  }
}
