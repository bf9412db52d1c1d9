import type { Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import { SQUARINGS } from "./counts.js";
import { grid, type Grid } from "./grid.js";
import { scaleRow, squaredRow } from "./row-loops.js";
import { LEAST_GROWTH, NEW_SHARE } from "./tolerances.js";

/** Tells whether a plant plainly has a growing mode that no input moves. */
export class Reach {
  /** Orthonormal rows that span what the inputs reach, and room for one more. */
  private readonly basis: Grid;
  private readonly power: Grid;
  private readonly square: Grid;
  private count: i32 = 0;

  constructor(states: i32) {
    this.basis = grid(states, states);
    this.power = grid(states, states);
    this.square = grid(states, states);
  }

  /** `plant` is [A − I, B], and `unit` has a typical size for each state. */
  isStabilisable(plant: Grid, inputs: i32, unit: Reals): boolean {
    const basis = this.basis;
    const power = this.power;
    const states = basis.rows;
    this.count = 0;
    for (let j = 0; j < inputs && this.count < states; j++) {
      for (let i = 0; i < states; i++) basis.set(this.count, i, plant.get(i, states + j) / unit[i]);
      this.offer();
    }
    // Directions are rows, so they are multiplied by the transpose.
    for (let i = 0; i < states; i++)
      for (let j = 0; j < states; j++) power.set(j, i, (plant.get(i, j) * unit[j]) / unit[i]);
    for (let next = 0; next < this.count && this.count < states; next++) {
      power.weighRows(basis.values, this.count * basis.stride, 0, basis.values, next * basis.stride, states);
      this.offer();
    }
    if (this.count === states) return true;
    power.addToDiagonal(1);
    for (let i = 0; i < states; i++) this.removeReached(power, i);
    power.copy(power, 1 / LEAST_GROWTH);
    for (let i = 0; i < SQUARINGS && power.norm(states) >= 1; i++) {
      this.square.multiply(power, power);
      power.copy(this.square, 1);
    }
    return power.norm(states) < 1;
  }

  /** Keeps the row after the basis, if it is new. */
  private offer(): void {
    const basis = this.basis;
    const at = this.count * basis.stride;
    const whole = squaredRow(basis.values, at, basis.columns);
    this.removeReached(basis, this.count);
    const left = squaredRow(basis.values, at, basis.columns);
    if (!(left > NEW_SHARE * NEW_SHARE * whole)) return;
    scaleRow(basis.values, at, 1 / Math.sqrt(left), basis.values, at, basis.columns);
    this.count++;
  }

  private removeReached(matrix: Grid, row: i32): void {
    const basis = this.basis;
    for (let other = 0; other < this.count; other++) {
      let share: f64 = 0;
      for (let j = 0; j < basis.columns; j++) share += matrix.get(row, j) * basis.get(other, j);
      for (let j = 0; j < basis.columns; j++) matrix.set(row, j, matrix.get(row, j) - share * basis.get(other, j));
    }
  }
}
