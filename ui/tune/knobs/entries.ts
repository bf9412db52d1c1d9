// Knobs on a value that may be written as one number, a list or a matrix.
import type { Weight } from "../../../offline/model/model.js";
import type { AnyModelFile } from "../../../offline/model/schema.js";
import { InputError } from "../../../src/errors.js";
import type { KnobGroup, KnobTitle } from "../messages.js";

export interface Knob extends KnobTitle {
  write(file: AnyModelFile, value: number | null): void;
}

export type Group = KnobGroup<Knob>;
export type Named = readonly { name: string }[];
export type ScaleOf = (value: number) => Knob["scale"];
type Written = number | number[] | number[][];
type Section = Record<string, unknown>;

export const diagonalOf = (weight: Weight): number[] => weight.map((row, i) => row[i]);

/** Keeps the form in which the rest was written. */
function withEntry(written: Written | undefined, present: number[], index: number, value: number): Written {
  const size = present.length;
  const given = structuredClone(Array.isArray(written) ? written : present.map((one) => written ?? one));
  if (!Array.isArray(given[0])) return (given as number[]).with(index, value);
  const rows = given as number[][];
  rows[rows.length === size ? index : 0][rows[0].length === size ? index : 0] = value;
  return rows;
}

/** One for each signal. What was one number stays so for as long as all its entries are equal. */
export function entryKnobs(file: object, path: string[], signals: Named, present: number[], scale: ScaleOf): Knob[] {
  const key = path.at(-1)!;
  const wasList = Array.isArray(path.reduce<unknown>((at, name) => (at as Section | undefined)?.[name], file));
  return signals.map(({ name }, index) => ({
    ...{ name: [...path, name].join("."), label: name, value: present[index], scale: scale(present[index]) },
    write(target, value) {
      if (value === null) throw new InputError(`${path.join(".")} needs a number`);
      const section = path.slice(0, -1).reduce((at, part) => (at[part] ??= {}) as Section, target as Section);
      const written = withEntry(section[key] as Written | undefined, present, index, value);
      const isUniform = !wasList && Array.isArray(written) && written.every((entry) => entry === value);
      section[key] = isUniform ? value : written;
    },
  }));
}

/** A value of zero borrows its slider's place from the first of these lists that has others. */
export function logarithmic(allowsZero: boolean, ...neighbours: number[][]): ScaleOf {
  const logs = neighbours.map((values) => values.filter(Boolean).map(Math.log10)).find(({ length }) => length) ?? [0];
  const usual = Number(`1e${Math.round(logs.reduce((sum, log) => sum + log) / logs.length)}`);
  return (value) => ({ typical: value || usual, allowsZero });
}
