// Columns of any length in bounded memory. Once they are too long, each stretch of samples is kept by its start and by
// every column's peaks, so no spike is lost.
import type { Values } from "./types.js";

/** A chart with more points than this is slow to draw. */
export const MOST_POINTS = 20_000;
/** After thinning, this share of the room is in use at most. */
const FILL = 0.5;

export class Thinned {
  /** Row by row: the sample's number, its x, and its value in each column. */
  private cells = new Float64Array(0);
  private readonly width: number;
  private length = 0;
  private samples = 0;
  private stretch = 1;

  constructor(
    columns: number,
    private readonly capacity: number,
  ) {
    this.width = columns + 2;
  }

  get isThinned(): boolean {
    return this.stretch > 1;
  }

  add(x: number, values: ArrayLike<number>): void {
    while (this.length >= this.capacity) this.thinTo(FILL * this.capacity);
    const at = this.length++ * this.width;
    if (at === this.cells.length) {
      const larger = new Float64Array(Math.min(2 * this.length + 62, this.capacity) * this.width);
      larger.set(this.cells);
      this.cells = larger;
    }
    this.cells[at] = this.samples++;
    this.cells[at + 1] = x;
    this.cells.set(values, at + 2);
  }

  /** What is not finite is a gap. */
  read(): { x: number[]; columns: Values[] } {
    if (this.isThinned) this.thin();
    const column = (j: number): number[] =>
      Array.from({ length: this.length }, (_, i) => this.cells[i * this.width + j]);
    const columns = Array.from({ length: this.width - 2 }, (_, j) => column(j + 2));
    return { x: column(1), columns: columns.map((values) => values.map((v) => (Number.isFinite(v) ? v : null))) };
  }

  private thinTo(most: number): void {
    if (this.isThinned) this.thin();
    while (this.length > most) {
      this.stretch *= 2;
      this.thin();
    }
  }

  private thin(): void {
    const { cells, width, length } = this;
    const stretchOf = (row: number): number => Math.floor(cells[row * width] / this.stretch);
    const isKept = new Uint8Array(length).fill(1, -1);
    for (let first = 0, end = 1; first < length; first = end++) {
      while (end < length && stretchOf(end) === stretchOf(first)) end++;
      isKept[first] = 1;
      for (let j = 2; j < width; j++) {
        let [lowest, highest, least, greatest] = [first, first, Infinity, -Infinity];
        for (let row = first; row < end; row++) {
          const value = cells[row * width + j];
          if (value < least) [lowest, least] = [row, value];
          if (value > greatest) [highest, greatest] = [row, value];
        }
        isKept[lowest] = isKept[highest] = 1;
      }
    }
    this.length = 0;
    isKept.forEach((kept, row) => kept && cells.copyWithin(this.length++ * width, row * width, (row + 1) * width));
  }
}
