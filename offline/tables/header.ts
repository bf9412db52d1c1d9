// Where a table's data starts, and what the rows above it call each column.
import { isMissing, isValue, sampleOf } from "./cells.js";
import type { Row } from "./split.js";

export interface Column {
  /** The header's cell as it stands. Empty with no header. */
  title: string;
  name: string;
  unit: string;
}

const SAMPLED_ROWS = 200;
/** A date or a number may also be a title, so data starts with two whole rows, or with this many of any width. */
const RUN = 3;
const BRACKETED = /^(.*?)\s*(?:\(((?:[^()]|\([^()]*\))*)\)|\[([^[\]]*)\])$/;
const UNIT =
  /^([([].*[)\]]|.*[/%°].*|-|[munµkM]?(s|m|g|V|A|W|Pa|N|Nm|Hz|l|L|J|Wh|bar)|sec|min|h|deg ?[CF]?|rad|rpm|psi|cm|[CFK]|pH|ppm)$/;
const TRACE_PREFIX = /^(x|y|u|d|measured)\./;
const LONGEST_TITLE = 200;

/** How many cells a row has, up to the last that is filled. */
export function widthOf(cells: string[]): number {
  return cells.findLastIndex((cell) => cell !== "") + 1;
}

/** The columns that hold values in most of the rows that fill them. */
export function valueColumns(rows: Row[]): number[] {
  const balance: number[] = [];
  const sample = sampleOf(rows.slice(rows.length >> 1), SAMPLED_ROWS).filter(({ cells }) => cells.some(isValue));
  for (const { cells } of sample) {
    cells.forEach((cell, i) => isMissing(cell) || (balance[i] = (balance[i] ?? 0) + (isValue(cell) ? 1 : -1)));
  }
  return balance.flatMap((count, i) => (count > 0 ? [i] : []));
}

/** The place of the first row of data, or −1. */
export function firstDataRow(rows: Row[], columns: number[]): number {
  const isData = ({ cells }: Row): boolean => {
    const filled = columns.map((i) => cells[i] ?? "").filter((cell) => !isMissing(cell));
    return 2 * filled.filter(isValue).length > filled.length;
  };
  const isEmpty = ({ cells }: Row): boolean => cells.length > 1 && columns.every((i) => isMissing(cells[i] ?? ""));
  const starts = (row: Row, i: number): boolean =>
    isData(row) && rows.slice(i + 1, i + RUN).every((next) => isData(next) || isEmpty(next));
  const isWhole = (row?: Row): boolean => row !== undefined && isData(row) && row.cells.length > Math.max(...columns);
  const start = rows.findIndex((row, i) => starts(row, i) || (isWhole(row) && isWhole(rows[i + 1])));
  return start >= 0 ? start : rows.findIndex(isData);
}

export function columnOf(cell: string): Column {
  const title = cell.slice(0, LONGEST_TITLE).replace(/\s+/g, " ").replace("（", "(").replace("）", ")");
  const [, name, round, square] = BRACKETED.exec(title.replace("［", "[").replace("］", "]")) ?? [];
  return name ? { title, name, unit: (round ?? square).trim() } : { title, name: title, unit: "" };
}

/** The columns that the last rows above the data name: a header, perhaps over a row of units. None if they name none. */
export function columnsOf(above: string[][], width: number): Column[] {
  const isFull = (cells: string[] = []): boolean => cells.length >= Math.min(2, width) && widthOf(cells) > 0;
  const filled = (cells: string[]): string[] => cells.filter((cell) => cell !== "");
  const [upper = [], lower = []] = [above.at(-2), above.at(-1)];
  const isUnits = 2 * filled(lower).filter((cell) => UNIT.test(cell)).length > filled(lower).length;
  const hasUnits = isUnits && isFull(upper) && filled(upper).length >= Math.max(width - 1, filled(lower).length);
  const header = hasUnits ? upper : lower;
  if (!isFull(header) || (widthOf(header) === 1 && width > 1)) return [];
  const columns = header.map((cell, i) => {
    const column = columnOf(i === 0 ? cell.replace(/^(#+|% )\s*/, "") : cell);
    const unit = hasUnits ? (lower[i] ?? "").replace(/^[([](.*)[)\]]$|^-$/, "$1") : "";
    return { ...column, unit: column.unit || unit };
  });
  const isTrace = header[0] === "step" && header[1] === "time";
  return isTrace ? columns.map((column) => ({ ...column, name: column.name.replace(TRACE_PREFIX, "") })) : columns;
}
