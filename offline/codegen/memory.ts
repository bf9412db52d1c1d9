// The structs that hold a controller, with their sizes filled in.
import { REAL_BYTES, type IntegerType, type Precision, type Sizes } from "./target.js";
import { expand } from "./template.js";

export interface Struct {
  text: string;
  /** On a 32-bit chip. */
  bytes: number;
}

const FIELD = /^( {2})([\w ]+) (\w+)((?:\[[^\]]+\])*);$/gm;

/** A sum of sizes and numbers. C has no empty arrays, so it is at least 1. */
function lengthOf(expression: string, sizes: Sizes): number {
  const terms = expression.split(" + ").map((term) => Number(sizes[term] ?? term));
  return Math.max(
    1,
    terms.reduce((sum, term) => sum + term),
  );
}

/** Reads the struct in a file of c/. `nested` gives the size of each struct that it holds. */
export function structIn(
  path: string,
  sizes: Sizes,
  types: { precision: Precision; index: IntegerType; nested?: Record<string, number> },
): Struct {
  const real = REAL_BYTES[types.precision];
  const basic = { NAME_real: real, NAME_index: types.index.bytes, long: 4, int: 4, char: 1, "signed char": 1 };
  const bytesOf: Record<string, number> = { ...basic, ...types.nested };
  const aligned = (offset: number, alignment: number): number => Math.ceil(offset / alignment) * alignment;
  let bytes = 0;
  const text = expand(path, sizes).replace(FIELD, (_, indent: string, type: string, name: string, shape: string) => {
    const lengths = [...shape.matchAll(/\[([^\]]+)\]/g)].map(([, expression]) => lengthOf(expression, sizes));
    bytes = aligned(bytes, Math.min(bytesOf[type], real)) + lengths.reduce((a, b) => a * b, bytesOf[type]);
    return `${indent}${type} ${name}${lengths.map((length) => `[${length}]`).join("")};`;
  });
  return { text, bytes: aligned(bytes, real) };
}

/** The size of a finished header's last struct on an AVR, which has floats, 16-bit ints and no alignment. */
export function avrBytesOf(header: string): number {
  const bytesOf: Record<string, number> = { float: 4, long: 4, int: 2, short: 2, char: 1, "signed char": 1 };
  for (const [, type, name] of header.matchAll(/^typedef ([\w ]+) (\w+);/gm)) bytesOf[name] = bytesOf[type];
  let bytes = 0;
  for (const [, fields, name] of header.matchAll(/^(?:typedef )?struct \w* ?\{$([^]*?)^\} ?(\w*);/gm)) {
    bytes = 0;
    for (const [, , type, , shape] of fields.matchAll(FIELD)) {
      bytes += (shape.match(/\d+/g) ?? []).map(Number).reduce((a, b) => a * b, bytesOf[type]);
    }
    bytesOf[name] = bytes;
  }
  return bytes;
}
