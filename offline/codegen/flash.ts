// An AVR copies `const` data into its scarce RAM, unless the data and every pointer to it are qualified.
import { insertBefore, tokensOf, type Token } from "./c-tokens.js";
import { PointerGroups, RAM } from "./pointer-groups.js";
import { SHARED_SECTION } from "./template.js";

/** Not __memx, which would reach both memories: avr-gcc 5.4 compiles `p[i] + p[i + 1]` through it to one load. */
const ON_AVR = "#if defined(__FLASH) && !defined(__STRICT_ANSI__)";

/** With the pragma, a pointer that was missed stops any build that has warnings on. The self-test finds it in the rest. */
const PREAMBLE = `
/* An AVR keeps the tables in its first 64 KB of flash, with -std=gnu99 or later. */
${ON_AVR}
#pragma GCC diagnostic error "-Waddr-space-convert"
#define IN_FLASH __flash
#else
#define IN_FLASH
#endif
`;

/** These read both tables and vectors, so each gets a twin for flash, which the argument's type chooses. */
const TWINNED = { load: "source", copy: "target, source, count" };

function withTwin(source: string, name: string, parameters: string): string {
  const definition = new RegExp(`^static inline \\w+ ${name}\\((?:.*\\}|[^]*?^\\})\\n`, "gm");
  const portable = [...source.matchAll(definition)].at(-1);
  if (!portable) return source;
  const twin = portable[0].replace(name, `${name}_flash`).replace("const real", "const IN_FLASH real");
  const choice = `_Generic((source) + 0, const IN_FLASH real *: ${name}_flash, default: ${name})(${parameters})`;
  const end = portable.index + portable[0].length;
  return `${source.slice(0, end)}${ON_AVR}\n${twin}#define ${name}(${parameters}) ${choice}\n#endif\n${source.slice(end)}`;
}

/** The code that any chip compiles, without what asks for some processor's own instructions. */
export function portableCode(source: string): Token[] {
  const isSkipped: boolean[] = [];
  return tokensOf(source).filter(({ text, directive }) => {
    if (text === "#" && directive) {
      if (/^#(el|endif)/.test(directive)) isSkipped.pop();
      if (/^#(el|if)/.test(directive)) isSkipped.push(/^#(el)?if defined\(__/.test(directive));
    }
    return !directive && !isSkipped.includes(true);
  });
}

/** Qualifies each table whose every use can be followed, and names those that are left to RAM. */
export function keptInFlash(source: string): { text: string; leftInRam: string[] } {
  const tokens = portableCode(source);
  const { index = 0, 0: shared = "" } = SHARED_SECTION.exec(source) ?? {};
  const inMacros = new Set(tokensOf(source).flatMap(({ text, directive }) => (directive ? [text] : [])));
  const groups = new PointerGroups(
    tokens.map(({ text }) => text),
    // What the files share must come out alike in each.
    {
      isFixed: (at) => tokens[at].at >= index && tokens[at].at < index + shared.length,
      takeEither: Object.keys(TWINNED),
      inMacros,
    },
  );
  const inFlash = new Set([...groups.tables.values()].map((table) => groups.groupOf(table)));
  inFlash.delete(RAM);
  const qualified = groups.holders.filter((holder) => inFlash.has(groups.groupOf(holder)));
  let text = insertBefore(
    source,
    qualified.map((holder) => tokens[holder + 1]),
    "IN_FLASH ",
  );
  for (const [name, parameters] of Object.entries(TWINNED)) text = withTwin(text, name, parameters);
  return {
    text: text.replace(/^#include ".*"\n/m, (include) => include + PREAMBLE),
    leftInRam: [...groups.tables].filter(([, table]) => groups.groupOf(table) === RAM).map(([name]) => name),
  };
}
