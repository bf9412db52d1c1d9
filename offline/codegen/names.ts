// Users' text in C source: as an identifier, or safely inside a comment.
import { InputError } from "../../src/errors.js";
import { quoted } from "../model/wording.js";

const IDENTIFIER = /^[A-Za-z][A-Za-z0-9_]*$/;
const LONGEST_NAME = 64;
/** NAME.h would hide a standard header, or NAME_t would clash with a standard type. */
const TAKEN = new RegExp(
  "^(assert|complex|ctype|errno|fenv|features|float|inttypes|iso646|limits|locale|math|setjmp|signal|std(arg|bool|def|int|io|lib)|" +
    "strings?|tgmath|time|wchar|wctype|unistd|alloca|endian|newlib|reent|double|s?size|ptrdiff|clock|timer|l{0,2}div|fpos|" +
    "off|pid|uid|gid|id|key|mode|dev|register|wint|u?int(_least|_fast)?(8|16|32|64|max|ptr))$",
  "i",
);

/** Further names that a package cannot have. */
export interface Reserved {
  pattern: RegExp;
  by: string;
}

function clashOf(name: string, reserved: Reserved[]): string | undefined {
  return [{ pattern: TAKEN, by: "a header or a type of the C library" }, ...reserved].find(({ pattern }) =>
    pattern.test(name),
  )?.by;
}

/** The letters and digits of a text, without accents, joined by underscores. It may be empty or start with a digit. */
export function wordsOf(text: string): string {
  const words =
    text
      .normalize("NFKD")
      .replace(/\p{M}/gu, "")
      .match(/[A-Za-z0-9]+/g) ?? [];
  return words.join("_").slice(0, LONGEST_NAME - 8);
}

/** A prefix that `requireName` accepts, made from any text. */
export function nameFrom(text: string, reserved: Reserved[] = []): string {
  const words = wordsOf(text);
  if (words === "") return "mpc";
  return IDENTIFIER.test(words) && !clashOf(words, reserved) ? words : `mpc_${words}`;
}

export function requireName(name: string, reserved: Reserved[] = []): void {
  const refusal = (fault: string): InputError =>
    new InputError(`the name ${quoted(name)} ${fault}; try --name ${nameFrom(name, reserved)}`);
  if (!IDENTIFIER.test(name)) throw refusal("is not a C identifier: a letter, then letters, digits and underscores");
  if (name.length > LONGEST_NAME) throw refusal(`is longer than ${LONGEST_NAME} characters`);
  const clash = clashOf(name, reserved);
  if (clash) throw refusal(`would clash with ${clash}`);
}

/** Text that cannot end or nest a comment, splice a line, form a trigraph or reorder what the reader sees. */
export function commentText(text: string): string {
  return text
    .replace(/[\p{C}\p{Zl}\p{Zp}]/gu, " ")
    .replace(/\*(?=\/)|\/(?=\*)|\?(?=\?)/g, "$& ")
    .trim();
}
