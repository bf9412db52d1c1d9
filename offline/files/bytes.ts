import { closeSync, fstatSync, openSync, readSync, statSync } from "node:fs";
import { InputError } from "../../src/errors.js";
import { systemReason } from "./errors.js";

const PIPE_CHUNK = 1 << 16;

/** A file or a pipe, refused as soon as it is known to be too large. `wanted` is what the user should name instead. */
export function readBytes(path: string, wanted = "a JSON or YAML file", megabytes = 500): Buffer {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new InputError(`this is a folder: name ${wanted}`);
    if (stats.isCharacterDevice()) throw new InputError(`this is a device: name ${wanted}`);
    const descriptor = openSync(path, "r");
    try {
      return readAll(descriptor, megabytes);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`cannot be read: ${systemReason(error)}`);
  }
}

function readAll(descriptor: number, megabytes: number): Buffer {
  const { size } = fstatSync(descriptor);
  const chunks: Buffer[] = [];
  for (let total = 0; Math.max(total, size) <= megabytes * 1e6;) {
    const chunk = Buffer.allocUnsafe(Math.max(size - total, PIPE_CHUNK));
    const length = readSync(descriptor, chunk);
    if (length === 0) return chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
    chunks.push(length < PIPE_CHUNK ? Buffer.from(chunk.subarray(0, length)) : chunk.subarray(0, length));
    total += length;
  }
  throw new InputError(`the file is larger than ${megabytes} MB, the most that Trimtab reads of its kind`);
}
