// The words of an expression, as typed or as pasted from a paper.

export interface Token {
  kind: "number" | "word" | "sign" | "end";
  /** In its plain spelling. */
  text: string;
  start: number;
  end: number;
}

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻";
const SIGNS: Record<string, string> = { "**": "^", "−": "-", "–": "-", "×": "*", "·": "*", "⋅": "*", "∗": "*" };
const TOKEN =
  /(?<number>(?:\d+\.?\d*|\.\d+)(?:e[+−-]?\d+)?)|(?<word>\p{L}+)|(?<raised>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)|(?<sign>\*\*|\S)/giu;
/** `16.7sexp(-s)` has two words with nothing between them. */
const WORD = /exp|sqrt|pi|π|[sze]/g;

export function tokensOf(expression: string): Token[] {
  const tokens: Token[] = [];
  for (const { 0: text, index: start, groups = {} } of expression.matchAll(TOKEN)) {
    const place = { start, end: start + text.length };
    if (groups.number) tokens.push({ kind: "number", text: text.replace("−", "-"), ...place });
    else if (groups.sign) tokens.push({ kind: "sign", text: SIGNS[text] ?? text, ...place });
    else if (groups.word) tokens.push(...wordsOf(text.toLowerCase(), start));
    else {
      const digits = [...text].map((character) => "0123456789-"[SUPERSCRIPTS.indexOf(character)]).join("");
      tokens.push({ kind: "sign", text: "^", ...place }, { kind: "number", text: digits, ...place });
    }
  }
  const end = expression.trimEnd().length;
  return [...tokens, { kind: "end", text: "", start: end, end }];
}

function wordsOf(letters: string, start: number): Token[] {
  const known = [...letters.matchAll(WORD)];
  const words = known.join("") === letters ? known : [{ 0: letters, index: 0 }];
  return words.map(({ 0: text, index }) => {
    return { kind: "word", text, start: start + index, end: start + index + text.length };
  });
}
