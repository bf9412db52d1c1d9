import type { Entries } from "./entries.js";
import { reals, type Integers, type Reals } from "./machine.js";
import { CausalMap } from "./maps.js";
import type { i32 } from "./numbers.js";
import { Panels } from "./panels.js";

/** The Riccati sweep: stage k's matrix takes [z(k); w(k)] to [z(k+1); v(k)], from z(0) = 0. Linear in the horizon. */
export class SweepMap extends CausalMap {
  readonly states: i32;
  readonly stageCount: i32;
  /** The most values that go into or come out of one stage. */
  readonly width: i32;
  readonly rowStart: Integers;
  readonly variableStart: Integers;
  readonly matrices: Panels[] = [];
  readonly transposed: Panels[] = [];
  private readonly zeros: Reals;
  private readonly one: Reals;
  private readonly other: Reals;

  constructor(entries: Entries) {
    super();
    this.states = entries.integer("states");
    this.stageCount = entries.integer("stageCount");
    const width = entries.integer("width");
    this.width = width;
    this.rowStart = entries.integers("rowStart");
    this.variableStart = entries.integers("variableStart");
    this.zeros = reals(width);
    this.one = reals(width);
    this.other = reals(width);
    for (let k = 0; k < this.stageCount; k++) {
      const stage = entries.item("stages", k);
      this.matrices.push(new Panels(stage.part("matrix")));
      this.transposed.push(new Panels(stage.part("transposed")));
    }
  }

  forward(w: Reals, variableEnd: i32, base: Reals, v: Reals, rowEnd: i32): void {
    const states = this.states;
    const rowStart = this.rowStart;
    const variableStart = this.variableStart;
    let given = this.one;
    let result = this.other;
    for (let i = 0; i < states; i++) given[i] = 0;
    for (let k = 0; rowStart[k] < rowEnd; k++) {
      let columns = states;
      for (let j = variableStart[k]; j < variableStart[k + 1] && j < variableEnd; j++) given[columns++] = w[j];
      const matrix = this.matrices[k];
      matrix.multiply(matrix.rows, columns, 1, given, this.zeros, result);
      const end = rowStart[k + 1];
      for (let row = rowStart[k], i = states; row < end; row++, i++) v[row] = base[row] + result[i];
      const used = given;
      given = result;
      result = used;
    }
  }

  backward(mu: Reals, rowEnd: i32, base: Reals, w: Reals): void {
    const states = this.states;
    const rowStart = this.rowStart;
    const variableStart = this.variableStart;
    let given = this.one;
    let result = this.other;
    let stages = 0;
    while (rowStart[stages] < rowEnd) stages++;
    const variables = variableStart[this.stageCount];
    for (let j = variableStart[stages]; j < variables; j++) w[j] = base[j];
    for (let i = 0; i < states; i++) given[i] = 0;
    for (let k = stages - 1; k >= 0; k--) {
      const end = rowStart[k + 1];
      for (let row = rowStart[k], i = states; row < end; row++, i++) given[i] = mu[row];
      const matrix = this.transposed[k];
      matrix.multiply(matrix.rows, matrix.columns, 1, given, this.zeros, result);
      for (let j = variableStart[k], i = states; j < variableStart[k + 1]; j++, i++) w[j] = base[j] - result[i];
      const used = given;
      given = result;
      result = used;
    }
  }
}
