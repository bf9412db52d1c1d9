// Output files appear whole or not at all, so a failed run never destroys an earlier result.
import * as fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError } from "../../src/errors.js";
import { systemReason } from "./errors.js";

const BUFFER_CHARACTERS = 1 << 16;

/** Refuses a path that cannot be written, before any work is spent on its contents. */
export function checkWritable(path: string): void {
  if (path === "") throw new InputError("the name of an output file is empty");
  const refusal = (reason: string): InputError => new InputError(`${path}: cannot be written: ${reason}`);
  try {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (stats?.isDirectory() || /[\\/]$/.test(path)) throw refusal("it is a folder; name a file");
    if (!fs.existsSync(dirname(path))) throw refusal(`the folder ${dirname(path)} does not exist; create it first`);
    if (stats) fs.accessSync(path, fs.constants.W_OK);
    if (!isStream(path)) fs.accessSync(dirname(realPath(path)), fs.constants.W_OK);
  } catch (error) {
    throw error instanceof InputError ? error : refusal(systemReason(error));
  }
}

/** Whether two paths lead to one regular file, through links or not, or would once it is written. */
export function isSameFile(first: string, second: string): boolean {
  const [a, b] = [first, second].map((path) => (fs.existsSync(path) ? fs.statSync(path, { bigint: true }) : undefined));
  if (a && b) return a.isFile() && a.dev === b.dev && a.ino === b.ino;
  return realPath(first) === realPath(second);
}

export function writeFileAtomically(path: string, contents: string | Uint8Array): void {
  const file = new AtomicFile(path);
  try {
    file.write(contents);
    file.commit();
  } finally {
    file.discard();
  }
}

/** A file written piece by piece beside its destination, which it replaces on `commit`. */
export class AtomicFile {
  private descriptor: number | undefined;
  private pending = "";
  private readonly destination: string;
  /** Undefined for a pipe or a device, which cannot be replaced and is written in place. */
  private readonly temporary: string | undefined;

  constructor(private readonly path: string) {
    checkWritable(path);
    this.destination = realPath(path);
    this.temporary = isStream(path)
      ? undefined
      : join(dirname(this.destination), `.trimtab-${crypto.randomUUID()}.tmp`);
    const mode = fs.statSync(path, { throwIfNoEntry: false })?.mode;
    this.attempt(() => (this.descriptor = fs.openSync(this.temporary ?? path, "a", mode)));
  }

  write(contents: string | Uint8Array): void {
    if (typeof contents !== "string") {
      this.flush();
      return this.attempt(() => fs.writeFileSync(this.descriptor!, contents));
    }
    this.pending += contents;
    if (this.pending.length >= BUFFER_CHARACTERS) this.flush();
  }

  commit(): void {
    this.flush();
    this.attempt(() => {
      if (this.temporary) fs.fsyncSync(this.descriptor!);
      this.close();
      if (this.temporary) fs.renameSync(this.temporary, this.destination);
    });
  }

  /** Leaves the destination as it was. Does nothing after `commit`, so it suits a `finally`. */
  discard(): void {
    this.close();
    if (this.temporary) fs.rmSync(this.temporary, { force: true });
  }

  private flush(): void {
    this.attempt(() => fs.writeFileSync(this.descriptor!, this.pending));
    this.pending = "";
  }

  private close(): void {
    if (this.descriptor !== undefined) fs.closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      // A reader such as `head` may close the pipe early, which is no failure.
      if ((error as NodeJS.ErrnoException).code === "EPIPE") return;
      throw new Error(`${this.path}: cannot be written: ${systemReason(error)}`, { cause: error });
    }
  }
}

function isStream(path: string): boolean {
  if (/^\/dev\/(stdout|stderr|fd\/)/.test(path)) return true;
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  return stats !== undefined && !stats.isFile() && !stats.isDirectory();
}

/** The path with its symbolic links followed, as far as it exists. */
function realPath(path: string): string {
  const absolute = resolve(path);
  if (fs.existsSync(absolute)) return isStream(absolute) ? absolute : fs.realpathSync(absolute);
  return dirname(absolute) === absolute ? absolute : join(realPath(dirname(absolute)), basename(absolute));
}
