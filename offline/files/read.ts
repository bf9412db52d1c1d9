import { extname } from "node:path";
import { InputError } from "../../src/errors.js";
import { readBytes } from "./bytes.js";
import { decodeText } from "./decode.js";
import { inFile } from "./errors.js";
import { parseJson } from "./json.js";
import { parseYaml } from "./yaml.js";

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
