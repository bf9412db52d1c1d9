import { InputError } from "../../src/errors.js";
import type { Rig } from "../../src/excite/rig.js";
import { isMissing, markShownBy, PLAIN_NUMBER, sampleOf, speltNumber, valueOf, type DecimalMark } from "./cells.js";
import type { Column } from "./header.js";
import type { Row } from "./split.js";

export interface TableOptions {
  /** Settles whether 1,234 is about one or about a thousand, where nothing else in the file does. */
  decimal?: DecimalMark;
  /** A workbook's sheet, by name or by number from 1. Default: the one with the most rows. */
  sheet?: string | number;
  onWarning?(message: string): void;
}

const SAMPLED_ROWS = 1000;
const LISTED_COLUMNS = 30;

/** Letters and digits alone, so that "Heater 1" is "heater_1". */
function loosely(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

/** Rows of cells under named columns. A cell is read only when its column is asked for, so others may hold anything. */
export class Table {
  /** The rig that the file describes, if Trimtab recorded it. */
  rig?: Rig;

  constructor(
    readonly source: string,
    readonly columns: Column[],
    private readonly rows: Row[],
    private readonly marks: { given?: DecimalMark; usual?: DecimalMark } = {},
  ) {}

  get length(): number {
    return this.rows.length;
  }

  /** The file and line of a row, for a message. */
  place(row: number): string {
    return `${this.source}:${this.rows[row].line}`;
  }

  label(column: number): string {
    return this.columns[column].title || `column ${column + 1}`;
  }

  has(key: string): boolean {
    return this.named(key).length > 0;
  }

  /** The place of a column, from its name, with or without its unit, or from its number, counted from 1. */
  find(key: string | number): number {
    const found = typeof key === "string" ? this.named(key) : [];
    if (found.length === 1) return found[0];
    if (found.length > 1) {
      const numbers = found.map((i) => i + 1).join(" and ");
      throw new InputError(`${this.source}: columns ${numbers} are each named "${key}": give the number of one`);
    }
    const number = /^\d+$/.test(String(key)) ? Number(key) : 0;
    if (number >= 1 && number <= this.columns.length) return number - 1;
    throw new InputError(`${this.source}: there is no column "${key}": ${this.listing()}`);
  }

  listing(): string {
    const count = this.columns.length;
    if (this.columns.every(({ title }) => !title)) return `it has no header, so number the columns, from 1 to ${count}`;
    const titles = this.columns.slice(0, LISTED_COLUMNS).map(({ title }, i) => `${i + 1} "${title}"`);
    return `its columns are ${titles.join(", ")}${count > LISTED_COLUMNS ? ", …" : ""}`;
  }

  cells(column: number): string[] {
    return this.rows.map(({ cells }) => cells[column] ?? "");
  }

  /** NaN is a missing value. A unit that is typed beside the numbers becomes the column's, if it has none. */
  numbers(column: number): Float64Array {
    const cells = this.cells(column);
    const mark = this.markOf(column, cells);
    const values = new Float64Array(cells.length);
    let typedUnit = "";
    cells.forEach((cell, row) => {
      if (mark === "." && PLAIN_NUMBER.test(cell)) values[row] = Number(cell);
      else if (isMissing(cell)) values[row] = NaN;
      else {
        const number = speltNumber(cell);
        values[row] = number ? valueOf(number, mark) : NaN;
        if (!number || Number.isNaN(values[row])) throw this.badCell(row, column, "is not a number");
        typedUnit ||= number.unit;
        if (number.unit && number.unit !== typedUnit) throw this.badCell(row, column, `is not in ${typedUnit}`);
      }
      if (Math.abs(values[row]) === Infinity) values[row] = NaN;
    });
    if (typedUnit) this.adoptUnit(column, cells, typedUnit);
    return values;
  }

  badCell(row: number, column: number, problem: string): InputError {
    const cell = this.rows[row].cells[column].slice(0, 40);
    return new InputError(`${this.place(row)}: "${cell}" in ${this.label(column)} ${problem}: correct or empty it`);
  }

  /** Letters beside just a few numbers are a slip of the hand, as in 1O for 10. */
  private adoptUnit(column: number, cells: string[], unit: string): void {
    const typed = cells.flatMap((cell, row) => (speltNumber(cell)?.unit ? [row] : []));
    const isRare = 2 * typed.length < cells.filter((cell) => !isMissing(cell)).length;
    if (isRare && unit !== this.columns[column].unit) throw this.badCell(typed[0], column, "is not a number");
    this.columns[column].unit ||= unit;
  }

  private named(key: string): number[] {
    const tests: ((column: Column) => boolean)[] = [
      ({ title }) => title === key,
      // In a trace, one name can be the true state, the true output and what the sensor read.
      ...["measured", "y"].map((prefix) => (column: Column) => column.title === `${prefix}.${key}`),
      ({ name }) => name === key,
      ({ name, title }) => loosely(key) !== "" && [name, title].map(loosely).includes(loosely(key)),
    ];
    const found = tests.map((test) => this.columns.flatMap((column, i) => (key && test(column) ? [i] : [])));
    return found.find((places) => places.length > 0) ?? [];
  }

  /** The column's own cells say which mark is the decimal one, or else the other columns do. */
  private markOf(column: number, cells: string[]): DecimalMark {
    if (this.marks.given) return this.marks.given;
    const own = cells.find((cell) => /[.,]/.test(cell) && markShownBy(cell));
    if (own) return markShownBy(own)!;
    const sample = sampleOf(this.rows, SAMPLED_ROWS).flatMap((row) => row.cells);
    const shown = new Set(sample.flatMap((cell) => (/[.,]/.test(cell) && markShownBy(cell)) || []));
    if (shown.size === 1) return [...shown][0];
    const row = cells.findIndex((cell) => cell.includes(",") && speltNumber(cell));
    if (row < 0) return ".";
    const hasPoints = sample.some((cell) => cell.includes(".") && PLAIN_NUMBER.test(cell));
    if (this.marks.usual && !hasPoints) return this.marks.usual;
    throw new InputError(
      `${this.place(row)}: the comma of "${cells[row]}" in ${this.label(column)} may mark decimals or thousands: ` +
        'say which is the decimal mark, with --decimal "," or --decimal "."',
    );
  }
}
