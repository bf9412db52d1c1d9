// Lines from a file that may grow, from a named pipe, or from standard input.
import * as fs from "node:fs";
import { Socket } from "node:net";
import type { Readable } from "node:stream";
import { systemReason } from "../../offline/files/errors.js";
import { InputError } from "../../src/errors.js";
import { Splitter } from "../../src/links/serial/splitter.js";

const MAX_LINE_BYTES = 1 << 20;
const LINE_ENDS = [0x0a, 0x0d];
const CHUNK_BYTES = 1 << 16;
const POLL_MILLISECONDS = 200;

export interface LineListener {
  line(text: string): void;
  problem(text: string): void;
}

export const isStandardInput = (path: string | undefined): boolean => path === "-" || path === "/dev/stdin";

/** What a file already holds is passed on before this returns. Returns the way to stop reading. */
export function readLines(path: string, listener: LineListener): () => void {
  const splitter = new Splitter(LINE_ENDS, MAX_LINE_BYTES);
  const push = (chunk: Buffer): void =>
    splitter.push(
      chunk,
      (piece) => listener.line(piece.toString()),
      () => listener.problem(`a line of over ${MAX_LINE_BYTES} bytes is left out`),
    );
  try {
    const stats = isStandardInput(path) ? fs.fstatSync(0) : fs.statSync(path);
    if (stats.isFile()) return followFile(isStandardInput(path) ? 0 : fs.openSync(path, "r"), push);
    if (isStandardInput(path)) return followStream(process.stdin, push, listener);
    if (stats.isFIFO()) return followStream(openPipe(path), push, listener);
    if (path === "/dev/null") return () => {};
  } catch (error) {
    throw new InputError(`--commands ${path}: cannot be read: ${systemReason(error)}`);
  }
  throw new InputError(`--commands ${path}: is neither a file nor a pipe`);
}

function followFile(file: number, push: (chunk: Buffer) => void): () => void {
  let position = 0;
  const readOn = (): void => {
    // A file that has shrunk was written anew.
    if (fs.fstatSync(file).size < position) position = 0;
    for (;;) {
      const chunk = Buffer.alloc(CHUNK_BYTES);
      const length = fs.readSync(file, chunk, 0, CHUNK_BYTES, position);
      if (length === 0) return;
      position += length;
      push(chunk.subarray(0, length));
    }
  };
  readOn();
  push(Buffer.from("\n"));
  const timer = setInterval(readOn, POLL_MILLISECONDS);
  return () => {
    clearInterval(timer);
    fs.closeSync(file);
  };
}

function followStream(stream: Readable, push: (chunk: Buffer) => void, { problem }: LineListener): () => void {
  stream.on("data", push).on("end", () => push(Buffer.from("\n")));
  stream.on("error", (error) => problem(`no more can be read: ${systemReason(error)}`));
  return () => void stream.destroy();
}

/** For writing too, so that it neither waits for a writer nor ends when one leaves. */
function openPipe(path: string): Readable {
  const { O_RDWR, O_RDONLY, O_NONBLOCK } = fs.constants;
  const access = path.startsWith("/dev/fd/") ? O_RDONLY : O_RDWR;
  return new Socket({ fd: fs.openSync(path, access | O_NONBLOCK), writable: false });
}
