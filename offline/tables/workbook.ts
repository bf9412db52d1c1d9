import { unzipSync } from "fflate";
import readWorkbook, { type Sheet } from "read-excel-file/universal";
import { InputError } from "../../src/errors.js";
import { inFile } from "../files/errors.js";
import { assembleTable, checkRowCount, MAX_MEGABYTES } from "./assemble.js";
import type { Table, TableOptions } from "./table.js";

/** A true 1.234 gets a fourth decimal, so that it cannot be taken for a number with its thousands marked. */
function cellText(value: unknown): string {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "" : value.toISOString();
  return typeof value === "number" && /^-?\d{1,3}\.\d{3}$/.test(String(value))
    ? `${value}0`
    : String(value ?? "").trim();
}

function unpackedBytes(bytes: Buffer): number {
  let total = 0;
  unzipSync(bytes, {
    filter: ({ originalSize }) => {
      total += originalSize;
      return false;
    },
  });
  return total;
}

async function readSheets(source: string, bytes: Buffer): Promise<Sheet[]> {
  try {
    if (unpackedBytes(bytes) <= MAX_MEGABYTES * 1e6) return await readWorkbook(new Uint8Array(bytes).buffer);
  } catch (cause) {
    throw new InputError(`${source}: this is no .xlsx workbook, or it is damaged: save the table as CSV`, { cause });
  }
  throw new InputError(`${source}: unpacked, the workbook is larger than ${MAX_MEGABYTES} MB: save the table as CSV`);
}

function chooseSheet(sheets: Sheet[], wanted: TableOptions["sheet"]): Sheet {
  const chosen =
    wanted === undefined
      ? sheets.toSorted((a, b) => b.data.length - a.data.length)[0]
      : (sheets.find(({ sheet }) => sheet === wanted) ?? sheets[Number(wanted) - 1]);
  if (chosen) return chosen;
  throw new InputError(
    `there is no sheet "${wanted ?? 1}", only ${sheets.map(({ sheet }) => `"${sheet}"`).join(", ")}`,
  );
}

export async function parseWorkbook(source: string, bytes: Buffer, options: TableOptions): Promise<Table> {
  const sheets = await readSheets(source, bytes);
  return inFile(source, () => {
    const { sheet, data } = chooseSheet(sheets, options.sheet);
    if (options.sheet === undefined && sheets.filter(({ data }) => data.length > 0).length > 1) {
      options.onWarning?.(`${source}: reading "${sheet}", the sheet with the most rows; --sheet chooses another`);
    }
    checkRowCount(data.length);
    const rows = data.map((values, i) => ({ line: i + 1, cells: values.map(cellText) }));
    const filled = rows.filter(({ cells }) => cells.some((cell) => cell !== ""));
    return assembleTable(source, filled, options);
  });
}
