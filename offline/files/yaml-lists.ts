// Takes bracketed lists of numbers out of YAML before it is parsed. That admits [0 1; 0 0] and numpy's print, which are
// not YAML, and reads a large matrix in a hundredth of the memory.
import { listAt, type NumberList } from "../../src/spelling/lists.js";

/** A bracket that opens a value, or a unit that YAML would take for a directive or a list. */
const OPENING =
  /\[(?<=(?::[ \t]{1,80}|^[ \t-]{0,200})\[)|(?=[%-])(?<=\bunits?:[ \t]{1,80})(?:%[^\s,}#]*|-)(?=[ \t]*(?:[,}#]|$))/gim;
const ENDS_VALUE = /[ \t]*(?:[,\]}#\n]|$)/y;
/** From a private-use plane, so no file has it. */
const MARK = "\u{F1157}";
const PLACEHOLDER = new RegExp(`${MARK}(\\d+)${MARK}`, "gu");

export class LiftedLists {
  /** With a placeholder for each. */
  readonly text: string;
  /** `at` is where the placeholder ends, and `end` where the original does. */
  private readonly lifted: { value: NumberList | string; start: number; end: number; at: number }[] = [];

  constructor(private readonly original: string) {
    const pieces: string[] = [];
    let [copied, length] = [0, 0];
    const opening = new RegExp(OPENING);
    for (let match; (match = opening.exec(original));) {
      const start = match.index;
      const unit = match[0] !== "[" && { list: match[0], end: start + match[0].length };
      const found = unit || listAt(original, start);
      ENDS_VALUE.lastIndex = found?.end ?? 0;
      if (!found || !ENDS_VALUE.test(original)) continue;
      pieces.push(`${original.slice(copied, start)}${MARK}${this.lifted.length}${MARK}`);
      length += pieces.at(-1)!.length;
      this.lifted.push({ value: found.list, start, end: found.end, at: length });
      opening.lastIndex = copied = found.end;
    }
    this.text = pieces.join("") + original.slice(copied);
  }

  /** Where an offset into `text` is in the original. */
  originalOffset(offset: number): number {
    const before = this.lifted.findLast(({ at }) => at <= offset);
    return before ? before.end + offset - before.at : offset;
  }

  /** A placeholder that is a value of its own becomes its list. Within other text, it becomes the text that it was. */
  restore(text: string, isPlain: boolean): NumberList | string {
    if (!text.includes(MARK)) return text;
    const [first] = text.matchAll(PLACEHOLDER);
    if (isPlain && first?.[0] === text) return this.lifted[Number(first[1])]?.value ?? text;
    return text.replace(PLACEHOLDER, (placeholder, index: string) => {
      const { start, end } = this.lifted[Number(index)] ?? {};
      return end ? this.original.slice(start, end) : placeholder;
    });
  }
}
