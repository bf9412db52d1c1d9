import type { Named } from "./image.js";
import type { Table } from "./tables.js";

const PANEL = 8;

/** A matrix for the kernel's `Panels`: eight rows at a time, without their leading and trailing zero columns. */
export function panelEntries(table: Table, transposed = false): Named {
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
  return { rows, columns, layout: Int32Array.from(layout), values: packed.subarray(0, used) };
}
