import type { DoubtTables } from "./compiled.js";
import { LEAST_VARIANCE, MOST_DOUBT, SETTLED, SHARPENED_NOISE } from "./constants.js";
import type { Dynamics } from "./dynamics.js";
import { clear } from "./linear.js";
import type { Keeper } from "./saved.js";

/**
 * The covariance of the estimate's error, for any pattern of readings. It is held as a square root and only ever turned
 * by reflections, so it stays positive in any precision. While it is the steady one, nothing here runs.
 *
 * Each row of `root` gives one error as a sum of independent unit noises:
 *
 *                 before   readings' noise   process noise
 *     readings [    CL          √R                 0       ]
 *     estimate [     L           0                 0       ]
 */
export class Covariance {
  isSettled = true;
  /** Whether the last prediction left a doubt so large that it had to be capped. */
  isCapped = false;
  /** Of each reading's surprise at this sample. */
  readonly variances: Float64Array;
  private readonly root: Float64Array;
  private readonly column: Float64Array;
  private readonly offsetsInColumn: Float64Array;
  private readonly readings: number;
  private readonly size: number;
  private readonly width: number;
  private readonly steadyRoot: Float64Array;
  private readonly processRoot: Float64Array;
  private readonly noiseRoot: Float64Array;
  /** For each row of `root`. */
  private readonly steadyVariances: Float64Array;
  private readonly mostVariances: Float64Array;

  constructor(
    tables: DoubtTables,
    private readonly dynamics: Dynamics,
  ) {
    this.readings = tables.noiseRoot.length;
    this.size = tables.steadyRoot.length;
    this.width = 2 * this.size + this.readings;
    this.root = new Float64Array((this.readings + this.size) * this.width);
    this.column = new Float64Array(this.size);
    this.offsetsInColumn = this.column.subarray(dynamics.states);
    this.steadyRoot = Float64Array.from(tables.steadyRoot.flat());
    this.processRoot = Float64Array.from(tables.processRoot.flat());
    this.noiseRoot = Float64Array.from(tables.noiseRoot.flat());
    this.steadyVariances = Float64Array.from(tables.steadyVariances);
    this.mostVariances = Float64Array.from(tables.mostVariances);
    this.variances = this.steadyVariances.slice(0, this.readings);
  }

  /** Leaves the steady covariance. */
  unsettle(): void {
    const { root, size, readings, width, steadyRoot } = this;
    this.isSettled = false;
    for (let i = 0; i < size; i++) {
      const at = (readings + i) * width;
      for (let j = 0; j < width; j++) root[at + j] = j < size ? steadyRoot[i * size + j] : 0;
    }
    this.loadReadings();
  }

  widen(factor: number): void {
    const { root } = this;
    for (let at = this.readings * this.width; at < root.length; at++) root[at] *= factor;
  }

  /** L becomes the triangular root of [AL, √Q]. */
  predict(): void {
    const { root, column, size, readings, width, processRoot } = this;
    const first = readings * width;
    for (let j = 0; j < size + readings; j++) {
      this.readColumn(j);
      const next = this.dynamics.nextError(column, this.offsetsInColumn);
      for (let i = 0; i < next.length; i++) root[first + i * width + j] = next[i];
    }
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) root[first + i * width + size + readings + j] = processRoot[i * size + j];
    }
    for (let i = 0; i < size; i++) this.reflect(readings + i, i, i, width, readings + i + 1, readings + size);
    this.capDoubt();
  }

  /** Finds the readings' variances before a measurement, and notices when all is steady again. */
  expect(maySettle: boolean): void {
    const { root, readings, size, width, steadyVariances } = this;
    this.loadReadings();
    let isSteady = maySettle;
    for (let i = 0; i < readings + size; i++) {
      let variance = 0;
      for (let j = 0; j < size + readings; j++) variance += root[i * width + j] * root[i * width + j];
      if (i < readings) this.variances[i] = variance;
      if (!(Math.abs(variance - steadyVariances[i]) <= SETTLED * steadyVariances[i])) isSteady = false;
    }
    if (isSteady) this.settle();
  }

  /** Takes in the surprises of the readings that are `taken`, or of all, one at a time. They are used up. */
  correct(estimate: Float64Array, surprises: Float64Array, taken: Uint8Array | null): void {
    const { root, readings, size, width } = this;
    for (let i = 0; i < readings; i++) {
      if (taken && !taken[i]) continue;
      const pivot = size + i;
      this.reflect(i, pivot, 0, size + readings, i + 1, readings + size);
      if (root[i * width + pivot] === 0) continue;
      const noise = surprises[i] / root[i * width + pivot];
      for (let row = i + 1; row < readings + size; row++) {
        if (row < readings) surprises[row] -= root[row * width + pivot] * noise;
        else estimate[row - readings] += root[row * width + pivot] * noise;
        root[row * width + pivot] = 0;
      }
    }
  }

  /**
   * Whether a dead sensor's reading is in too much doubt, and in a way that the living ones do not see. An offset between
   * two sensors does not count, or no sensor could stand in for another.
   */
  hasUnseenDoubt(dead: Uint8Array): boolean {
    const { root, readings, size, width } = this;
    this.loadReadings(true);
    for (let i = 0; i < readings; i++) {
      if (dead[i]) continue;
      this.reflect(i, size + i, 0, size + readings, 0, readings);
      for (let row = 0; row < readings; row++) root[row * width + size + i] = 0;
    }
    let isTooLarge = false;
    for (let i = 0; i < readings; i++) {
      let variance = 0;
      for (let j = 0; j < size + readings; j++) variance += root[i * width + j] * root[i * width + j];
      if (dead[i] && variance > this.mostVariances[i]) isTooLarge = true;
    }
    this.loadReadings();
    return isTooLarge;
  }

  copyFrom(other: Covariance): void {
    this.isSettled = other.isSettled;
    this.variances.set(other.variances);
    if (!other.isSettled) this.root.set(other.root);
  }

  keep(keeper: Keeper): void {
    this.isSettled = keeper.flag("isSettled", this.isSettled);
    if (!this.isSettled) keeper.arrays({ root: this.root.subarray(this.readings * this.width) });
    else if (keeper.isRestoring) this.settle();
  }

  settle(): void {
    this.isSettled = true;
    this.isCapped = false;
    for (let i = 0; i < this.readings; i++) this.variances[i] = this.steadyVariances[i];
  }

  /** Fills the readings' rows from L, for the sensors as they are, or all but free of noise and with no offsets. */
  private loadReadings(isSharpened = false): void {
    const { root, readings, size, width, noiseRoot } = this;
    for (let j = 0; j < size; j++) {
      this.readColumn(j);
      if (isSharpened) clear(this.offsetsInColumn);
      const seen = this.dynamics.measuresState
        ? this.column
        : this.dynamics.outputsOfError(this.column, this.offsetsInColumn);
      for (let i = 0; i < readings; i++) root[i * width + j] = seen[i];
    }
    const share = isSharpened ? SHARPENED_NOISE : 1;
    for (let i = 0; i < readings; i++) {
      for (let j = 0; j < readings; j++) root[i * width + size + j] = share * noiseRoot[i * readings + j];
    }
  }

  private readColumn(j: number): void {
    const { root, column, readings, width } = this;
    for (let i = 0; i < column.length; i++) column[i] = root[(readings + i) * width + j];
  }

  /** Turns columns `from` to `to` so that all of one row in them lies in `pivot`. Rows `first` to `end` follow. */
  private reflect(row: number, pivot: number, from: number, to: number, first: number, end: number): void {
    const { root, width } = this;
    const at = row * width;
    let squared = 0;
    for (let j = from; j < to; j++) squared += root[at + j] * root[at + j];
    const length = squared < LEAST_VARIANCE ? 0 : root[at + pivot] > 0 ? -Math.sqrt(squared) : Math.sqrt(squared);
    root[at + pivot] -= length;
    for (let other = first; other < end && length !== 0; other++) {
      if (other === row) continue;
      let sum = 0;
      for (let j = from; j < to; j++) sum += root[other * width + j] * root[at + j];
      const share = sum / (length * root[at + pivot]);
      for (let j = from; j < to; j++) root[other * width + j] += share * root[at + j];
    }
    for (let j = from; j < to; j++) root[at + j] = j === pivot ? length : 0;
  }

  /** Shrinks whole columns, which keeps the directions in which the doubt lies. */
  private capDoubt(): void {
    const { root, readings, size, width, steadyVariances } = this;
    this.isCapped = false;
    for (let j = 0; j < size; j++) {
      let share = 1;
      for (let row = readings + j; row < readings + size; row++) {
        const most = MOST_DOUBT * Math.sqrt(steadyVariances[row]);
        const entry = Math.abs(root[row * width + j]);
        if (most > 0 && share * entry > most) share = most / entry;
      }
      if (share < 1) this.isCapped = true;
      for (let row = readings + j; row < readings + size && share < 1; row++) root[row * width + j] *= share;
    }
  }
}
