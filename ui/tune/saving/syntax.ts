// Where each value stands in the text of a JSON or YAML file.
import { parseTree, type Node as JsonNode } from "jsonc-parser";
import { isMap, isNode, isScalar, isSeq, parseDocument } from "yaml";

export interface Span {
  start: number;
  end: number;
  items?: Span[];
  entries?: { key: string; start: number; value: Span }[];
  /** It is laid out by indentation, not by brackets. */
  isBlock?: boolean;
}

function ofJson({ type, offset, length, children = [] }: JsonNode): Span {
  const span = { start: offset, end: offset + length };
  if (type === "array") return { ...span, items: children.map(ofJson) };
  if (type !== "object") return span;
  const entries = children.flatMap(({ offset: start, children: [key, value] = [] }) =>
    value ? [{ key: String(key.value), start, value: ofJson(value) }] : [],
  );
  return { ...span, entries };
}

function ofYaml(node: unknown, text: string): Span {
  const [start, end] = (isNode(node) && node.range) || [0, 0];
  if (isSeq(node)) {
    const items = node.items.map((item) => ofYaml(item, text));
    return { start, end: node.flow ? end : items.at(-1)!.end, items, isBlock: !node.flow };
  }
  if (!isMap(node)) return { start, end: start + text.slice(start, end).trimEnd().length };
  const entries = node.items.map(({ key, value }) => ({
    key: String(isScalar(key) ? key.source : key),
    start: ofYaml(key, text).start,
    value: ofYaml(value, text),
  }));
  return { start, end: node.flow ? end : entries.at(-1)!.value.end, entries, isBlock: !node.flow };
}

export function spansOf(written: string, isJson: boolean): Span {
  // What the reader passes over is blanked, so that every offset stays.
  const text = written.replace(/\r(?!\n)/g, "\n").replace(/^```\w*|[\u00A0\u200B]/gm, (odd) => " ".repeat(odd.length));
  if (!isJson) return ofYaml(parseDocument(text).contents, text);
  const plain = text.replace(/-?Infinity|\uFEFF/g, (odd) => (odd.length > 1 ? "9".repeat(odd.length) : " "));
  return ofJson(parseTree(plain, [], { allowTrailingComma: true })!);
}
