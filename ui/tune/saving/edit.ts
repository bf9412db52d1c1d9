// Changes values in the text of a model file, and leaves every other character where it is.
import { folded, isGroup } from "../../../src/spelling/tolerate.js";
import { spansOf, type Span } from "./syntax.js";

interface Splice {
  start: number;
  end: number;
  text: string;
}

/** A key that is absent is the same as one that is null. */
export function isSame(a: unknown, b: unknown): boolean {
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, i) => isSame(item, b[i]));
  if (isGroup(a) && isGroup(b)) return Object.keys({ ...a, ...b }).every((key) => isSame(a[key], b[key]));
  return (a ?? null) === (b ?? null);
}

class Editor {
  readonly splices: Splice[] = [];

  constructor(
    private readonly text: string,
    private readonly isJson: boolean,
  ) {}

  /** `span` is where `present` is written, in whatever spelling. */
  change(span: Span, present: unknown, wanted: unknown): void {
    if (isSame(present, wanted)) return;
    const { items, entries } = span;
    if (Array.isArray(present) && Array.isArray(wanted) && present.length === wanted.length) {
      if (items?.length === wanted.length) return items.forEach((item, i) => this.change(item, present[i], wanted[i]));
      if (wanted.length === 1 && (items || entries)) return this.change(span, present[0], wanted[0]);
    }
    if (isGroup(wanted) && items?.length === 1) return this.change(items[0], present, wanted);
    if (isGroup(wanted) && entries?.length) return this.changeEntries(span, isGroup(present) ? present : {}, wanted);
    const lead = this.text[span.start - 1] === ":" && !this.isJson ? " " : "";
    const gap = this.text[span.end] === "#" ? " " : "";
    this.splices.push({ ...span, text: lead + this.inline(wanted) + gap });
  }

  private changeEntries(span: Span, present: Record<string, unknown>, wanted: Record<string, unknown>): void {
    for (const key of Object.keys({ ...present, ...wanted })) {
      if (isSame(present[key], wanted[key])) continue;
      const entry = span.entries!.find((one) => folded(one.key) === folded(key));
      if (entry) this.change(entry.value, present[key], wanted[key]);
      else this.insert(span, this.pair(key, wanted[key]));
    }
  }

  private insert({ entries, isBlock }: Span, pair: string): void {
    const { text } = this;
    const last = entries!.at(-1)!;
    const lead = /[^\r\n\uFEFF]*$/.exec(text.slice(Math.max(0, last.start - 200), last.start))![0];
    const newLine = (/\r\n|\n|\r/.exec(text)?.[0] ?? "\n") + lead.replace(/\S/g, " ");
    const add = (at: number, added: string): void => void this.splices.push({ start: at, end: at, text: added });
    if (isBlock) add(last.value.end + text.slice(last.value.end).search(/[\r\n]|$/), newLine + pair);
    // Ahead of the last line, which then needs no comma.
    else if (lead.trim() === "") add(last.start, `${pair},${newLine}`);
    else add(last.value.end, `, ${pair}`);
  }

  private pair(key: string, value: unknown): string {
    return `${this.isJson ? JSON.stringify(key) : key}: ${this.inline(value)}`;
  }

  private inline(value: unknown): string {
    if (Array.isArray(value)) return `[${value.map((item) => this.inline(item)).join(", ")}]`;
    if (!isGroup(value)) return JSON.stringify(value ?? null);
    const pairs = Object.entries(value).flatMap(([key, entry]) => (entry === undefined ? [] : [this.pair(key, entry)]));
    return pairs.length > 0 ? `{ ${pairs.join(", ")} }` : "{}";
  }
}

/** `present` is the clean data of `text`. */
export function edited(text: string, isJson: boolean, present: unknown, wanted: unknown): string {
  const editor = new Editor(text, isJson);
  editor.change(spansOf(text, isJson), present, wanted);
  // Of two lines added at one place, the one that is indented further belongs to the inner section.
  const depthOf = (splice: Splice): number => /^[\r\n]+([ \t]*)/.exec(splice.text)?.[1].length ?? Infinity;
  const inOrder = editor.splices.sort((a, b) => a.start - b.start || depthOf(b) - depthOf(a) || 0);
  return inOrder.reduceRight((all, { start, end, text: put }) => all.slice(0, start) + put + all.slice(end), text);
}
