// Joins files of c/ into one source, as the preprocessor would, but keeping comments and macros for the reader.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { Sizes } from "./target.js";

/** `#include "file"` of these is left as it is. */
const OWN_HEADER = "NAME.h";
/** Several sources include this, so it is guarded for when they are compiled as one unit. */
const SHARED_HEADER = "numbers.h";
export const SHARED_SECTION = /^#ifndef \w+_NUMBERS_H$[^]*?^#endif \/\* \w+_NUMBERS_H \*\/$/m;

/** No one file uses all of it. */
function guarded(text: string): string {
  const pragmas = (...texts: string[]): string =>
    `#ifdef __GNUC__\n${texts.map((each) => `#pragma GCC diagnostic ${each}\n`).join("")}#endif\n`;
  const quiet = pragmas("push", 'ignored "-Wunused-function"') + text + pragmas("pop");
  return `#ifndef NAME_NUMBERS_H\n#define NAME_NUMBERS_H\n${quiet}#endif /* NAME_NUMBERS_H */\n`;
}

/** A file of c/, as it is. */
export function readRuntime(path: string): string {
  const root = dirname(createRequire(import.meta.url).resolve("trimtab-mpc/package.json"));
  return readFileSync(join(root, "c", path), "utf8").replaceAll("\r\n", "\n");
}

/** Settles each `#if SWITCH` whose switch is known, and leaves any other condition to the compiler. */
function settleConditions(lines: string[], switches: Sizes): string[] {
  const open: { isKnown: boolean; isTaken: boolean }[] = [];
  return lines.filter((line) => {
    const [, directive, condition] = /^#(if|else|endif)\w*(?: (.*))?$/.exec(line) ?? [];
    if (directive === "if") {
      const isKnown = condition in switches;
      open.push({ isKnown, isTaken: !isKnown || Boolean(switches[condition]) });
    }
    const innermost = directive === "endif" ? open.pop() : open.at(-1);
    if (directive && innermost?.isKnown) {
      if (directive === "else") innermost.isTaken = !innermost.isTaken;
      return false;
    }
    return open.every(({ isTaken }) => isTaken);
  });
}

/** A file of c/ with the files that it includes. Includes named in `generated` stay, for `fill` to replace. */
export function expand(path: string, switches: Sizes, generated: string[] = []): string {
  const lines = settleConditions(readRuntime(path).trimEnd().split("\n"), switches).map((line) => {
    const included = /^#include "(.*)"$/.exec(line)?.[1];
    if (!included || included.includes(OWN_HEADER) || generated.includes(included)) return line;
    const text = expand(included, switches, generated);
    if (included.endsWith(".py")) return `\n# ---- ${included} ----\n\n${text}`;
    return `\n/* ---- ${included} ---- */\n\n${included === SHARED_HEADER ? guarded(text) : text}`;
  });
  const text = `${lines.join("\n")}\n`;
  // Python sets its definitions two lines apart.
  return path.endsWith(".py") ? text : text.replace(/\n{3,}/g, "\n\n");
}

export function fill(source: string, include: string, text: string): string {
  return source.replace(`#include "${include}"`, () => text.trimEnd());
}

/** Gives the placeholders NAME and QP their prefixes. */
export function named(source: string, name: string, solver = ""): string {
  return source.replace(/\b(NAME|QP)(?=[_.-])/g, (placeholder) => (placeholder === "QP" ? `${name}_${solver}` : name));
}

export function withoutComments(source: string): string {
  return source.replace(/\/\*.*?\*\//gs, "");
}
