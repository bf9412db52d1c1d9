// MAT-files of version 7.3, which are HDF5 with each array's dimensions reversed.
import { createRequire } from "node:module";
import { runInNewContext } from "node:vm";
import { inflateSync } from "node:zlib";
import { InputError } from "../../../src/errors.js";
import { fromSparse } from "./mat.js";
import { complexError, entriesOf, MOST, requireFew, requireSmall, type Variable } from "./variables.js";

/** What is used of the jsfive package, which has no types. A group has keys, and a dataset a shape. */
interface Node {
  attrs: Record<string, unknown>;
  keys: string[];
  get(key: string): Node;
  shape?: number[];
  dtype: unknown;
  value: (number | bigint | undefined)[];
  _dataobjects: { chunks: number[] | null; find_msg_type(type: number): Map<string, number>[] };
}
interface Jsfive {
  File: new (bytes: ArrayBuffer) => Node;
  Filters: Map<number, (bytes: ArrayBuffer) => ArrayBuffer>;
}

const NUMERIC = /^(double|single|logical|u?int\d+)$/;
const [DEFLATE_FILTER, LAYOUT_MESSAGE] = [1, 8];
/** jsfive follows a damaged file's links round and round. A sound file takes a small part of this. */
const PATIENCE_MILLISECONDS = 5000;

export function hdf5Variables(bytes: Buffer): Variable[] {
  const { File } = load();
  let count = 0;
  const variablesOf = (group: Node, prefix: string): Variable[] =>
    group.keys.flatMap((key): Variable[] => {
      requireFew(++count);
      if (key.startsWith("#")) return [];
      const [name, [node, attributes]] = [prefix + key, memberOf(group, key)];
      if (!node) return [{ name, kind: "other" }];
      const { MATLAB_class: label = "double", MATLAB_object_decode: isObject } = attributes ?? {};
      const kind = String(label).replaceAll("\0", "");
      if (kind === "struct" && !prefix) return variablesOf(node, `${name}.`);
      if (!NUMERIC.test(kind)) return [{ name, kind: isObject ? "object" : "other" }];
      return [{ name, kind: "numbers", read: () => withPatience(() => matrixOf(name, node, bytes)) }];
    });
  return withPatience(() => variablesOf(new File(new Uint8Array(bytes).buffer), ""));
}

/** Empty for what jsfive cannot open, which need not be a variable that is wanted. */
function memberOf(group: Node, key: string): [Node?, Node["attrs"]?] {
  try {
    const node = group.get(key);
    return [node, node.attrs];
  } catch {
    return [];
  }
}

function load(): Jsfive {
  return createRequire(import.meta.url)("jsfive") as Jsfive;
}

function withPatience<Result>(action: () => Result): Result {
  const { Filters } = load();
  const usual = Filters.get(DEFLATE_FILTER)!;
  let room = MOST.unpackedMegabytes * 1e6;
  Filters.set(DEFLATE_FILTER, (packed) => {
    const unpacked = inflateSync(packed, { maxOutputLength: Math.max(room, 1) });
    room -= unpacked.length;
    return new Uint8Array(unpacked).buffer;
  });
  // It also prints what it skips, raw bytes and all.
  const { log, warn } = console;
  console.log = console.warn = () => {};
  try {
    return runInNewContext("action()", { action }, { timeout: PATIENCE_MILLISECONDS }) as Result;
  } catch (error) {
    if ((error as NodeJS.ErrnoException)?.code !== "ERR_BUFFER_TOO_LARGE") throw error;
    throw new InputError(`it unpacks to over ${MOST.unpackedMegabytes} MB: save only the plant's matrices`);
  } finally {
    Filters.set(DEFLATE_FILTER, usual);
    Object.assign(console, { log, warn });
  }
}

function matrixOf(name: string, node: Node, bytes: Buffer): { shape: number[]; values: number[] } {
  const { MATLAB_empty: isEmpty, MATLAB_sparse: sparseRows } = node.attrs;
  if (Number(isEmpty)) return { shape: [0, 0], values: [] };
  if (sparseRows === undefined) return { shape: node.shape!.toReversed(), values: valuesOf(name, node, bytes) };
  const [rowOf, starts, values] = ["ir", "jc", "data"].map((key) =>
    node.keys.includes(key) ? valuesOf(name, node.get(key), bytes) : [],
  );
  const shape = [Number(sparseRows), starts.length - 1];
  requireSmall(name, entriesOf(shape));
  return { shape, values: fromSparse(shape, rowOf, starts, values) };
}

function valuesOf(name: string, dataset: Node, bytes: Buffer): number[] {
  const parts = dataset._dataobjects;
  requireSmall(name, Math.max(entriesOf(dataset.shape!), entriesOf(parts.chunks ?? [])));
  const [, order, type] = /^([<>|])([fiu][1248])$/.exec(typeOf(name, dataset)) ?? [];
  // MATLAB keeps a small array inside its layout message, where jsfive does not look.
  const layout = parts.find_msg_type(LAYOUT_MESSAGE)[0].get("offset_to_message")!;
  if (bytes[layout] < 3 || bytes[layout + 1] !== 0) return Array.from(dataset.value, (value) => Number(value ?? 0));
  const size = Number(type[1]);
  const getter = `get${size === 8 && type[0] !== "f" ? "Big" : ""}${{ f: "Float", i: "Int", u: "Uint" }[type[0]]}${8 * size}`;
  const view = new DataView(bytes.buffer, bytes.byteOffset + layout + 4, bytes.readUInt16LE(layout + 2));
  const get = view[getter as "getFloat64"].bind(view);
  return Array.from({ length: view.byteLength / size }, (_, i) => Number(get(i * size, order !== ">")));
}

/** jsfive throws on a compound type, and of those MATLAB writes only complex numbers. */
function typeOf(name: string, dataset: Node): string {
  try {
    return String(dataset.dtype);
  } catch {
    throw complexError(name);
  }
}
