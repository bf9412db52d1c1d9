// The named arrays of a data file. They are unpacked only when asked for, so a file may hold much else.
import { InputError } from "../../../src/errors.js";

/** A struct's fields are variables of their own, with names such as "sys.A". */
export type Variable = { name: string } & (
  | {
      kind: "numbers";
      /** Column by column. */
      read(): { shape: number[]; values: ArrayLike<number> };
    }
  | { kind: "object" | "other" }
);

export const MOST = { megabytes: 200, variables: 2000, entries: 500_000, unpackedMegabytes: 64 } as const;

export function requireSmall(name: string, entries: number): void {
  if (entries <= MOST.entries) return;
  throw new InputError(
    `${name} is too large: the most that a matrix may have is ${MOST.entries.toLocaleString("en")} entries`,
  );
}

export function requireFew(variables: number): void {
  if (variables > MOST.variables)
    throw new InputError(`it holds over ${MOST.variables} variables: save only the plant's`);
}

export function entriesOf(shape: readonly number[]): number {
  return shape.reduce((count, length) => count * Math.max(length, 1), 1);
}

export function complexError(name: string): InputError {
  return new InputError(`${name} is complex: save a real realisation`);
}

/** Whatever goes wrong while a file is taken apart, the file is at fault. */
export function unlessDamaged<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError("the file is damaged, cut short, or uses a feature that cannot be read: save it again", {
      cause: error,
    });
  }
}

/** A list of rows or, for an array with fewer than two dimensions, a flat list. */
export function rowsOf(variable: Variable): number[] | number[][] {
  const { name } = variable;
  if (variable.kind !== "numbers") throw new InputError(`${name} is not a matrix of numbers: save it as one`);
  return unlessDamaged(() => {
    const { shape, values } = variable.read();
    if (shape.slice(2).some((length) => length !== 1)) {
      throw new InputError(`${name} has ${shape.length} dimensions: save one matrix of it`);
    }
    const [rows = 1, columns = 1] = shape;
    if (values.length !== rows * columns) throw new RangeError("the values do not fill the shape");
    if (shape.length < 2 || values.length === 0) return Array.from(values);
    return Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => values[j * rows + i]));
  });
}
