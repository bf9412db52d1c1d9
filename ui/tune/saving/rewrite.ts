// The bytes of a model file with some values changed. They are read back, and refused unless they say what was meant.
import { isUtf8 } from "node:buffer";
import { isJson, parseDataFile } from "../../../offline/files/read.js";
import { cleanModelFile } from "../../../offline/model/clean.js";
import type { AnyModelFile } from "../../../offline/model/schema.js";
import { InputError } from "../../../src/errors.js";
import { edited, isSame } from "./edit.js";

/** A value that others repeat by a YAML alias takes a second round, which writes them out. */
const MOST_ROUNDS = 4;

/** One that gives back the same bytes. Latin-1 does so for any code page. */
function codecOf(bytes: Buffer): { text: string; encode(text: string): Buffer } {
  const start = bytes.length % 2 === 0 && bytes.length > 0 ? bytes.readUInt16BE() : undefined;
  const isBigEndian = start === 0xfeff || (start !== undefined && start < 0x80);
  const isWide = isBigEndian || start === 0xfffe || (start !== undefined && start % 0x100 === 0);
  const encoding = isWide ? "utf16le" : isUtf8(bytes) ? "utf8" : "latin1";
  const ordered = (given: Buffer): Buffer => (isBigEndian ? Buffer.from(given).swap16() : given);
  return { text: ordered(bytes).toString(encoding), encode: (text) => ordered(Buffer.from(text, encoding)) };
}

export function rewritten(path: string, bytes: Buffer, wanted: AnyModelFile): Buffer {
  const refusal = (cause?: unknown): InputError =>
    new InputError(
      `${path}: nothing was saved, as the way in which it is written cannot be edited safely; copy the values by hand`,
      { cause },
    );
  let result = bytes;
  try {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const present = cleanModelFile(parseDataFile(path, result));
      if (isSame(present, wanted)) return result;
      const { text, encode } = codecOf(result);
      result = encode(edited(text, isJson(path, text), present, wanted));
    }
  } catch (error) {
    throw refusal(error);
  }
  throw refusal();
}
