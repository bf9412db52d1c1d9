import { isUtf8 } from "node:buffer";
import { InputError } from "../../src/errors.js";
import { lineAt } from "../../src/spelling/lines.js";

const UNDECODED = "\uFFFD";

/** The text of a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and with "\n" for each line end. */
export function decodeText(bytes: Buffer, onWarning: (message: string) => void, wanted = "JSON or YAML"): string {
  const text = decodeWide(bytes) ?? decodeNarrow(bytes, onWarning);
  // DOS tools end a file with Ctrl-Z.
  const end = text.endsWith("\x1a") ? -1 : undefined;
  if (text.includes("\0")) throw new InputError(`this is not a text file: save it as ${wanted}`);
  return text
    .slice(0, end)
    .replace(/^\uFEFF+/, "")
    .replace(/\r+\n|\r/g, "\n");
}

/** JSON and YAML start with a byte-order mark or an ASCII character, so the first bytes tell the encoding. */
function decodeWide(bytes: Buffer): string | undefined {
  if (bytes.length < 2 || bytes.length % 2 !== 0) return undefined;
  const canStart = (code: number): boolean => code === 0xfeff || (code > 0 && code < 0x80);
  if (bytes.length % 4 === 0) {
    if (canStart(bytes.readUInt32LE())) return decodeUtf32(bytes);
    if (canStart(bytes.readUInt32BE())) return decodeUtf32(Buffer.from(bytes).swap32());
  }
  if (canStart(bytes.readUInt16LE())) return bytes.toString("utf16le");
  if (canStart(bytes.readUInt16BE())) return Buffer.from(bytes).swap16().toString("utf16le");
  return undefined;
}

function decodeUtf32(littleEndian: Buffer): string {
  const character = (code: number): string => (code > 0x10ffff ? "\0" : String.fromCodePoint(code));
  return Array.from({ length: littleEndian.length / 4 }, (_, i) => character(littleEndian.readUInt32LE(4 * i))).join(
    "",
  );
}

/** A wrong guess here can only change names and comments, never a number. */
function decodeNarrow(bytes: Buffer, onWarning: (message: string) => void): string {
  const text = bytes.toString("utf8");
  if (isUtf8(bytes) || bytes.includes(0)) return text;
  const broken = text.split(UNDECODED).length - 1;
  const wellFormed = (text.match(/\P{ASCII}/gu)?.length ?? 0) - broken;
  if (wellFormed > broken) {
    onWarning(`line ${lineAt(text, text.indexOf(UNDECODED))} has a byte that is not UTF-8, read as ${UNDECODED}`);
    return text;
  }
  onWarning("not UTF-8, so read as Windows-1252; if names look wrong, save it as UTF-8");
  // Some releases of Node read this code page as Latin-1 unless they are streaming.
  return new TextDecoder("windows-1252").decode(bytes, { stream: true });
}
