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

  /**
   * For a matrix that is stored whole, with its zeros. It becomes rows that lie `stride` apart, whose `lead` entries from
   * `first` on are taken before those from the start.
   */
  overwrite(rows: Reals, stride: i32, first: i32, lead: i32): void {
    const values = this.values;
    const columns = this.columns;
    for (let i = 0, from = 0; i < this.rows; i++, from += stride) {
      let at = (i & ~7) * columns + (i & 7);
      for (let j = from + first, end = j + lead; j < end; j++, at += 8) values[at] = rows[j];
      for (let j = from, end = j + columns - lead; j < end; j++, at += 8) values[at] = rows[j];
    }
  }

  /** The same, for a matrix that becomes their transpose. */
  overwriteTransposed(rows: Reals, stride: i32, first: i32, lead: i32): void {
    const values = this.values;
    const length = 8 * this.columns;
    for (let i = 0; i < this.rows; i++) {
      let from = i < lead ? first + i : i - lead;
      for (let at = (i >> 3) * length + (i & 7), end = at + length; at < end; at += 8, from += stride)
        values[at] = rows[from];
    }
  }

  entry(row: i32, column: i32): f64 {
    const panel = 3 * (row >> 3);
    const first = this.layout[panel + 1];
    if (column < first || column >= this.layout[panel + 2]) return 0;
    return this.values[this.layout[panel] + 8 * (column - first) + (row & 7)];
  }
}
