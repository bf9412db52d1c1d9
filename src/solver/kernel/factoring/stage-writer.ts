import { reals, type Reals } from "../machine.js";
import type { SweepMap } from "../maps.js";
import type { f64, i32 } from "../numbers.js";
import { addRow, scaleRow } from "./row-loops.js";
import type { Rows } from "./rows.js";
import type { Script } from "./script.js";

/** Rewrites a stage's rows over [u; z] as rows over [z; w], under its policy, and puts them in a map. */
export class StageWriter {
  private readonly script: Script;
  private readonly rows: Rows;
  /** One row over [w; z]. */
  private readonly closed: Reals;
  private stage: i32 = 0;
  private variables: i32 = 0;
  private policy: Reals;
  private from: i32 = 0;

  constructor(script: Script, rows: Rows) {
    const closed = reals(rows.width);
    this.script = script;
    this.rows = rows;
    this.closed = closed;
    this.policy = closed;
  }

  begin(stage: i32, policy: Reals, from: i32): void {
    this.stage = stage;
    this.variables = this.script.kindAt(stage).variables;
    this.policy = policy;
    this.from = from;
  }

  /** The next z, which is the rows from `top` on, for one map or two. */
  writeNext(top: i32, map: SweepMap, other: SweepMap): void {
    for (let i = 0; i < this.script.states; i++) {
      this.close(top + i, 1);
      this.put(map, i);
      if (other !== map) this.put(other, i);
    }
  }

  /** One of the stage's results in the map is `scale` times this row. */
  writeRow(map: SweepMap, result: i32, row: i32, scale: f64): void {
    this.close(row, scale);
    this.put(map, this.script.states + result);
  }

  private close(row: i32, scale: f64): void {
    const rows = this.rows;
    const closed = this.closed;
    const at = row * rows.stride;
    scaleRow(closed, 0, scale, rows.values, at, rows.width);
    for (let j = 0; j < this.variables; j++) closed[j] = 0;
    for (let j = 0; j < this.variables; j++) {
      const entry = rows.values[at + j];
      if (entry !== 0) addRow(closed, 0, scale * entry, this.policy, this.from + j * rows.stride, j, rows.width);
    }
  }

  private put(map: SweepMap, line: i32): void {
    const closed = this.closed;
    const inputs = this.script.inputs;
    const states = this.script.states;
    const matrix = map.matrices[this.stage];
    const transposed = map.transposed[this.stage];
    for (let j = 0, columns = states + this.variables; j < columns; j++) {
      const entry = closed[j < states ? inputs + j : j - states];
      matrix.overwrite(line, j, entry);
      transposed.overwrite(j, line, entry);
    }
  }
}
