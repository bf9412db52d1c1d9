import { reals, type Reals } from "../machine.js";
import type { i32 } from "../numbers.js";
import { grid, type Grid } from "./grid.js";
import { clearRow } from "./row-loops.js";
import { MOST_ASYMMETRY, MOST_NEGATIVE, NEGLIGIBLE_PIVOT } from "./tolerances.js";

/** Finds S with SᵀS = a weight, of the weight's rank, by Cholesky's method with the largest pivot first. */
export class RootFinder {
  /** Whether the last weight was symmetric and semidefinite. */
  isConvex: boolean = true;
  private readonly rest: Grid;
  private readonly sizes: Reals;

  constructor(largest: i32) {
    this.rest = grid(largest, largest);
    this.sizes = reals(largest);
  }

  /** Writes S into `roots` from `top` on, and gives its rank. S is that of a matrix nearby unless `isConvex`. */
  find(weight: Grid, roots: Grid, top: i32): i32 {
    const rest = this.rest;
    const size = weight.rows;
    this.takeScaled(weight);
    let rank = 0;
    for (; rank < size; rank++) {
      let pivot = 0;
      for (let i = 1; i < size; i++) if (rest.get(i, i) > rest.get(pivot, pivot)) pivot = i;
      const diagonal = rest.get(pivot, pivot);
      if (!(diagonal > NEGLIGIBLE_PIVOT * size)) break;
      const at = (top + rank) * roots.stride;
      const length = Math.sqrt(diagonal);
      clearRow(roots.values, at, roots.columns);
      for (let j = 0; j < size; j++) roots.values[at + j] = (rest.get(pivot, j) / length) * this.sizes[j];
      for (let i = 0; i < size; i++) {
        if (i !== pivot && rest.get(i, pivot) !== 0) rest.addToRow(i, -rest.get(i, pivot) / diagonal, pivot);
      }
      for (let j = 0; j < size; j++) {
        rest.set(pivot, j, 0);
        rest.set(j, pivot, 0);
      }
    }
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) if (!(Math.abs(rest.get(i, j)) <= MOST_NEGATIVE * size)) this.isConvex = false;
    }
    return rank;
  }

  private takeScaled(weight: Grid): void {
    const sizes = this.sizes;
    this.isConvex = true;
    this.rest.clear();
    for (let i = 0; i < weight.rows; i++) {
      if (!(weight.get(i, i) >= 0)) this.isConvex = false;
      sizes[i] = weight.get(i, i) > 0 ? Math.sqrt(weight.get(i, i)) : 0;
      this.rest.set(i, i, sizes[i] > 0 ? 1 : 0);
      for (let j = 0; j < i; j++) {
        const below = weight.get(i, j);
        const above = weight.get(j, i);
        if (below === 0 && above === 0) continue;
        const largest = sizes[i] * sizes[j];
        const mean = above / 2 + below / 2;
        const isBounded = Math.abs(mean) <= (1 + MOST_ASYMMETRY) * largest;
        if (!isBounded || !(Math.abs(above - below) <= MOST_ASYMMETRY * largest)) this.isConvex = false;
        if (!isBounded || largest === 0) continue;
        this.rest.set(i, j, mean / largest);
        this.rest.set(j, i, mean / largest);
      }
    }
  }
}
