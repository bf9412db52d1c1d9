// Matrices in the layouts of c/solver/: rows padded with zeros, in panels of four, each column after column.
import { isDense, type MapTable, type Table } from "../../src/solver/tables.js";
import { indices } from "../algebra/matrices.js";
import { LANES, padded } from "./target.js";

/** Blocks of values end to end, with where each starts and where the last ends. */
export interface Packed {
  values: number[];
  start: number[];
}

function linesOf({ rows, columns, values }: Table): number[][] {
  return indices(rows).map((row) => values.slice(row * columns, (row + 1) * columns));
}

export function extended(values: readonly number[], length: number, filler = 0): number[] {
  return indices(length).map((i) => values[i] ?? filler);
}

function block(lines: number[][], width: number): number[] {
  return indices(padded(lines.length) / LANES).flatMap((panel) =>
    indices(width * LANES).map((at) => lines[panel * LANES + (at % LANES)]?.[Math.floor(at / LANES)] ?? 0),
  );
}

function endToEnd(blocks: number[][]): Packed {
  const start = [0];
  for (const { length } of blocks) start.push(start[start.length - 1] + length);
  return { values: blocks.flat(), start };
}

export function packRows(table: Table): number[] {
  return block(linesOf(table), table.columns);
}

/** Each panel stops at the last column that it or an earlier one uses. */
function packDense(table: Table): Packed {
  const lines = linesOf(table);
  let width = 0;
  const panels = indices(padded(Math.max(1, table.rows)) / LANES).map((panel) => {
    const own = lines.slice(panel * LANES, (panel + 1) * LANES);
    width = Math.max(width, ...own.map((line) => padded(line.findLastIndex((value) => value !== 0) + 1)));
    return block(own, width);
  });
  return endToEnd(panels);
}

/** The length of the longest [z; w], with z padded. */
export function stageColumns({ states, stages }: MapTable): number {
  return padded(states) + stages.reduce((most, { columns }) => Math.max(most, columns - states), 1);
}

export function stageWidth(map: MapTable): number {
  return padded(stageColumns(map));
}

function packStages(map: MapTable): Packed {
  const { states } = map;
  const width = stageWidth(map);
  const blocks = map.stages.map((stage) => {
    const lines = linesOf(stage).map((line) => [
      ...extended(line.slice(0, states), padded(states)),
      ...line.slice(states),
    ]);
    return [...block(lines.slice(0, states), width), ...block(lines.slice(states), width)];
  });
  return endToEnd(blocks);
}

export function packMap(map: MapTable): Packed {
  return isDense(map) ? packDense(map.stages[0]) : packStages(map);
}

/** The map whose results are `scale` times this one's. */
export function scaledMap({ states, stages }: MapTable, scale: number): MapTable {
  const scaledStage = (stage: Table): Table => ({
    ...stage,
    values: stage.values.map((value, at) => (at < states * stage.columns ? value : scale * value)),
  });
  return { states, stages: stages.map(scaledStage) };
}
