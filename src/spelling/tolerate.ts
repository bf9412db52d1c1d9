// Every other spelling whose meaning is plain, rewritten to the one that a schema asks for. Validation comes after.
import type { z } from "zod";
import { listIn, numberIn } from "./lists.js";

type Schema = z.core.$ZodType;
type Definition = z.core.$ZodTypes["_zod"]["def"];

const BOOLEANS = new Map([
  ...["true", "yes", "on"].map((word) => [word, true] as const),
  ...["false", "no", "off"].map((word) => [word, false] as const),
]);
/** A long list is checked in pieces of about this many values. */
const PIECE = 1000;

const flatLists = new WeakSet<object>();

/** Whether this one-row matrix was written as a flat list, and so may be meant as a column. */
export function wasFlat(matrix: unknown): matrix is [unknown[]] {
  return Array.isArray(matrix) && flatLists.has(matrix);
}

/** A key or a word without its case, its letters' width, spaces, hyphens, underscores and a closing point. */
export function folded(word: string): string {
  return word
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_-]|\.$/g, "");
}

/** A copy of the data. Whatever has no plain meaning is left as it is, for the schema to refuse. */
export function tolerate(schema: Schema, data: unknown): unknown {
  const value = ArrayBuffer.isView(data) ? Array.from(data as Float64Array) : data;
  if (value === null || value === undefined) return value;
  const definition = innermost(schema);
  switch (definition.type) {
    case "number":
      return asNumber(single(value));
    case "string":
      return typeof single(value) === "number" ? String(single(value)) : single(value);
    case "boolean":
      return typeof value === "string" ? (BOOLEANS.get(folded(value)) ?? value) : value;
    case "enum":
      return typeof value === "string" ? (spelt(value, Object.values(definition.entries)) ?? value) : value;
    case "array":
      return asList(definition.element, value);
    case "object":
      return asGroup(
        definition.shape,
        Array.isArray(value) && value.length === 1 && isGroup(value[0]) ? value[0] : value,
      );
    case "record":
      if (!isGroup(value)) return value;
      return Object.fromEntries(
        Object.entries(value).map(([key, entry]) => [key, tolerate(definition.valueType, entry)]),
      );
    case "union":
      return asAnyOf(definition.options, value);
    default:
      return value;
  }
}

/** Looks through optional, nullable, defaults, preprocessing and transforms. */
function innermost(schema: Schema): Definition {
  const definition = schema._zod.def as Definition;
  if ("innerType" in definition) return innermost(definition.innerType);
  if (definition.type !== "pipe") return definition;
  return innermost(definition.in._zod.def.type === "transform" ? definition.out : definition.in);
}

export function isGroup(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function fits(schema: Schema, value: unknown): boolean {
  return (schema as z.ZodType).safeParse(value).success;
}

function spelt<Word>(word: string, choices: readonly Word[]): Word | undefined {
  if (choices.includes(word as Word)) return word as Word;
  const matches = choices.filter((choice) => folded(String(choice)) === folded(word));
  return matches.length === 1 ? matches[0] : undefined;
}

/** What a list of one, or a matrix of one, holds. */
function single(value: unknown): unknown {
  const inner = (list: unknown): unknown => (Array.isArray(list) && list.length === 1 ? list[0] : list);
  return typeof inner(inner(value)) === "object" ? value : inner(inner(value));
}

function asNumber(value: unknown): unknown {
  return typeof value === "string" ? (numberIn(value) ?? value) : value;
}

function asList(element: Schema, given: unknown): unknown {
  const kind = innermost(element).type;
  const holdsText = kind === "string" || kind === "enum";
  const value = typeof given === "string" && !holdsText ? (listIn(given) ?? given) : given;
  let list = Array.isArray(value) ? value : [value];
  const isRow = (item: unknown): boolean =>
    Array.isArray(item) || ArrayBuffer.isView(item) || (typeof item === "string" && Number(listIn(item)?.length) > 1);
  if (kind === "array" && list.length > 0 && !list.some(isRow)) {
    const matrix = [tolerate(element, list)];
    if (!Array.isArray(value) && !fits(element, matrix[0])) return given;
    flatLists.add(matrix);
    return matrix;
  }
  if (kind !== "array" && list.length === 1 && Array.isArray(list[0]) && !fits(element, list[0])) list = list[0];
  const items = upToMistake(element, list);
  const isEntry = Array.isArray(value) || (kind === "object" ? isGroup(value) : fits(element, items[0]));
  return isEntry ? items : given;
}

/** A million mistakes would take gigabytes to describe, and only the first is reported. So a long list ends with it. */
function upToMistake(element: Schema, list: unknown[]): unknown[] {
  const piece = Array.isArray(list[0]) ? Math.ceil(PIECE / (list[0].length + 1)) : PIECE;
  const holdsNumbers = innermost(element).type === "number";
  const items: unknown[] = [];
  for (const item of list) {
    const respelt = typeof item === "number" && holdsNumbers ? item : tolerate(element, item);
    items.push(respelt);
    if (items.length > piece && !fits(element, respelt)) break;
  }
  return items;
}

function asGroup(shape: z.core.$ZodShape, value: unknown): unknown {
  if (!isGroup(value)) return value;
  const keys = Object.keys(shape);
  const taken = new Set(Object.keys(value));
  const entries = Object.entries(value).flatMap(([written, entry]): [string, unknown][] => {
    const key = spelt(written, keys);
    // A key that is given in two spellings stays so, and is refused as unknown.
    if (key === undefined || (key !== written && taken.has(key))) return [[written, entry]];
    taken.add(key);
    // Octave and MATLAB write [] for no value.
    const isEmpty =
      Array.isArray(entry) && entry.length === 0 && !fits(shape[key], entry) && fits(shape[key], undefined);
    return isEmpty ? [] : [[key, tolerate(shape[key], entry)]];
  });
  return Object.fromEntries(entries);
}

/** Of the readings that fit, the one that keeps the value's form. If none fits, that form gives the best message. */
function asAnyOf(options: readonly Schema[], given: unknown): unknown {
  const value = typeof given === "string" && /^\s*(\[|np\.|array)/.test(given) ? (listIn(given) ?? given) : given;
  const kindOf = (item: unknown): string => (Array.isArray(item) ? "list" : typeof item);
  const formOf = (item: unknown): string => kindOf(item) + (Array.isArray(item) && Array.isArray(item[0]) ? "s" : "");
  const readings = options.map((option) => {
    const reading = tolerate(option, value);
    return { reading, fits: fits(option, reading), isAlike: formOf(reading) === formOf(value) };
  });
  const isMeant = (i: number): boolean => innermost(options[i]).type === (Array.isArray(value) ? "array" : "object");
  const best =
    readings.find(({ fits, isAlike }) => fits && isAlike) ??
    readings.find(({ fits }) => fits) ??
    readings.findLast(({ isAlike }, i) => isAlike && isMeant(i));
  return best ? best.reading : value;
}
