// Numbers, lists and matrices as MATLAB, Octave, Julia and numpy print them.

export type NumberList = (number | NumberList)[];

const NUMBER = String.raw`[+\-−]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+\-−]?\d+)?|\.?inf(?:inity)?|∞)`;
const WHOLE_NUMBER = new RegExp(`^${NUMBER}$`, "i");
const NEXT_NUMBER = new RegExp(`${NUMBER}(?=[\\s,;\\]]|$)`, "iy");
const NUMPY_CALL = /^(?:np\.|numpy\.)?(?:array|matrix)\((.*?)(?:,\s*dtype=[\w.']+)?\)$/s;
/** A list of matrices is as deep as anything goes. */
const MOST_DEPTH = 3;
export const MOST_CHARACTERS = 10_000_000;

/** The number that this text spells, if it spells just one. */
export function numberIn(text: string): number | undefined {
  const trimmed = text.trim();
  return WHOLE_NUMBER.test(trimmed) ? valueOf(trimmed) : undefined;
}

function valueOf(text: string): number {
  const value = Number(text);
  return Number.isNaN(value) ? Number(text.replaceAll("−", "-").replace(/\.?inf(inity)?|∞/i, "Infinity")) : value;
}

/** The list that this text spells, with or without its outer brackets. */
export function listIn(text: string): NumberList | undefined {
  if (text.length > MOST_CHARACTERS) return undefined;
  const trimmed = text.trim();
  const inner = NUMPY_CALL.exec(trimmed)?.[1] ?? trimmed;
  // Without brackets, 1,5 may be one and a half, and 1 000 a thousand.
  if (!inner.startsWith("[") && /\d,\d|^[+-]?\d{1,3}(\s\d{3})+(\.\d*)?$|^$/.test(inner)) return undefined;
  const bracketed = inner.startsWith("[") ? inner : `[${inner}]`;
  const found = listAt(bracketed, 0);
  return found?.end === bracketed.length ? found.list : undefined;
}

/** The list whose opening bracket is at `start`, with MATLAB's closing ' and ; if it has them. */
export function listAt(text: string, start: number): { list: NumberList; end: number } | undefined {
  const found = bracketsAt(text, start, 1);
  if (!found) return undefined;
  let { list, end } = found;
  if (text[end] === "'") {
    const rows = (Array.isArray(list[0]) ? list : [list]) as NumberList[];
    if (!rows.every((row) => row.length === rows[0].length)) return undefined;
    [list, end] = [rows[0].map((_, j) => rows.map((row) => row[j])), end + 1];
  }
  return { list, end: text[end] === ";" ? end + 1 : end };
}

function bracketsAt(text: string, start: number, depth: number): { list: NumberList; end: number } | undefined {
  if (depth > MOST_DEPTH) return undefined;
  const items: NumberList = [];
  /** How many items stand before each semicolon, and before each line end that has no comma. */
  const breaks = { hard: [] as number[], soft: [] as number[] };
  let [gap, hasCommas, hasSpaces] = ["start", false, false];
  for (let at = start + 1; at < text.length;) {
    const character = text[at];
    if (character === "]") {
      // 0,5 1,5 is more likely two numbers with decimal commas than four, and 1, 2 3 has lost a comma.
      const isMixed = hasCommas && hasSpaces && typeof items[0] === "number";
      const list = isMixed ? undefined : inRows(items, breaks, depth === 1, hasCommas);
      return list && { list, end: at + 1 };
    }
    if (character === "," || character === ";") {
      if (gap === "start" || gap === "," || gap === ";") return undefined;
      if (character === ";") breaks.hard.push(items.length);
      [gap, at] = [character, at + 1];
    } else if (character === " " || /\s/.test(character)) {
      if (gap === "" || gap === " ") gap = character === "\n" ? "\n" : " ";
      at++;
    } else {
      NEXT_NUMBER.lastIndex = at;
      const number = NEXT_NUMBER.exec(text)?.[0];
      const inner = character === "[" ? bracketsAt(text, at, depth + 1) : undefined;
      if (number === undefined && !inner) return undefined;
      if (gap === "\n") breaks.soft.push(items.length);
      hasCommas ||= gap === ",";
      hasSpaces ||= gap === " ";
      items.push(inner?.list ?? valueOf(number!));
      [gap, at] = ["", inner?.end ?? at + number!.length];
    }
  }
  return undefined;
}

/** A line end starts a row in MATLAB. In numpy's print it only wraps a long row, which leaves the last line shorter. */
function inRows(
  items: NumberList,
  { hard, soft }: Record<"hard" | "soft", number[]>,
  isOutermost: boolean,
  hasCommas: boolean,
): NumberList | undefined {
  if (hard.length + soft.length === 0 || items.every(Array.isArray)) return items;
  const ends = [...new Set([...hard, ...soft, items.length])].sort((a, b) => a - b);
  const rows = ends.map((end, i) => items.slice(ends[i - 1] ?? 0, end));
  const isEven = rows.every((row) => row.length === rows[0].length);
  if (hard.length > 0 || (isOutermost && isEven)) return rows;
  return hasCommas ? undefined : items;
}
