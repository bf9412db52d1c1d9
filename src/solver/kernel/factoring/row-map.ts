import { integers, reals, type Integers, type Reals } from "../machine.js";
import { CausalMap } from "../maps.js";
import type { i32 } from "../numbers.js";
import { addRow, clearRow, dotFourRows, padded } from "./row-loops.js";

/** A causal matrix, row after row, as the factoring of a short horizon leaves it. */
export class RowMap extends CausalMap {
  readonly stride: i32;
  readonly values: Reals;
  /** How many variables each row depends on. Rows of zeros make up a multiple of four. */
  private readonly lengths: Integers;
  private readonly variables: i32;
  private readonly sum: Reals;

  constructor(stages: i32, rowStart: Integers, variableStart: Integers) {
    super();
    const lengths = integers(padded(rowStart[stages]));
    for (let row = rowStart[stages]; row < padded(rowStart[stages]); row++) lengths[row] = variableStart[stages];
    for (let k = 0; k < stages; k++) {
      for (let row = rowStart[k]; row < rowStart[k + 1]; row++) lengths[row] = variableStart[k + 1];
    }
    this.stride = padded(variableStart[stages]);
    this.values = reals(padded(rowStart[stages]) * padded(variableStart[stages]));
    this.lengths = lengths;
    this.sum = reals(variableStart[stages]);
    this.variables = variableStart[stages];
  }

  forward(w: Reals, variableEnd: i32, base: Reals, v: Reals, rowEnd: i32): void {
    const values = this.values;
    const lengths = this.lengths;
    const stride = this.stride;
    for (let top = 0; top < rowEnd; top += 4) {
      dotFourRows(values, top, stride, w, lengths[top + 3] < variableEnd ? lengths[top + 3] : variableEnd, base, v);
    }
  }

  backward(mu: Reals, rowEnd: i32, base: Reals, w: Reals): void {
    const values = this.values;
    const sum = this.sum;
    clearRow(sum, 0, this.variables);
    for (let row = 0; row < rowEnd; row++) {
      if (mu[row] !== 0) addRow(sum, 0, -mu[row], values, row * this.stride, 0, this.lengths[row]);
    }
    for (let j = 0; j < this.variables; j++) w[j] = base[j] + sum[j];
  }
}
