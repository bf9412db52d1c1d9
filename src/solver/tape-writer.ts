import { isDense, startsOf, type MapTable, type Table } from "./tables.js";

const PANEL = 8;

/** Where an array lies on the tape. */
export interface Span {
  start: number;
  length: number;
}

/** Lays a problem out as one run of integers and one of doubles, which the kernel's `Tape` reads in the same order. */
export class TapeWriter {
  readonly wholes: number[] = [];
  valueCount = 0;
  private readonly blocks: { start: number; values: ArrayLike<number> }[] = [];

  integer(value: number | boolean): void {
    this.wholes.push(Number(value));
  }

  integers(values: ArrayLike<number>): Span {
    const start = this.wholes.push(values.length);
    for (let i = 0; i < values.length; i++) this.wholes.push(values[i]);
    return { start, length: values.length };
  }

  /** Each array starts on a cache line, and is followed by zeros to the end of a panel. */
  reals(values: ArrayLike<number>): Span {
    const start = this.valueCount;
    this.integer(start);
    this.blocks.push({ start, values });
    this.valueCount += Math.ceil(values.length / PANEL) * PANEL;
    return { start, length: values.length };
  }

  zeros(length: number): Span {
    return this.reals(new Float64Array(length));
  }

  /** Panels of eight rows, each without its leading and trailing zero columns. */
  panels(table: Table, transposed = false): void {
    const [rows, columns] = transposed ? [table.columns, table.rows] : [table.rows, table.columns];
    const [rowStride, columnStride] = transposed ? [1, table.columns] : [table.columns, 1];
    const layout: number[] = [];
    const packed = new Float64Array(Math.ceil(rows / PANEL) * PANEL * columns);
    let used = 0;
    for (let top = 0; top < rows; top += PANEL) {
      const height = Math.min(PANEL, rows - top);
      const isZero = (column: number): boolean => {
        for (let i = 0; i < height; i++) if (table.values[(top + i) * rowStride + column * columnStride]) return false;
        return true;
      };
      let first = 0;
      let end = columns;
      while (end > 0 && isZero(end - 1)) end--;
      while (first < end && isZero(first)) first++;
      layout.push(used, first, end);
      for (let column = first; column < end; column++, used += PANEL) {
        for (let i = 0; i < height; i++) packed[used + i] = table.values[(top + i) * rowStride + column * columnStride];
      }
    }
    this.integer(rows);
    this.integer(columns);
    this.integers(layout);
    this.reals(packed.subarray(0, used));
  }

  map(map: MapTable): void {
    this.integer(!isDense(map));
    if (!isDense(map)) {
      this.integer(map.states);
      this.integer(map.stages.length);
      this.integer(map.stages.reduce((most, stage) => Math.max(most, stage.rows, stage.columns), 0));
      this.integers(startsOf(map, "rows"));
      this.integers(startsOf(map, "columns"));
    }
    for (const stage of map.stages) {
      this.panels(stage);
      this.panels(stage, true);
    }
  }

  copyValuesTo(target: Float64Array): void {
    for (const { start, values } of this.blocks) target.set(values, start);
  }
}

/** For each count of leading rows, how many leading variables they depend on. */
export function variablesBefore(map: MapTable): number[] {
  const counts = [0];
  const variableStart = startsOf(map, "columns");
  map.stages.forEach(({ rows, columns, values }, k) => {
    for (let row = map.states; row < rows; row++) {
      let end = columns;
      while (isDense(map) && end > 0 && values[row * columns + end - 1] === 0) end--;
      counts.push(Math.max(counts[counts.length - 1], variableStart[k] + end - map.states));
    }
  });
  return counts;
}
