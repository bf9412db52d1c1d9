import type { Entries } from "../entries.js";
import type { Integers, Reals } from "../machine.js";
import type { i32 } from "../numbers.js";
import type { Coefficients } from "./coefficients.js";
import { grid, type Grid } from "./grid.js";
import { Lqr } from "./lqr.js";
import { STALLED } from "./tolerances.js";

/** `terminal: lqr`, for the last stage's plant with the inputs that are on their way as further states. */
export class Terminal {
  readonly lqr: Lqr;
  private readonly coefficients: Coefficients;
  private readonly unit: Reals;
  /** The input in each lane of the shift register. */
  private readonly laneCount: i32;
  private readonly lanes: Integers;
  /** The state that each tap reads, or −1. Taps are the last columns of the step and sensor matrices. */
  private readonly tapCount: i32;
  private readonly tapState: Integers;
  private readonly C: Grid;
  private readonly weighted: Grid;
  private readonly transposed: Grid;

  constructor(entries: Entries, coefficients: Coefficients, size: i32, inputs: i32, unit: Reals) {
    const outputs = coefficients.sensors.rows;
    this.lqr = new Lqr(size, inputs);
    this.coefficients = coefficients;
    this.unit = unit;
    this.laneCount = entries.integer("laneCount");
    this.lanes = entries.integers("lanes");
    this.tapCount = entries.integer("tapCount");
    this.tapState = entries.integers("tapState");
    this.C = grid(outputs, size);
    this.weighted = grid(outputs, size);
    this.transposed = grid(size, outputs);
  }

  /** Leaves the weight in `lqr.P`. False if there is none. */
  solve(state: Grid, output: Grid, input: Grid): boolean {
    const lqr = this.lqr;
    this.writePlant();
    this.weighted.multiply(output, this.C);
    this.transposed.transpose(this.C);
    lqr.Q.multiply(this.transposed, this.weighted);
    for (let i = 0; i < state.rows; i++) {
      for (let j = 0; j < state.rows; j++) lqr.Q.set(i, j, lqr.Q.get(i, j) + state.get(i, j));
    }
    lqr.Q.symmetrise();
    lqr.R.copy(input, 1);
    lqr.R.symmetrise();
    return lqr.solve(this.unit) <= STALLED;
  }

  private writePlant(): void {
    const coefficients = this.coefficients;
    const A = this.lqr.A;
    const B = this.lqr.B;
    const states = coefficients.stepRows;
    const top = (coefficients.plantCount - 1) * states;
    this.spread(A, coefficients.steps, top, states);
    this.spread(this.C, coefficients.sensors, 0, this.C.rows);
    B.clear();
    for (let i = 0; i < states; i++) {
      for (let j = 0; j < B.columns; j++) B.set(i, j, coefficients.steps.get(top + i, states + j));
    }
    for (let lane = 0; lane < this.laneCount; lane++) B.set(states + lane, this.lanes[lane], 1);
    for (let i = states + this.laneCount; i < A.rows; i++) A.set(i, i - this.laneCount, 1);
  }

  /** Some rows of a matrix, with its taps on the states that they read. */
  private spread(target: Grid, matrix: Grid, top: i32, count: i32): void {
    target.clear();
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < this.coefficients.stepRows; j++) target.set(i, j, matrix.get(top + i, j));
      for (let tap = 0, j = matrix.columns - this.tapCount; tap < this.tapCount; tap++, j++) {
        if (this.tapState[tap] >= 0) target.set(i, this.tapState[tap], matrix.get(top + i, j));
      }
    }
  }
}
