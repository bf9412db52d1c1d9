import type { Entries } from "./entries.js";
import type { Integers, Reals } from "./machine.js";
import type { f64, i32 } from "./numbers.js";
import { multiplyPanels } from "./products.js";

/** A matrix in the layout of `multiplyPanels`. */
export class Panels {
  readonly rows: i32;
  readonly columns: i32;
  readonly layout: Integers;
  private readonly values: Reals;

  constructor(entries: Entries) {
    this.rows = entries.integer("rows");
    this.columns = entries.integer("columns");
    this.layout = entries.integers("layout");
    this.values = entries.reals("values");
  }

  /** y = base + scale·Ax, for the rows before `rowEnd`, where x is zero from `columnEnd` on. */
  multiply(rowEnd: i32, columnEnd: i32, scale: f64, x: Reals, base: Reals, y: Reals): void {
    multiplyPanels(this.values, this.layout, rowEnd, columnEnd, scale, x, base, y);
  }

  /** Only for a matrix that is stored whole, with its zeros. */
  overwrite(row: i32, column: i32, value: f64): void {
    this.values[(row & ~7) * this.columns + 8 * column + (row & 7)] = value;
  }

  entry(row: i32, column: i32): f64 {
    const panel = 3 * (row >> 3);
    const first = this.layout[panel + 1];
    if (column < first || column >= this.layout[panel + 2]) return 0;
    return this.values[this.layout[panel] + 8 * (column - first) + (row & 7)];
  }
}
