// The other files that a model names: its plant's matrices, and its scenario's tables.
import { folded, isGroup } from "../../src/spelling/tolerate.js";

/** The sections that may name one, and how far down. */
const DEPTHS = new Map([
  ["plant", 1],
  ["scenario", 3],
]);

/** Each `file` key of a model that is not validated yet, with the group that holds it. */
export function namedFiles(model: unknown): { group: Record<string, unknown>; key: string; file: string }[] {
  const within = (group: unknown, depth: number): ReturnType<typeof namedFiles> => {
    if (depth > 0 && Array.isArray(group)) return group.flatMap((item) => within(item, depth - 1));
    if (depth === 0 || !isGroup(group)) return [];
    return Object.entries(group).flatMap(([key, file]) =>
      typeof file === "string" && folded(key) === "file" ? [{ group, key, file }] : within(file, depth - 1),
    );
  };
  return Object.entries(isGroup(model) ? model : {}).flatMap(([key, section]) =>
    within(section, DEPTHS.get(folded(key)) ?? 0),
  );
}
