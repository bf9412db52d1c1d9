// The arguments of a change, checked and written into a kernel's memory. These allocate only to throw.
import { InputError } from "../../errors.js";
import type { MatrixView } from "./entries.js";

/** A list of rows. A single row or column may be a plain list. */
export type WrittenMatrix = ArrayLike<ArrayLike<number>> | ArrayLike<number> | number;
/** One number for the whole diagonal, the diagonal, or a full matrix. */
export type WrittenWeight = WrittenMatrix;

export interface WeightsChange {
  state?: WrittenWeight;
  output?: WrittenWeight;
  input?: WrittenWeight;
  move?: WrittenWeight;
  terminal?: "stage" | "lqr" | WrittenWeight;
}

export interface StagePlant {
  A?: WrittenMatrix;
  B?: WrittenMatrix;
  E?: WrittenMatrix;
  offset?: ArrayLike<number>;
}

export interface PlantChange extends StagePlant {
  C?: WrittenMatrix;
}

/** A part of a change. Its name is put together only for a message. */
export class Place {
  owner = "";
  stage = -1;
  key = "";

  at(owner: string, stage = -1): this {
    this.owner = owner;
    this.stage = stage;
    this.key = "";
    return this;
  }

  of(key: string): this {
    this.key = key;
    return this;
  }

  fault(text: string, row = -1, column = -1): InputError {
    const index = (i: number): string => (i < 0 ? "" : `[${i}]`);
    const key = this.key && `.${this.key}`;
    return new InputError(`${this.owner}${index(this.stage)}${key}${index(row)}${index(column)} ${text}`);
  }
}

function isList(given: unknown): given is ArrayLike<unknown> {
  return Array.isArray(given) || ArrayBuffer.isView(given);
}

function notFinite(place: Place, value: unknown, row: number, column: number): InputError {
  const shown = typeof value === "string" ? `"${value}"` : isList(value) ? "a list" : String(value);
  return place.fault(`is ${shown}; give a finite number`, row, column);
}

export function requireParts(place: Place, given: object, keys: readonly string[]): void {
  if (typeof given !== "object" || given === null || isList(given)) {
    throw place.fault(`must be an object with any of ${keys.join(", ")}`);
  }
  for (const key in given) {
    if (!keys.includes(key)) throw place.fault(`has an unknown key "${key}"; use any of ${keys.join(", ")}`);
  }
}

/** `count` numbers, or one for all of them, written `step` apart. `row` is for messages. */
function writeList(
  place: Place,
  given: unknown,
  count: number,
  values: Float64Array,
  at: number,
  step: number,
  row = -1,
): void {
  if (!isList(given)) {
    if (!Number.isFinite(given)) throw notFinite(place, given, row, -1);
    for (let i = 0; i < count; i++) values[at + i * step] = given as number;
    return;
  }
  if (given.length !== count)
    throw place.fault(`has ${given.length} values, but needs ${count}; the sizes stay as in the model`, row);
  for (let i = 0; i < count; i++) {
    const value = given[i];
    if (!Number.isFinite(value)) throw notFinite(place, value, row, i);
    values[at + i * step] = value as number;
  }
}

/** The usual case, in a function of its own so that the engine sees plain arrays alone. */
function copiesFinite(row: unknown[], values: Float64Array, at: number): boolean {
  for (let j = 0; j < row.length; j++) {
    const value = row[j];
    if (typeof value !== "number" || value - value !== 0) return false;
    values[at + j] = value;
  }
  return true;
}

/** Fills `columns` columns of the first `rows` rows, from `left` on. */
export function writeMatrix(
  place: Place,
  given: unknown,
  view: MatrixView,
  left: number,
  rows: number,
  columns: number,
): void {
  const { values, stride } = view;
  const isNested = isList(given) && isList(given[0]);
  if (!isNested && (isList(given) ? rows === 1 || columns === 1 : rows * columns === 1)) {
    writeList(place, given, rows * columns, values, left, columns === 1 ? stride : 1);
    return;
  }
  if (!isNested || given.length !== rows) {
    const has = isNested ? `has ${given.length} rows` : "is not a list of rows";
    throw place.fault(`${has}, but must be ${rows} × ${columns}; the sizes stay as in the model`);
  }
  for (let i = 0; i < rows; i++) {
    const row = given[i];
    if (Array.isArray(row) && row.length === columns && copiesFinite(row, values, i * stride + left)) continue;
    if (!isList(row)) throw place.fault(`is not a row; give a list of ${columns} numbers`, i);
    writeList(place, row, columns, values, i * stride + left, 1, i);
  }
}

/** Fills the top left corner of `size`, and clears the rest. */
export function writeWeight(place: Place, given: unknown, view: MatrixView, size: number): void {
  const { values, stride } = view;
  for (let i = 0; i < values.length; i++) values[i] = 0;
  if (isList(given) && isList(given[0])) writeMatrix(place, given, view, 0, size, size);
  else writeList(place, given, size, values, 0, stride + 1);
  for (let i = 0; i < size; i++) {
    const entry = values[i * stride + i];
    if (entry < 0) throw place.fault(`has ${entry} on its diagonal, so it is not positive semidefinite; use 0 or more`);
  }
}
