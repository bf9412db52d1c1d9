// Refuses text whose data would not fit in Node's heap, since running out of it aborts the process with no message.
import { getHeapStatistics } from "node:v8";
import { InputError } from "../../src/errors.js";

/** The limits are stated for a heap of this size, and grow with it. */
const STATED_HEAP = 512 * 2 ** 20;
/** For each such heap. The yaml package takes about 1.3 kB for a value, and a list or a group takes several numbers' room. */
const MOST = { megabytes: 64, numbers: 5_000_000, groups: 1_000_000, yamlValues: 200_000 };
const NOUNS = { numbers: "values", groups: "lists and groups", yamlValues: "YAML values" };
/** Just under the longest string that the engine can hold. */
const MOST_MEGABYTES = 500;

function heaps(): number {
  return Math.max(1, Math.floor(getHeapStatistics().heap_size_limit / STATED_HEAP));
}

export function mostMegabytes(): number {
  return Math.min(MOST_MEGABYTES, MOST.megabytes * heaps());
}

/** Each occurrence of one of `marks` counts as one of the kind. */
export function requireRoom(text: string, kind: keyof typeof NOUNS, marks: readonly string[]): void {
  const most = MOST[kind] * heaps();
  let count = 0;
  for (const mark of text.length > most ? marks : []) {
    for (let at = text.indexOf(mark); at >= 0 && count <= most; at = text.indexOf(mark, at + 1)) count++;
  }
  if (count <= most) return;
  const mend = kind === "yamlValues" ? "write long lists in brackets, or use JSON" : "raise --max-old-space-size";
  throw new InputError(
    `the file is too large: it has over ${most.toLocaleString("en")} ${NOUNS[kind]}, the most for this much memory; ` +
      `${mend}, or put a plant's matrices in plant.file`,
  );
}
