import { dirname, extname, resolve } from "node:path";
import { InputError } from "../../src/errors.js";
import { parseJson } from "../../src/spelling/json.js";
import { folded, isGroup } from "../../src/spelling/tolerate.js";
import { readBytes } from "./bytes.js";
import { decodeText } from "./decode.js";
import { inFile } from "./errors.js";
import { FILE_MEGABYTES, requireRoomFor } from "./room.js";
import { parseYaml } from "./yaml.js";

/** The sections of a model that may name another file, and how far down. */
const NAMES_FILES = new Map([
  ["plant", 1],
  ["scenario", 3],
]);

/**
 * Reads JSON or YAML in any common encoding. An `InputError` names the file, and the line of a syntax error. The files
 * that a model names are relative to it, so they come back as absolute paths.
 */
export function readDataFile(path: string, onWarning?: (message: string) => void): unknown {
  return inFile(path, () => {
    const bytes = readBytes(path, "a JSON or YAML file", FILE_MEGABYTES);
    const text = withoutCodeFence(decodeText(bytes, (message) => onWarning?.(`${path}: ${message}`)));
    if (!/\S/.test(text)) throw new InputError("the file is empty");
    requireRoomFor("values", text, [","]);
    requireRoomFor("groups", text, ["[", "{"]);
    try {
      const data = isJson(path, text) ? parseJson(text) : parseYaml(text);
      for (const [key, section] of Object.entries(isGroup(data) ? data : {})) {
        resolveFiles(section, dirname(path), NAMES_FILES.get(folded(key)) ?? 0);
      }
      return data;
    } catch (error) {
      throw error instanceof RangeError ? new InputError("its lists or keys are nested too deeply") : error;
    }
  });
}

function resolveFiles(section: unknown, folder: string, depth: number): void {
  if (depth === 0 || typeof section !== "object" || section === null) return;
  if (Array.isArray(section)) return section.forEach((item) => resolveFiles(item, folder, depth - 1));
  for (const [key, value] of Object.entries(section)) {
    if (folded(key) === "file" && typeof value === "string")
      Reflect.set(section, key, resolve(folder, value.replaceAll("\\", "/")));
    else resolveFiles(value, folder, depth - 1);
  }
}

/** An example copied from Markdown may bring its fence along. Line numbers are kept. */
function withoutCodeFence(text: string): string {
  return /^```\w*(\n[^]*\n)```\s*$/.exec(text)?.[1] ?? text;
}

function isJson(path: string, text: string): boolean {
  const extension = extname(path).toLowerCase();
  if (extension === ".yaml" || extension === ".yml") return false;
  return extension === ".json" || /^\s*\{\s*"/.test(text);
}
