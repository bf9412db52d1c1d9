// Checks of a list's or a matrix's size against the plant's dimensions.
import { InputError } from "../../src/errors.js";
import { counted } from "./wording.js";

/** A size that other keys must match, such as the 4 states of plant.A. */
export interface Dimension {
  size: number;
  noun: string;
  source: string;
}

export interface Dimensions {
  states: Dimension;
  inputs: Dimension;
  outputs: Dimension;
  disturbances: Dimension;
}

export function checkCount(place: string, count: number, item: string, { size, noun, source }: Dimension): void {
  if (count === size) return;
  throw new InputError(
    `${place} has ${counted(count, item)}, but ${source} has ${counted(size, noun)}: give one ${item} for each ${noun}`,
  );
}

export function checkMatrix(place: string, matrix: unknown[][], rows: Dimension, columns: Dimension): void {
  checkCount(place, matrix.length, "row", rows);
  const ragged = matrix.some((row) => row.length !== matrix[0].length);
  matrix.forEach((row, i) => checkCount(ragged ? `${place}[${i}]` : place, row.length, "column", columns));
}

/** One number for each of a dimension's members; a single number stands for all of them. */
export function toVector(place: string, value: number[] | number, dimension: Dimension): number[] {
  if (typeof value === "number") return new Array<number>(dimension.size).fill(value);
  checkCount(place, value.length, "value", dimension);
  return [...value];
}

export function diagonalMatrix(diagonal: number[]): number[][] {
  return diagonal.map((value, i) => diagonal.map((_, j) => (i === j ? value : 0)));
}
