import { InputError } from "../../src/errors.js";
import { decodeText } from "../files/decode.js";
import { inFile } from "../files/errors.js";
import { readBytes } from "../files/bytes.js";
import { assembleTable, checkRowCount, MAX_MEGABYTES } from "./assemble.js";
import { splitRows } from "./split.js";
import type { Table, TableOptions } from "./table.js";

/** A Markdown fence, Excel's note of the separator, or a rule under the header. */
const DECORATION = /^(```\w*|"?sep=."?|[-=+|:\s]*[-=]{3}[-=+|:\s]*)$/i;
const LONGEST_DECORATION = 500;

export function readTableBytes(path: string): Buffer {
  return inFile(path, () => readBytes(path, "a table", MAX_MEGABYTES));
}

export function isZip(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 4) === "PK\x03\x04";
}

/** Reads a table that is saved as text: CSV, TSV, or columns between runs of spaces. */
export function readTextTable(path: string, options: TableOptions = {}): Table {
  return parseTextTable(path, readTableBytes(path), options);
}

export function parseTextTable(source: string, bytes: Buffer, options: TableOptions = {}): Table {
  return inFile(source, () => {
    if (isZip(bytes)) throw new InputError("this is a workbook or an archive: save the table as CSV");
    const text = decodeText(bytes, (message) => options.onWarning?.(`${source}: ${message}`), "CSV or .xlsx");
    let count = 0;
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) checkRowCount(++count);
    const isDecoration = (line: string): boolean => line.length < LONGEST_DECORATION && DECORATION.test(line);
    const lines = text.split("\n").map((line) => (isDecoration(line) ? "" : line));
    const { rows, separator } = splitRows(lines);
    return assembleTable(source, rows, options, { lines, separator });
  });
}
