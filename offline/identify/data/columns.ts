// Which columns of a table are the inputs, the outputs, the disturbances and the time.
import { InputError } from "../../../src/errors.js";
import { columnOf } from "../../tables/header.js";
import { Table } from "../../tables/table.js";
import { findTimeColumn, secondsOf } from "../../tables/times.js";
import type { ColumnKey, IdentifyOptions, Signal } from "../types.js";
import { listed } from "../wording.js";

/** Columns of numbers by their titles, such as `"temp (degC)"`. NaN or null is a missing value. */
export type Columns = { [title: string]: ArrayLike<number | null> };

export interface Names {
  inputs: Signal[];
  disturbances: Signal[];
  outputs: Signal[];
}

export interface Selection {
  names: Names;
  /** The inputs, the disturbances, then the outputs. */
  values: Float64Array[];
  /** Undefined where the table has no times. */
  seconds?: Float64Array;
}

const ROLES = { inputs: "u", disturbances: "d", outputs: "y" } as const;

export function tableOf(data: Table | Columns, source: string): Table {
  if (data instanceof Table) return data;
  const entries = typeof data === "object" && data ? Object.entries(data) : [];
  if (entries.length === 0 || entries.some(([, values]) => typeof values !== "object" || !(values?.length >= 0))) {
    throw new InputError(
      `${source} must be a table from \`await readTable(path)\`, or columns such as {u: […], y: […]}`,
    );
  }
  const [[title, { length }]] = entries;
  const odd = entries.find(([, values]) => values.length !== length);
  if (odd) throw new InputError(`${source}: ${odd[0]} has ${odd[1].length} values, but ${title} has ${length}`);
  const rows = Array.from({ length }, (_, k) => ({
    line: k + 1,
    cells: entries.map(([, values]) => String(values[k] ?? "")),
  }));
  return new Table(
    source,
    entries.map(([key]) => columnOf(key)),
    rows,
    { given: "." },
  );
}

function keysOf(table: Table, options: IdentifyOptions, role: keyof Names): ColumnKey[] {
  const keys = options[role] ?? table.rig?.[role].map(({ name }) => name) ?? [];
  if (keys.length > 0 || role === "disturbances") return keys;
  throw new InputError(`${table.source}: say which columns are the ${role}, with --${role}: ${table.listing()}`);
}

/** With no header to go by, a first column that counts up and is not in use can only be the time. */
function isUnnamedTime(table: Table, taken: number[]): boolean {
  if (table.columns[0].title !== "" || table.columns.some(({ title }) => title) || taken.includes(0)) return false;
  const values = table.numbers(0);
  return values.filter((value, k) => value > values[k - 1]).length > 0.9 * (values.length - 1);
}

function timeColumn(
  table: Table,
  options: IdentifyOptions,
  taken: number[],
  note: (text: string) => void,
): number | undefined {
  if (options.time !== undefined) return table.find(options.time);
  // Whoever gives the sample time and no column says that the rows are that far apart.
  if (options.sampleTime !== undefined) return undefined;
  const found = findTimeColumn(table, taken);
  if (found !== undefined) return found;
  if (!isUnnamedTime(table, taken)) {
    const mend = "name it with --time, or give --sample-time SECONDS";
    throw new InputError(`${table.source}: no column is plainly the time: ${mend}; ${table.listing()}`);
  }
  note(`column 1 is taken as the time${options.timeUnit ? "" : ", in seconds"}`);
  return 0;
}

export function select(table: Table, options: IdentifyOptions, note: (text: string) => void): Selection {
  const roles = Object.keys(ROLES) as (keyof Names)[];
  const places = roles.map((role) => keysOf(table, options, role).map((key) => table.find(key)));
  const taken = places.flat();
  const time = timeColumn(table, options, taken, note);
  const twice = [...taken, time].find((column, i, all) => all.indexOf(column) < i);
  if (twice !== undefined)
    throw new InputError(`${table.source}: ${table.label(twice)} is given twice: a column has one role`);
  const values = taken.map((column) => table.numbers(column));
  const empty = taken.filter((_, i) => values[i].every(Number.isNaN)).map((column) => table.label(column));
  if (empty.length > 0) throw new InputError(`${table.source}: there are no values in ${listed(empty)}`);

  const [inputs, disturbances, outputs] = roles.map((role, r) =>
    places[r].map((column, i): Signal => {
      const { name, title, unit } = table.columns[column];
      // The rig's spelling is the one that the device was built with.
      const known = table.rig?.[role].find((signal) => table.find(signal.name) === column);
      const isShared = taken.some((other) => other !== column && table.columns[other].name === name);
      const own =
        isShared && taken.every((other) => other === column || table.columns[other].title !== title) ? title : "";
      return { name: known?.name ?? ((isShared ? own : name) || `${ROLES[role]}${i + 1}`), unit: known?.unit ?? unit };
    }),
  );
  const seconds = time === undefined ? undefined : secondsOf(table, time, options.timeUnit);
  return { names: { inputs, disturbances, outputs }, values, seconds };
}
