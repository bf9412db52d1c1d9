// Each kind of table as the kernel takes it. `kernel/kinds.ts` picks the class that reads it.
import type { Named } from "./image.js";
import { panelEntries } from "./panels.js";
import { stagedEntries } from "./staged/entries.js";
import { isDense, startsOf, type MapTable, type QpTables, type Table } from "./tables.js";

/** The entries whose form depends on the kind of the tables. */
export function kindEntries(qp: QpTables): Named {
  const staged = qp.optimum ? stagedEntries(qp.optimum) : {};
  return {
    optimum: staged.optimum ?? { kind: "dense", G: panelEntries(qp.G), U: panelEntries(qp.U) },
    F: staged.F ?? mapEntries(qp.F),
    H: staged.H ?? mapEntries(qp.H),
    V: staged.V ?? mapEntries(qp.V),
    variablesBefore: Int32Array.from(variablesBefore(qp.F)),
    factor: qp.factor,
  };
}

/** Tuning loads the same maps many times, and packing a large one takes longer than a trial. */
const packed = new WeakMap<MapTable, Named>();

function mapEntries(map: MapTable): Named {
  const entries = packed.get(map) ?? packMap(map);
  packed.set(map, entries);
  return entries;
}

function packMap(map: MapTable): Named {
  const bothWays = (table: Table): Named => ({ matrix: panelEntries(table), transposed: panelEntries(table, true) });
  if (isDense(map)) return { kind: "dense", ...bothWays(map.stages[0]) };
  return {
    kind: "sweep",
    states: map.states,
    stageCount: map.stages.length,
    width: map.stages.reduce((most, stage) => Math.max(most, stage.rows, stage.columns), 0),
    rowStart: Int32Array.from(startsOf(map, "rows")),
    variableStart: Int32Array.from(startsOf(map, "columns")),
    stages: map.stages.map(bothWays),
  };
}

/** For each count of leading rows, how many leading variables they depend on. */
export function variablesBefore(map: MapTable): number[] {
  const counts = [0];
  const variableStart = startsOf(map, "columns");
  map.stages.forEach(({ rows, columns, values }, k) => {
    for (let row = map.states; row < rows; row++) {
      let end = columns;
      while (isDense(map) && end > 0 && values[row * columns + end - 1] === 0) end--;
      counts.push(Math.max(counts[counts.length - 1], variableStart[k] + end - map.states));
    }
  });
  return counts;
}
