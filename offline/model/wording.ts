// The pieces that messages about a model file are made of.
import { closest, distance } from "fastest-levenshtein";
import { folded as fold } from "../../src/spelling/tolerate.js";

const LONGEST_QUOTE = 40;

/** "1 row", "3 rows", "2 entries". */
export function counted(count: number, noun: string): string {
  return `${count} ${count === 1 ? noun : noun.replace(/y$/, "ie") + "s"}`;
}

/** The user's text, on one line and not too long. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
}

/** "a, b or c". */
export function listed(items: readonly string[], conjunction: "and" | "or"): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1)}`;
}

/** The candidate that `word` is probably a slip for. */
export function likelyMeant(word: string, candidates: readonly string[]): string | undefined {
  if (candidates.length === 0) return undefined;
  const folded = candidates.map(fold);
  const typed = fold(word.slice(0, LONGEST_QUOTE));
  // Edit distance counts two swapped letters as two slips, which would make "mxa" as close to "min" as to "max".
  const letters = (text: string): string => [...text].sort().join("");
  const best = folded.find((candidate) => letters(candidate) === letters(typed)) ?? closest(typed, folded);
  const allowedSlips = Math.min(typed.length - 1, Math.max(2, Math.floor(best.length / 3)));
  return distance(typed, best) <= allowedSlips ? candidates[folded.indexOf(best)] : undefined;
}
