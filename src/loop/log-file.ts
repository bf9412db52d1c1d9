// A log is wanted most after a crash, just when the next run starts. So no log replaces another, or anything else.
import * as fs from "node:fs";
import { dirname, format, parse } from "node:path";
import { InputError } from "../errors.js";
import { LOG_FORMAT } from "./log-format.js";

const HEAD_BYTES = 256;
const LOG_HEAD = new RegExp(`^\\s*\\{\\s*"format"\\s*:\\s*"${LOG_FORMAT}"`);

/** Not a pipe, a device or an empty file, which have nothing to lose. */
function holdsData(path: string): boolean {
  const stats = fs.statSync(path, { throwIfNoEntry: false });
  return stats !== undefined && stats.isFile() && stats.size > 0;
}

export function isLog(path: string): boolean {
  if (!holdsData(path)) return false;
  const head = Buffer.alloc(HEAD_BYTES);
  const file = fs.openSync(path, "r");
  try {
    fs.readSync(file, head);
  } finally {
    fs.closeSync(file);
  }
  return LOG_HEAD.test(head.toString());
}

function requireLog(path: string): void {
  if (isLog(path)) return;
  throw new InputError(`${path}: is not a Trimtab log, so it is not replaced by one; choose another name`);
}

export function checkLogPath(path: string): void {
  try {
    fs.accessSync(fs.existsSync(path) ? path : dirname(path), fs.constants.W_OK);
    if (!holdsData(path)) return;
    requireLog(path);
    fs.accessSync(dirname(fs.realpathSync(path)), fs.constants.W_OK);
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw new InputError(`${path}: cannot be written: it or its folder is read-only, or its folder is missing`);
  }
}

/** Renames an earlier log after the time of its last line, as in flight.2031-01-31T06-00-00Z.jsonl. */
export function setOldLogAside(path: string): string | undefined {
  if (!holdsData(path)) return undefined;
  requireLog(path);
  const old = fs.lstatSync(path).isSymbolicLink() ? fs.realpathSync(path) : path;
  const { dir, name, ext } = parse(old);
  const stamp = fs.statSync(old).mtime.toISOString().slice(0, 19).replaceAll(":", "-");
  for (let copy = 1; ; copy++) {
    const kept = format({ dir, name: `${name}.${stamp}Z${copy > 1 ? `-${copy}` : ""}`, ext });
    if (fs.existsSync(kept)) continue;
    fs.renameSync(old, kept);
    return kept;
  }
}
