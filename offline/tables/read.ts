import { existsSync } from "node:fs";
import { parseRig, rigFileOf } from "../../src/excite/rig.js";
import { inFile } from "../files/errors.js";
import { readDataFile } from "../files/read.js";
import { isLog, readLogTable } from "./log.js";
import type { Table, TableOptions } from "./table.js";
import { isZip, parseTextTable, readTableBytes } from "./text.js";

/** Reads a table of any kind, which its contents tell: text, an .xlsx workbook, or the log of a run. */
export async function readTable(path: string, options: TableOptions = {}): Promise<Table> {
  const bytes = readTableBytes(path);
  if (isLog(bytes)) return readLogTable(path, options);
  const parse = isZip(bytes) ? (await import("./workbook.js")).parseWorkbook : parseTextTable;
  return withRig(await parse(path, bytes, options), options);
}

function withRig(table: Table, { onWarning }: TableOptions): Table {
  const path = rigFileOf(table.source);
  if (!existsSync(path)) return table;
  const data = readDataFile(path, onWarning);
  const rig = inFile(path, () => parseRig(data));
  const absent = [...rig.inputs, ...rig.outputs, ...rig.disturbances].find(({ name }) => !table.has(name));
  if (absent) onWarning?.(`${path} is left out, as ${table.source} has no column ${absent.name}`);
  else table.rig = rig;
  return table;
}
