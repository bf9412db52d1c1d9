// Just enough reading of the runtime's own C to rename and qualify things in it.

export interface Token {
  text: string;
  /** Where it starts in the source. */
  at: number;
  /** The whole line, if it is part of a preprocessor directive. */
  directive?: string;
}

const TOKEN =
  /\/\*[^]*?\*\/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])'|\.?\d(?:[eE][+-]|[\w.])*|\w+|->|\+\+|--|&&|\|\||[-+*/=!<>&|]=|\S/g;
const DIRECTIVE = /^#(?:.*\\\n)*.*/gm;
/** A line of a table's numbers, which may be most of the file. */
const TABLE_LINE = /^ (?: -?(?:\d[\d.e+-]*f?|NAN|INFINITY),)+$/gm;

/** Without comments, or the entries of tables. */
export function tokensOf(source: string): Token[] {
  const code = source.replace(TABLE_LINE, (line) => " ".repeat(line.length));
  const directives = [...code.matchAll(DIRECTIVE)];
  const tokens: Token[] = [];
  let next = 0;
  for (const { 0: text, index: at } of code.matchAll(TOKEN)) {
    while (next < directives.length && directives[next].index + directives[next][0].length <= at) next++;
    const directive = directives[next]?.index <= at ? directives[next][0] : undefined;
    if (!text.startsWith("/*")) tokens.push({ text, at, directive });
  }
  return tokens;
}

export function isName(text: string | undefined): boolean {
  return /^[A-Za-z_]/.test(text ?? "");
}

export function isMember(words: string[], at: number): boolean {
  return words[at - 1] === "." || words[at - 1] === "->";
}

/** For each bracket, the place of its partner. */
export function partnersOf(words: string[]): number[] {
  const partners: number[] = [];
  const open: number[] = [];
  words.forEach((word, at) => {
    if ("([{".includes(word)) open.push(at);
    else if (")]}".includes(word)) partners[(partners[at] = open.pop()!)] = at;
  });
  return partners;
}

/** The source with `text` put before each of the tokens. */
export function insertBefore(source: string, tokens: Token[], text: string): string {
  const cuts = tokens.map(({ at }) => at).sort((a, b) => a - b);
  return [0, ...cuts].map((from, i) => source.slice(from, cuts[i])).join(text);
}
