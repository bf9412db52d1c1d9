// Where a command's results go: files that appear whole, or standard output for "-".
import { existsSync } from "node:fs";
import { pipeline } from "node:stream/promises";
import { filesNamedIn } from "../offline/files/read.js";
import { AtomicFile, checkWritable, isSameFile, writeFileAtomically } from "../offline/files/write.js";
import { InputError } from "../src/errors.js";
import { isLog as holdsLog } from "../src/loop/log-file.js";
import { resolveModelPath } from "./bundled.js";

export interface Reading {
  commands?: string;
  /** The input is no model, so it names no other files. */
  isLog?: boolean;
}

/** Before any work: each output, keyed by its flag, can be written, and is neither the input nor another output. */
export function checkOutputs(
  input: string,
  outputs: Record<string, string | undefined>,
  { commands, isLog }: Reading = {},
): void {
  const given = Object.entries(outputs).filter((entry): entry is [string, string] => entry[1] !== undefined);
  const printed = given.filter(([, path]) => isStandardOutput(path)).map(([flag]) => flag);
  if (printed.length > 1) throw new InputError(`${printed.join(" and ")} cannot share standard output: name a file`);
  const taken = new Map([["the input", resolveModelPath(input)]]);
  if (commands !== undefined) taken.set("the file of --commands", commands);
  if (!isLog && given.some(([, path]) => existsSync(path))) {
    for (const file of filesNamedIn(resolveModelPath(input))) taken.set(`${file}, which the model reads`, file);
  }
  for (const [flag, path] of given.filter(([flag]) => !printed.includes(flag))) {
    checkWritable(path);
    for (const [owner, other] of taken) {
      if (isSameFile(path, other))
        throw new InputError(`${flag} ${path} would overwrite ${owner}: choose another name`);
    }
    if (flag !== "--log" && holdsLog(path))
      throw new InputError(`${flag} ${path} would overwrite the log of a run: choose another name`);
    taken.set(`the file of ${flag}`, path);
  }
}

export function isStandardOutput(path: string | undefined): boolean {
  return path === "-" || path === "/dev/stdout";
}

export function writeOutput(path: string, text: string): void {
  if (isStandardOutput(path)) process.stdout.write(text);
  else writeFileAtomically(path, text);
}

/** Writes text as it is produced. An interruption leaves an earlier file as it was, and no partial one. */
export async function streamOutput(path: string, chunks: AsyncIterable<string>): Promise<void> {
  if (isStandardOutput(path)) return pipeline(chunks, process.stdout, { end: false }).catch(ignoreClosedPipe);
  const file = new AtomicFile(path);
  const interrupt = (signal: NodeJS.Signals): void => {
    file.discard();
    process.kill(process.pid, signal);
  };
  process.once("SIGINT", interrupt).once("SIGTERM", interrupt);
  try {
    for await (const chunk of chunks) file.write(chunk);
    file.commit();
  } finally {
    file.discard();
    process.off("SIGINT", interrupt).off("SIGTERM", interrupt);
  }
}

function ignoreClosedPipe(error: NodeJS.ErrnoException): void {
  if (error.code !== "EPIPE") throw error;
}
