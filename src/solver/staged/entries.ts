// The staged tables as the kernel takes them.
import type { Named } from "../image.js";
import { sizesOf, type GainTables, type StagedOptimumTables } from "./tables.js";

function gainEntries({ start, width, values }: GainTables): Named {
  return { start: Int32Array.from(start), width: Int32Array.from(width), values: Float64Array.from(values) };
}

/** The optimum and V, and F and H where they are staged too. All of them share their arrays. */
export function stagedEntries(tables: StagedOptimumTables): Named {
  const { residuals, passes, admmGains } = tables;
  const lists = ["kind", "variableStart", "sectionStart", "entryStart", "column", "rowStart", "answerAt"] as const;
  const stages = {
    ...Object.fromEntries(lists.map((name) => [name, Int32Array.from(tables[name])])),
    sizes: Int32Array.from(sizesOf(tables)),
    values: Float64Array.from(tables.values),
    rowScale: Float64Array.from(tables.rowScale),
  };
  const map = { kind: "staged", stages, gains: gainEntries(tables.gains), givesAnswer: false };
  const lengths = { rows: tables.rowScale.length, answerLength: tables.answerAt.length };
  return {
    optimum: { ...map, ...lengths, sources: Int32Array.from(tables.sources), residuals, passes },
    V: { ...map, givesAnswer: true },
    ...(admmGains && { F: map, H: { ...map, gains: gainEntries(admmGains) } }),
  };
}
