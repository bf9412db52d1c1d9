import { Factor } from "./factor.js";
import { reals, type Reals } from "./machine.js";
import type { f64, i32 } from "./numbers.js";
import type { Problem } from "./problem.js";
import { multiplyTriangles, rotateRows } from "./products.js";
import { LEAST_PIVOT } from "./tolerances.js";

/**
 * M_AA⁻¹ = TᵀT, with T the inverse of the Cholesky factor. A solve is then two products, which vectorise, where
 * substitution would wait on each entry in turn.
 */
export class TriangularFactor extends Factor {
  private readonly stride: i32;
  private readonly T: Reals;
  private readonly carry: Reals;
  private readonly overlap: Reals;
  private readonly p: Reals;

  constructor(problem: Problem, dense: boolean) {
    super(problem, dense);
    const freedoms = problem.variables + problem.squaredRows;
    const height = ((problem.rows < freedoms ? problem.rows : freedoms) + 3) & ~3;
    this.stride = height + 2;
    this.T = reals(height * (height + 2));
    this.carry = reals(height + 2);
    this.overlap = reals(height);
    this.p = reals(height);
  }

  solve(given: Reals, result: Reals): void {
    // The product runs in blocks of four, and zero times a leftover infinity would spoil it.
    for (let i = this.size; (i & 3) !== 0; i++) given[i] = 0;
    multiplyTriangles(this.T, this.stride, this.size, given, result);
  }

  append(row: i32, p: Reals, pivot: f64): void {
    const T = this.T;
    const size = this.size++;
    const start = size * this.stride;
    const scale = 1 / Math.sqrt(pivot);
    for (let i = 0; i < size; i++) T[start + i] = -scale * p[i];
    T[start + size] = scale;
    this.members[size] = row;
  }

  admit(row: i32): boolean {
    const size = this.size;
    if (this.leavesNoRoomFor(row)) return false;
    const overlap = this.overlap;
    const p = this.p;
    this.column(row, overlap);
    this.solve(overlap, p);
    let pivot = 1 + this.problem.compliance[row];
    let length: f64 = 1;
    for (let i = 0; i < size; i++) {
      pivot -= overlap[i] * p[i];
      length += p[i] * p[i];
    }
    if (!(pivot > LEAST_PIVOT * length)) return false;
    this.append(row, p, pivot);
    return true;
  }

  prune(): i32 {
    return -1;
  }

  /** Rotates the leaving column into one carried row, which is then dropped. Later rows move up and close the gap. */
  remove(position: i32): void {
    const T = this.T;
    const carry = this.carry;
    const stride = this.stride;
    const size = this.size;
    for (let i = 0; i < position; i++) carry[i] = T[position * stride + i];
    for (let i = position; i <= size; i++) carry[i] = 0;
    // The carried row's tail starts on an even index past its head, so that the two never share a pair.
    const tail = (position + 1) & ~1;
    let gathered = T[position * stride + position];
    let squared = gathered * gathered;
    for (let row = position + 1; row < size; row++) {
      const from = row * stride;
      const entry = T[from + position];
      squared += entry * entry;
      const length = Math.sqrt(squared);
      const c = gathered / length;
      const s = entry / length;
      rotateRows(T, from, from - stride, carry, 0, position, c, s);
      rotateRows(T, from + position + 1, from - stride + position, carry, tail, row - position, c, s);
      gathered = length;
    }
    this.clearRow(size - 1);
    this.forget(position);
  }

  clear(): void {
    while (this.size > 0) this.clearRow(--this.size);
  }

  private clearRow(row: i32): void {
    const T = this.T;
    const start = row * this.stride;
    for (let i = 0; i <= row; i++) T[start + i] = 0;
  }
}
