// JSON, with what real files hold: comments, trailing commas, Python's Infinity, and matrices as other tools print them.
import { printParseErrorCode, visit } from "jsonc-parser";
import { InputError } from "../errors.js";
import { lineAt } from "./lines.js";
import { listAt, MOST_CHARACTERS } from "./lists.js";

// One that is never closed ends with its line, so that no search starts again from each of its escaped quotes.
const STRING = String.raw`"[^"\\\n]*(?:\\.[^"\\\n]*)*"?`;
const MOST_DEPTH = 64;
/** The parser that explains a mistake is slow, and can take 30 bytes for a character. */
const MOST_EXPLAINED = 4_000_000;

const MENDS: Record<string, string> = {
  InvalidSymbol: "write text in straight double quotes, and numbers like 0.5 or 1e6",
  InvalidNumberFormat: "write numbers like 0.5 or 1e6",
  UnexpectedEndOfNumber: "write numbers like 0.5 or 1e6",
  PropertyNameExpected: "expected a key in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: "expected a colon",
  CommaExpected: "a comma is missing before it",
  CloseBraceExpected: "a closing } is missing",
  CloseBracketExpected: "a closing ] is missing",
  EndOfFileExpected: "expected the end of the file; check the brackets before it",
  UnexpectedEndOfString: "a closing quote is missing",
  InvalidEscapeCharacter: "write a backslash as \\\\",
};

export function parseJson(text: string): unknown {
  let plain = text;
  let data: unknown;
  try {
    data = JSON.parse(plain);
  } catch {
    plain = withPlainLists(toPlainJson(text));
    data = parseOrExplain(plain);
  }
  checkUniqueKeys(plain);
  return data;
}

function parseOrExplain(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (text.length <= MOST_EXPLAINED) checkSyntax(text);
    const [, position = text.length] = /position (\d+)/.exec((error as Error).message) ?? [];
    throw syntaxError(text, Number(position), "check its commas, quotes and brackets, and that it was not cut short");
  }
}

/** This and the next keep every line where it was. */
function toPlainJson(text: string): string {
  const comment = String.raw`//.*|/\*[^]*?(?:\*/|$)`;
  const oddSpace = String.raw`[^\S\n\t ]|\u200B`;
  return text.replace(new RegExp(`${STRING}|\\bInfinity\\b|${comment}|${oddSpace}`, "g"), (token) => {
    if (token.startsWith('"') || (token.startsWith("/*") && !token.endsWith("*/"))) return token;
    return token === "Infinity" ? "1e999" : token.replace(/[^\n]/g, " ");
  });
}

function withPlainLists(text: string): string {
  if (text.length > MOST_CHARACTERS) return text;
  const pieces: string[] = [];
  let copied = 0;
  const token = new RegExp(String.raw`${STRING}|:\s*\[|,(?=\s*[\]}])(?<![[{,]\s{0,80},)`, "g");
  for (let match; (match = token.exec(text));) {
    const start = token.lastIndex - 1;
    const found = match[0].startsWith(":") ? listAt(text, start) : undefined;
    if (!found && match[0] !== ",") continue;
    const lineEnds = found ? text.slice(start, found.end).replace(/[^\n]+/g, "") : "";
    pieces.push(text.slice(copied, start), found ? plainList(found.list) + lineEnds : " ");
    token.lastIndex = copied = found?.end ?? token.lastIndex;
  }
  return pieces.join("") + text.slice(copied);
}

function plainList(list: unknown): string {
  return Array.isArray(list) ? `[${list.map(plainList)}]` : String(list).replace("Infinity", "1e999");
}

function checkSyntax(text: string): void {
  let depth = 0;
  const onBegin = (offset: number): void => {
    if (++depth > MOST_DEPTH) throw syntaxError(text, offset, "its lists or keys are nested too deeply");
  };
  const onEnd = (): void => void depth--;
  visit(text, {
    onArrayBegin: onBegin,
    onObjectBegin: onBegin,
    onArrayEnd: onEnd,
    onObjectEnd: onEnd,
    onError(code, offset, length) {
      const before = text.slice(0, offset).trimEnd();
      const token = text.slice(offset, offset + Math.min(length, 30)).trim();
      if (token === "") throw syntaxError(text, before.length, "the file ends too early; it may have been cut short");
      const mend = MENDS[printParseErrorCode(code)] ?? "remove or correct it";
      const previousLine = lineAt(text, before.length);
      const isCommaOnEarlierLine = mend === MENDS.CommaExpected && previousLine < lineAt(text, offset);
      const advice = isCommaOnEarlierLine ? `a comma is missing at the end of line ${previousLine}` : mend;
      throw syntaxError(text, offset, `unexpected ${token.replace(/\p{Cc}/gu, "?")}: ${advice}`);
    },
  });
}

/** JSON.parse silently keeps the last of two equal keys. Skipping everything but strings and braces keeps this fast. */
function checkUniqueKeys(text: string): void {
  const open: Set<string>[] = [];
  for (const { 0: token, 1: key, 2: colon, index } of text.matchAll(new RegExp(`(${STRING})(\\s*:)?|[{}]`, "g"))) {
    if (token === "{") open.push(new Set());
    else if (token === "}") open.pop();
    else if (colon) {
      const [keys, name] = [open[open.length - 1], JSON.parse(key) as string];
      if (keys.has(name))
        throw new InputError(`line ${lineAt(text, index)}: the key ${key} is given twice: remove one`);
      keys.add(name);
    }
  }
}

function syntaxError(text: string, offset: number, problem: string): InputError {
  return new InputError(`line ${lineAt(text, offset)}: not valid JSON: ${problem}`);
}
