// MAT-files of level 5, which MATLAB's -v6 and -v7, Octave and scipy write: a header, and then tagged elements.
import { constants, inflateSync } from "node:zlib";
import { InputError } from "../../../src/errors.js";
import { complexError, entriesOf, MOST, requireFew, requireSmall, type Variable } from "./variables.js";

const FILE_HEADER = 128;
const [MATRIX, COMPRESSED] = [14, 15];
const CLASSES = { struct: 2, object: 3, sparse: 5, lastNumeric: 15, opaque: 17 };
const COMPLEX_FLAG = 0x800;
/** By the element's type. A matrix may be stored in a smaller type than its class. */
const NUMBER_TYPES: Record<number, [size: number, getter: `get${string}` & keyof DataView]> = {
  1: [1, "getInt8"],
  2: [1, "getUint8"],
  3: [2, "getInt16"],
  4: [2, "getUint16"],
  5: [4, "getInt32"],
  6: [4, "getUint32"],
  7: [4, "getFloat32"],
  9: [8, "getFloat64"],
  12: [8, "getBigInt64"],
  13: [8, "getBigUint64"],
};
/** A matrix's class, size and name lie within this many bytes of its start. */
const MATRIX_HEADER = 512;

interface Element {
  type: number;
  /** Shorter than `length` if it is cut short. */
  data: Buffer;
  length: number;
}

export function matVariables(bytes: Buffer): Variable[] {
  return new MatFile(bytes.toString("latin1", 126, 128) === "IM").variables(bytes.subarray(FILE_HEADER));
}

class MatFile {
  private room = MOST.unpackedMegabytes * 1e6;
  private count = 0;

  constructor(private readonly isLittleEndian: boolean) {}

  variables(body: Buffer): Variable[] {
    const variables: Variable[] = [];
    for (const element of this.elements(body)) {
      if (element.data.length < element.length) throw new RangeError("cut short");
      const [matrix] = element.type === COMPRESSED ? this.elements(startOf(element.data)) : [element];
      if (matrix.type !== MATRIX) throw new RangeError("not a matrix");
      const whole = (): Buffer | null => (matrix === element ? element.data : this.unpack(element.data, matrix.length));
      variables.push(...this.variablesOf(matrix.data, whole));
    }
    return variables;
  }

  private *elements(bytes: Buffer): Generator<Element> {
    const word = (at: number): number => (this.isLittleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at));
    for (let at = 0; at + 8 <= bytes.length;) {
      // An element of up to four bytes shares a word with its length.
      const isSmall = word(at) >>> 16 !== 0;
      const [type, length, start] = [
        word(at) & 0xffff,
        isSmall ? word(at) >>> 16 : word(at + 4),
        at + (isSmall ? 4 : 8),
      ];
      yield { type, length, data: bytes.subarray(start, start + length) };
      at = isSmall ? at + 8 : start + (type === COMPRESSED ? length : Math.ceil(length / 8) * 8);
    }
  }

  /** Null where the file has unpacked to too much. */
  private unpack(packed: Buffer, length: number): Buffer | null {
    if (length > this.room) return null;
    this.room -= length;
    return inflateSync(packed, { maxOutputLength: length + 16 }).subarray(8);
  }

  /** `start` holds the matrix's header at least. A struct's field has its name given. */
  private variablesOf(start: Buffer, whole: () => Buffer | null, field?: string): Variable[] {
    requireFew(++this.count);
    const [flags, sizes, label] = this.elements(start);
    if (!flags) return [{ name: field ?? "", kind: "numbers", read: () => ({ shape: [0, 0], values: [] }) }];
    const [bits] = this.numbers(flags);
    const kind = bits & 0xff;
    const name = field ?? (kind === CLASSES.opaque ? sizes : label).data.toString("utf8", 0, 64);
    if (kind === CLASSES.opaque || kind === CLASSES.object) return [{ name, kind: "object" }];
    const shape = this.numbers(sizes);
    if (kind === CLASSES.struct && !field && entriesOf(shape) === 1) return this.fieldsOf(name, whole());
    if (kind < CLASSES.sparse || kind > CLASSES.lastNumeric) return name ? [{ name, kind: "other" }] : [];
    const read = (): { shape: number[]; values: number[] } => {
      requireSmall(name, entriesOf(shape));
      const bytes = whole();
      if (!bytes)
        throw new InputError(`it unpacks to over ${MOST.unpackedMegabytes} MB: save only the plant's matrices`);
      const [, , , ...parts] = take(this.elements(bytes), 7);
      const [real, imaginary] = (kind === CLASSES.sparse ? parts.slice(2) : parts).map((part) => this.numbers(part));
      if (bits & COMPLEX_FLAG && imaginary.some((value) => value !== 0)) throw complexError(name);
      if (kind !== CLASSES.sparse) return { shape, values: real };
      return { shape, values: fromSparse(shape, this.numbers(parts[0]), this.numbers(parts[1]), real) };
    };
    return name ? [{ name, kind: "numbers", read }] : [];
  }

  private fieldsOf(name: string, bytes: Buffer | null): Variable[] {
    if (!bytes) return [{ name, kind: "other" }];
    const [, , , width, names, ...fields] = take(this.elements(bytes), MOST.variables + 6);
    const [length] = this.numbers(width);
    return fields.flatMap(({ data }, i) => {
      const [field] = names.data.toString("utf8", i * length, i * length + Math.min(length, 64)).split("\0");
      return this.variablesOf(data, () => data, `${name}.${field}`);
    });
  }

  private numbers({ type, data, length }: Element): number[] {
    const [size, getter] = NUMBER_TYPES[type];
    if (data.length < length || length > size * 2 * MOST.entries) throw new RangeError("a wrong length");
    const view = new DataView(data.buffer, data.byteOffset, data.length);
    const get = (view[getter] as (at: number, isLittleEndian: boolean) => number | bigint).bind(view);
    return Array.from({ length: length / size }, (_, i) => Number(get(i * size, this.isLittleEndian)));
  }
}

function take<Item>(items: Iterable<Item>, most: number): Item[] {
  const taken: Item[] = [];
  for (const item of items) if (taken.push(item) >= most) break;
  return taken;
}

/** Unpacks little more than a matrix's header. */
function startOf(packed: Buffer): Buffer {
  for (let length = 64; ; length += 64) {
    const start = inflateSync(packed.subarray(0, length), { finishFlush: constants.Z_SYNC_FLUSH });
    if (start.length >= MATRIX_HEADER || length >= Math.min(packed.length, 4 * MATRIX_HEADER)) return start;
  }
}

/** From the row of each value, and where each column starts among them. */
export function fromSparse([rows, columns]: number[], rowOf: number[], starts: number[], values: number[]): number[] {
  const dense = new Array<number>(rows * columns).fill(0);
  for (let j = 0; j < columns; j++) {
    if (!(starts[j] >= 0 && starts[j] <= starts[j + 1] && starts[j + 1] <= values.length))
      throw new RangeError("a wrong column");
    for (let at = starts[j]; at < starts[j + 1]; at++) {
      if (!(rowOf[at] >= 0 && rowOf[at] < rows)) throw new RangeError("a wrong row");
      dense[j * rows + rowOf[at]] = values[at];
    }
  }
  return dense;
}
