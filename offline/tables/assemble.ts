// From rows of cells, with whatever stands above and between the data, to a table.
import { InputError } from "../../src/errors.js";
import { isMissing, isValue, PLAIN_NUMBER, sampleOf } from "./cells.js";
import { columnOf, columnsOf, firstDataRow, valueColumns, widthOf } from "./header.js";
import { splitSpacedHeader, type Row } from "./split.js";
import { Table, type TableOptions } from "./table.js";

export const MAX_MEGABYTES = 100;
const MAX_ROWS = 2_000_000;
const MAX_COLUMNS = 2000;

/** For a file of text: its lines, and what separates their cells. */
interface Text {
  lines: string[];
  separator: string;
}

export function checkRowCount(count: number): void {
  if (count > MAX_ROWS) throw new InputError(`it has over ${MAX_ROWS / 1e6} million rows: keep a part of it`);
}

function usualWidth(rows: Row[]): number {
  const widths = sampleOf(rows, 201).map(({ cells }) => widthOf(cells));
  return widths.sort((a, b) => a - b)[widths.length >> 1];
}

export function assembleTable(source: string, rows: Row[], options: TableOptions, text?: Text): Table {
  if (rows.length === 0) throw new InputError("the file is empty");
  const wide = rows.find(({ cells }) => cells.length > MAX_COLUMNS);
  if (wide) throw new InputError(`line ${wide.line} has over ${MAX_COLUMNS} cells: give each sample a row of its own`);
  const numeric = valueColumns(rows);
  const start = firstDataRow(rows, numeric);
  if (start < 0) throw new InputError("it has no rows of numbers");
  const warn = (row: Row, message: string): void => options.onWarning?.(`${source}:${row.line}: ${message}`);

  const isText = ({ cells }: Row): boolean => {
    if (PLAIN_NUMBER.test(cells[0])) return false;
    const filled = numeric.map((i) => cells[i] ?? "").filter((cell) => !isMissing(cell));
    const isHeaderAgain = cells.join() === rows[start - 1]?.cells.join();
    return isHeaderAgain || /^#(\s|$)/.test(cells[0]) || 2 * filled.filter(isValue).length < filled.length;
  };
  const texts = new Set(rows.slice(start).filter(isText));
  const body = rows.slice(start).filter((row) => !texts.has(row));
  if (body.length === 0) throw new InputError("it has no rows of numbers");
  if (texts.size > 0) warn([...texts][0], `text among the data is left out (${texts.size} of the rows)`);

  const width = usualWidth(body);
  const isSpaced = text?.separator === " ";
  const above = rows.slice(Math.max(0, start - 2), start);
  const titles = above.map(({ line, cells }) => (isSpaced ? splitSpacedHeader(text.lines[line - 1], width) : cells));
  const named = isSpaced && titles.at(-1)?.length !== width ? [] : columnsOf(titles, width);
  const count = named.length || body.reduce((most, { cells }) => Math.max(most, widthOf(cells)), 0);
  if (text) checkWidths(body, isSpaced || named.length === 0 ? width : count, text.separator, named.length > 0, warn);

  const columns = Array.from({ length: count }, (_, i) => named[i] ?? columnOf(""));
  const usual = text?.separator === ";" ? "," : undefined;
  return new Table(source, columns, body, { given: options.decimal, usual });
}

/** A row with more cells than the rest, or with fewer where blanks separate them, has its values in doubt. */
function checkWidths(
  body: Row[],
  width: number,
  separator: string,
  hasHeader: boolean,
  warn: (row: Row, message: string) => void,
): void {
  const [before, last] = [body.at(-2), body.at(-1)!];
  if (before && last.cells.length < Math.min(before.cells.length, width)) {
    warn(body.pop()!, "the last row is cut short, and is left out");
  }
  const most = hasHeader || separator === " " ? width : body[0].cells.length;
  const odd = body.find(({ cells }) => widthOf(cells) > most || (separator === " " && cells.length < width));
  if (!odd) return;
  const mends: Record<string, string> = {
    ",": "if numbers hold commas, save the file with semicolons or tabs",
    " ": "with spaces between the cells, write nan for a missing value",
  };
  throw new InputError(
    `line ${odd.line} has ${widthOf(odd.cells)} cells, but ${hasHeader ? "the header has" : "other rows have"} ` +
      `${most}: ${mends[separator] ?? "correct or delete it"}`,
  );
}
