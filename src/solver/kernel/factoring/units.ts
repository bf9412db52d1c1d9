import type { Entries } from "../entries.js";
import { reals, type Integers, type Reals } from "../machine.js";
import type { f64, i32 } from "../numbers.js";
import { clearRow } from "./row-loops.js";
import type { Rows } from "./rows.js";
import type { Spread } from "./spread.js";
import { CANCELLED } from "./tolerances.js";

/** How each limited row is scaled. Call `start`, `take` for every row in order, and `finish`. */
export class Units {
  /** Each row's sqrt(diag M), and its reciprocal. A row that no variable moves has 1 and 0, and is switched off. */
  readonly unit: Reals;
  readonly scale: Reals;
  private readonly rows: i32;
  private readonly channelCount: i32;
  private readonly channel: Integers;
  private readonly givesWay: Integers;
  private readonly give: Reals;
  /** The largest unit of each channel's rows. */
  private readonly largest: Reals;
  private sum: f64 = 0;

  constructor(entries: Entries) {
    const tables = entries.part("adjustable");
    this.unit = entries.reals("unit");
    this.scale = reals(entries.integer("rows"));
    this.rows = entries.integer("rows");
    this.channelCount = tables.integer("channelCount");
    this.channel = tables.integers("channel");
    this.givesWay = tables.integers("givesWay");
    this.give = entries.reals("give");
    this.largest = reals(tables.integer("channelCount"));
  }

  start(): void {
    clearRow(this.largest, 0, this.channelCount);
    this.sum = 0;
  }

  /** Gives the scale. Until its channel has first been moved, a row's norm may be a zero that rounding has blurred. */
  take(row: i32, norm: f64, spread: Spread, rows: Rows, line: i32): f64 {
    const channel = this.channel[row];
    const moves = norm > (this.largest[channel] > 0 ? 0 : CANCELLED * spread.size(rows, line));
    const scale: f64 = moves ? 1 / norm : 0;
    this.unit[row] = moves ? norm : 1;
    this.scale[row] = scale;
    if (moves && norm > this.largest[channel]) this.largest[channel] = norm;
    this.sum += norm;
    return scale;
  }

  /** False if a norm has overflowed. */
  finish(): boolean {
    // A channel's violations count alike at every stage, and channels are compared by how far the inputs move them.
    for (let row = 0; row < this.rows; row++) {
      const givesWay = this.givesWay[row] !== 0 && this.scale[row] > 0;
      this.give[row] = givesWay ? this.unit[row] / this.largest[this.channel[row]] : 0;
    }
    return this.sum < Infinity;
  }
}
