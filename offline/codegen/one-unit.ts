// Lets a controller's C files be compiled as one unit, in any order, as importers of FMUs and unity builds do.
import { insertBefore, isMember, isName, partnersOf, tokensOf, type Token } from "./c-tokens.js";
import { SHARED_SECTION } from "./template.js";

const ENDS_DECLARATOR = ["(", "[", "=", ",", ";"];

function isTag(words: string[], at: number): boolean {
  return (words[at - 1] === "struct" || words[at - 1] === "enum") && words[at + 1] === "{";
}

/** What a file declares outside its functions: functions, tables, types and the constants of enums. */
function declaredNames(source: string): Set<string> {
  const words = tokensOf(source).flatMap(({ text, directive }) => (directive ? [] : [text]));
  const partners = partnersOf(words);
  const names = new Set<string>();
  for (let at = 0; at < words.length; at = (partners[at] ?? at) + 1) {
    if (words[at] === "{" && words.slice(Math.max(0, at - 2), at).includes("enum")) {
      for (let i = at + 1; i < partners[at]; i++) if ("{,".includes(words[i - 1])) names.add(words[i]);
    }
    const follows = isName(words[at - 1]) || "*},".includes(words[at - 1]);
    const declares = ENDS_DECLARATOR.includes(words[at + 1]) || words[at + 1] === "__attribute__" || isTag(words, at);
    if (isName(words[at]) && follows && declares && words[at] !== "__attribute__") names.add(words[at]);
  }
  return names;
}

/** Every use of these names, but not members of structs that are spelt the same. */
function usesOf(source: string, names: Set<string>): Token[] {
  const tokens = tokensOf(source);
  const words = tokens.map(({ text }) => text);
  const partners = partnersOf(words);
  let structEnd = -1;
  return tokens.filter(({ text, directive }, at) => {
    if (text === "{" && words.slice(Math.max(0, at - 2), at).includes("struct")) structEnd = partners[at];
    const declaresMember = at < structEnd && ENDS_DECLARATOR.includes(words[at + 1]);
    return names.has(text) && !declaresMember && !isMember(words, at) && !directive?.startsWith("#include");
  });
}

/**
 * A private name that an earlier file has too, or that is one of `publicNames`, gets its own file's key as a prefix, and each file ends by forgetting
 * its macros.
 */
export function fitForOneUnit(sources: Map<string, string>, publicNames: string[] = []): Map<string, string> {
  const taken = new Set(publicNames);
  const fitted = new Map<string, string>();
  for (const [key, source] of sources) {
    const own = source.replace(SHARED_SECTION, "");
    const names = [...declaredNames(own)].filter((name) => !/^(NAME|QP)_/.test(name));
    const clashes = new Set(names.filter((name) => taken.has(name)));
    for (const name of declaredNames(source)) taken.add(name);
    const macros = new Set([...own.matchAll(/^#define (\w+)/gm)].map(([, name]) => `#undef ${name}\n`));
    const ending = `\n/* ---- So that other files may follow this one in the same unit ---- */\n\n${[...macros].join("")}`;
    fitted.set(key, insertBefore(source, usesOf(source, clashes), `${key}_`) + (macros.size > 0 ? ending : ""));
  }
  return fitted;
}
