import { statSync } from "node:fs";
import { dirname, extname, resolve } from "node:path";
import { InputError } from "../../src/errors.js";
import { parseJson } from "../../src/spelling/json.js";
import { readBytes } from "./bytes.js";
import { decodeText } from "./decode.js";
import { inFile } from "./errors.js";
import { namedFiles } from "./named-files.js";
import { FILE_MEGABYTES, requireRoomFor } from "./room.js";
import { parseYaml } from "./yaml.js";

/**
 * Reads JSON or YAML in any common encoding. An `InputError` names the file, and the line of a syntax error. The files
 * that a model names are relative to it, so they come back as absolute paths.
 */
export function readDataFile(path: string, onWarning?: (message: string) => void): unknown {
  return parseDataFile(path, readDataBytes(path), onWarning);
}

/** @internal */
export function readDataBytes(path: string): Buffer {
  return inFile(path, () => readBytes(path, "a JSON or YAML file", FILE_MEGABYTES));
}

/** @internal The data that the file at `path` would give, if it held these bytes. */
export function parseDataFile(path: string, bytes: Buffer, onWarning?: (message: string) => void): unknown {
  return inFile(path, () => {
    const text = withoutCodeFence(decodeText(bytes, (message) => onWarning?.(`${path}: ${message}`)));
    if (!/\S/.test(text)) throw new InputError("the file is empty");
    requireRoomFor("values", text, [","]);
    requireRoomFor("groups", text, ["[", "{"]);
    try {
      const data = isJson(path, text) ? parseJson(text) : parseYaml(text);
      for (const { group, key, file } of namedFiles(data))
        group[key] = resolve(dirname(path), file.replaceAll("\\", "/"));
      return data;
    } catch (error) {
      throw error instanceof RangeError ? new InputError("its lists or keys are nested too deeply") : error;
    }
  });
}

/** The files that this model names. None for a pipe, which can be read only once, or for a file that cannot be read. */
export function filesNamedIn(path: string): string[] {
  try {
    return statSync(path).isFile() ? namedFiles(readDataFile(path)).map(({ file }) => file) : [];
  } catch {
    return [];
  }
}

/** An example copied from Markdown may bring its fence along. Line numbers are kept. */
function withoutCodeFence(text: string): string {
  return /^```\w*(\n[^]*\n)```\s*$/.exec(text)?.[1] ?? text;
}

export function isJson(path: string, text: string): boolean {
  const extension = extname(path).toLowerCase();
  if (extension === ".yaml" || extension === ".yml") return false;
  return extension === ".json" || /^\s*\{\s*"/.test(text);
}
