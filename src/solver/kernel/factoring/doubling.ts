import type { f64, i32 } from "../numbers.js";
import { MOST_DOUBLINGS } from "./counts.js";
import { grid, type Grid } from "./grid.js";
import { DYING, TINY_WEIGHT } from "./tolerances.js";

/** The size of `change` on the unit diagonal of P. */
export function relativeSize(change: Grid, P: Grid): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < P.rows; i++) largest = Math.max(largest, P.get(i, i));
  const floor = DYING * largest + TINY_WEIGHT;
  let squared: f64 = 0;
  for (let i = 0; i < P.rows; i++) {
    const own = Math.abs(P.get(i, i)) + floor;
    for (let j = 0; j <= i; j++) {
      squared += (change.get(i, j) / own) * (change.get(i, j) / (Math.abs(P.get(j, j)) + floor));
    }
  }
  return Math.sqrt(squared);
}

/** The structure-preserving doubling algorithm for P = H + AᵀP(I + GP)⁻¹A. Write A, G and H; P takes H's place. */
export class Doubling {
  readonly A: Grid;
  readonly G: Grid;
  readonly H: Grid;
  private readonly transposed: Grid;
  private readonly damped: Grid;
  private readonly one: Grid;
  private readonly other: Grid;

  constructor(size: i32) {
    this.A = grid(size, size);
    this.G = grid(size, size);
    this.H = grid(size, size);
    this.transposed = grid(size, size);
    this.damped = grid(size, size);
    this.one = grid(size, size);
    this.other = grid(size, size);
  }

  /** Without G it solves a Lyapunov equation. False if P grows without end. */
  run(hasG: boolean, tolerance: f64): boolean {
    const A = this.A;
    const H = this.H;
    const one = this.one;
    const other = this.other;
    const damped = hasG ? this.damped : A;
    for (let doubling = 0; doubling < MOST_DOUBLINGS; doubling++) {
      this.transposed.transpose(A);
      if (hasG && !this.damp()) return false;
      one.multiply(H, damped);
      other.multiply(this.transposed, one);
      other.symmetrise();
      H.add(other, 1);
      const change = relativeSize(other, H);
      if (change <= tolerance) return true;
      if (!(change < Infinity)) return false;
      one.multiply(A, damped);
      A.copy(one, 1);
    }
    return false;
  }

  /** Forms (I + GH)⁻¹A, and moves G on. */
  private damp(): boolean {
    const one = this.one;
    const other = this.other;
    const damped = this.damped;
    one.multiply(this.G, this.H);
    one.addToDiagonal(1);
    damped.clear();
    damped.addToDiagonal(1);
    if (!damped.divideBy(one)) return false;
    one.multiply(damped, this.G);
    other.multiply(one, this.transposed);
    one.multiply(this.A, other);
    one.symmetrise();
    this.G.add(one, 1);
    one.copy(damped, 1);
    damped.multiply(one, this.A);
    return true;
  }
}
