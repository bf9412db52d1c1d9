// Refuses text whose data would not fit in Node's heap, since running out of it aborts the process with no message.
import { getHeapStatistics } from "node:v8";
import { InputError } from "../../src/errors.js";

/** The limits are stated for a heap of this size, and grow with it. */
const STATED_HEAP = 512 * 2 ** 20;
/** For each such heap. The yaml package takes about 1.3 kB for a value, and a list or a group takes several numbers' room. */
const LIMITS = {
  values: { most: 5_000_000, noun: "values" },
  groups: { most: 1_000_000, noun: "lists and groups" },
  yamlCharacters: { most: 10_000_000, noun: "characters of YAML" },
  yamlValues: { most: 200_000, noun: "YAML values" },
  yamlTokens: { most: 1_000_000, noun: "YAML tokens" },
};
const MEGABYTES = 64;
/** Just under the longest string that the engine can hold. */
const MOST_MEGABYTES = 500;

const HEAPS = Math.max(1, Math.floor(getHeapStatistics().heap_size_limit / STATED_HEAP));

export const FILE_MEGABYTES = Math.min(MOST_MEGABYTES, MEGABYTES * HEAPS);

export function requireRoom(kind: keyof typeof LIMITS, count: number): void {
  const most = LIMITS[kind].most * HEAPS;
  if (count <= most) return;
  throw new InputError(
    `the file is too large: it has over ${most.toLocaleString("en")} ${LIMITS[kind].noun}, the most for this much memory; ` +
      `put a plant's matrices in plant.file and long schedules in a table, or ${kind.startsWith("yaml") ? "use JSON" : "raise --max-old-space-size"}`,
  );
}

/** Each occurrence of one of `marks` counts as one of the kind. */
export function requireRoomFor(kind: keyof typeof LIMITS, text: string, marks: readonly string[]): void {
  let count = 0;
  for (const mark of marks) {
    for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1)) requireRoom(kind, ++count);
  }
}
