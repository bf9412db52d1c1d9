// Lines from a file that may change, from a named pipe, or from standard input.
import * as fs from "node:fs";
import { Socket } from "node:net";
import type { Readable } from "node:stream";
import { readBytes } from "../../offline/files/bytes.js";
import { decodeText } from "../../offline/files/decode.js";
import { systemReason } from "../../offline/files/errors.js";
import { InputError } from "../../src/errors.js";
import { Splitter } from "../../src/links/serial/splitter.js";

const MAX_LINE_BYTES = 1 << 20;
/** A file is read whole at each change, between two samples. */
const MAX_FILE_MEGABYTES = 8;
const POLL_MILLISECONDS = 200;
const WANTED = "a text file or a pipe";

export interface LineListener {
  line(text: string): void;
  problem(text: string): void;
}

export const isStandardInput = (path: string | undefined): boolean => path === "-" || path === "/dev/stdin";

const reasonOf = (error: unknown): string => (error instanceof InputError ? error.message : systemReason(error));

/** What a file already holds is passed on before this returns. Returns the way to stop reading. */
export function readLines(path: string, listener: LineListener): () => void {
  try {
    if (isStandardInput(path)) return followStream(process.stdin, listener);
    if (path === "/dev/null") return () => {};
    if (fs.statSync(path).isFIFO()) return followStream(openPipe(path), listener);
    return followFile(path, listener);
  } catch (error) {
    throw new InputError(`--commands ${path}: ${reasonOf(error)}`);
  }
}

/** Passes on the lines that are added. A file that is changed in any other way is taken anew, from its top. */
function followFile(path: string, { line, problem }: LineListener): () => void {
  const versionOf = (): string => {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    return stats ? [stats.ino, stats.size, stats.mtimeMs].join() : "";
  };
  let taken: string[] = [];
  /** The last line may lack its end because its writer is in the middle of it, so it waits for the file to rest. */
  const read = (isAtRest: boolean): void => {
    const pieces = decodeText(readBytes(path, WANTED, MAX_FILE_MEGABYTES), problem, WANTED).split(/\r\n?|\n/);
    const lines = (isAtRest ? pieces : pieces.slice(0, -1)).filter((text) => text.trim() !== "");
    const isAdded = taken.slice(0, lines.length).every((text, i) => text === lines[i]);
    lines.slice(isAdded ? taken.length : 0).forEach((text) => line(text));
    if (isAtRest || !isAdded || lines.length > taken.length) taken = lines;
  };
  let [version, wasAtRest] = [versionOf(), true];
  read(true);
  const timer = setInterval(() => {
    try {
      const before = version;
      version = versionOf();
      const isAtRest = version === before;
      if (version !== "" && !(isAtRest && wasAtRest)) read(isAtRest);
      wasAtRest = isAtRest;
    } catch (error) {
      clearInterval(timer);
      problem(`no more is read: ${reasonOf(error)}`);
    }
  }, POLL_MILLISECONDS);
  return () => clearInterval(timer);
}

function followStream(stream: Readable, { line, problem }: LineListener): () => void {
  const splitter = new Splitter([0x0a, 0x0d], MAX_LINE_BYTES);
  const push = (chunk: Buffer): void =>
    splitter.push(
      chunk,
      (piece) => line(piece.toString()),
      () => problem(`a line of over ${MAX_LINE_BYTES} bytes is left out`),
    );
  stream.on("data", push).on("end", () => push(Buffer.from("\n")));
  stream.on("error", (error) => problem(`no more is read: ${systemReason(error)}`));
  return () => void stream.destroy();
}

/** For writing too, so that it neither waits for a writer nor ends when one leaves. */
function openPipe(path: string): Readable {
  const { O_RDWR, O_RDONLY, O_NONBLOCK } = fs.constants;
  const access = path.startsWith("/dev/fd/") ? O_RDONLY : O_RDWR;
  return new Socket({ fd: fs.openSync(path, access | O_NONBLOCK), writable: false });
}
