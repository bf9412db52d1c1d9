import { readFileSync, statSync } from "node:fs";
import { extname } from "node:path";
import { InputError } from "../../src/errors.js";
import { decodeText } from "./decode.js";
import { inFile, systemReason } from "./errors.js";
import { parseJson } from "./json.js";
import { parseYaml } from "./yaml.js";

/** Just under the longest string that the engine can hold. */
const MAX_MEGABYTES = 500;

/** Reads JSON or YAML in any common encoding. An `InputError` names the file, and the line of a syntax error. */
export function readDataFile(path: string, onWarning?: (message: string) => void): unknown {
  return inFile(path, () => {
    const text = withoutCodeFence(decodeText(readBytes(path), (message) => onWarning?.(`${path}: ${message}`)));
    if (!/\S/.test(text)) throw new InputError("the file is empty");
    try {
      return isJson(path, text) ? parseJson(text) : parseYaml(text);
    } catch (error) {
      throw error instanceof RangeError ? new InputError("its lists or keys are nested too deeply") : error;
    }
  });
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

function readBytes(path: string): Buffer {
  try {
    const stats = statSync(path);
    if (stats.isDirectory()) throw new InputError("this is a folder: name a JSON or YAML file");
    if (stats.isCharacterDevice()) throw new InputError("this is a device: name a JSON or YAML file");
    if (stats.size > MAX_MEGABYTES * 1e6) throw new InputError(`the file is larger than ${MAX_MEGABYTES} MB`);
    return readFileSync(path);
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(`cannot be read: ${systemReason(error)}`);
  }
}
