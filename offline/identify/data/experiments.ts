// From tables to runs of evenly spaced rows.
import { InputError } from "../../../src/errors.js";
import type { Rig } from "../../../src/excite/rig.js";
import { indices } from "../../algebra/matrices.js";
import { inFile } from "../../files/errors.js";
import type { Table } from "../../tables/table.js";
import type { IdentifyOptions } from "../types.js";
import { counted, listed } from "../wording.js";
import { select, type Names } from "./columns.js";
import { runsOf } from "./grid.js";
import type { Run } from "./record.js";
import { periodOf, piecesOf, quantile, type Piece } from "./stamps.js";

export interface Experiments {
  names: Names;
  sampleTime: number;
  runs: Run[];
  rig?: Rig;
  notes: string[];
}

const LEAST_ROWS = 12;
const MOST_RUNS = 30;
const MOST_SIGNALS = 40;
/** A glitch is at most this many readings long. */
const GLITCH = 3;

/** Empties readings such as a sensor's −127: brief, and as far outside the others as those are apart. */
function removeGlitches(output: Float64Array): number {
  const read = output.filter((value) => !Number.isNaN(value));
  const [low, high] = [quantile(read, 0.01), quantile(read, 0.99)];
  const isFar = (k: number): boolean => high > low && (output[k] < 2 * low - high || output[k] > 2 * high - low);
  let count = 0;
  for (let first = 0, end = 0; first < output.length; first = ++end) {
    while (isFar(end)) end++;
    if (end - first > GLITCH) continue;
    count += end - first;
    output.fill(NaN, first, end);
  }
  return count;
}

function chosenRows(table: Table, ranges: IdentifyOptions["rows"]): number[][] {
  return (ranges ?? [[1, table.length]]).map(([first, last]) => {
    const count = Math.min(last, table.length) - first + 1;
    if (count >= LEAST_ROWS) return indices(count).map((k) => first - 1 + k);
    const which = ranges
      ? `rows ${first} to ${Math.min(last, table.length)} of ${table.length}`
      : counted(table.length, "row");
    throw new InputError(
      `${table.source}: a model needs at least ${LEAST_ROWS} rows, and wants hundreds, but has only ${which}`,
    );
  });
}

/** A row holds the command of its sample, which the device applies `delay` samples later. */
function asApplied({ drives, outputs }: Run, inputs: number, delay: number): Run {
  const late = (drive: Float64Array): Float64Array => drive.map((_, k) => drive[Math.max(0, k - delay)]);
  return { drives: drives.map((drive, j) => (j < inputs ? late(drive) : drive)), outputs };
}

function usable(all: Run[], { outputs }: Names, note: (text: string) => void): Run[] {
  const whole = all.filter(
    (run) => run.outputs[0].length >= LEAST_ROWS && !run.drives.some((drive) => Number.isNaN(drive[0])),
  );
  const kept = new Set(whole.toSorted((a, b) => b.outputs[0].length - a.outputs[0].length).slice(0, MOST_RUNS));
  if (kept.size === 0)
    throw new InputError(`no ${LEAST_ROWS} rows follow each other in time: check --time, or give --sample-time`);
  if (kept.size < all.length)
    note(`left out: the shortest ${all.length - kept.size} of the data's ${all.length} parts`);
  const runs = whole.filter((run) => kept.has(run));
  // The last row's drives act on no reading, and are often just the safe input that ended the test.
  for (const drive of runs.flatMap(({ drives }) => drives)) drive[drive.length - 1] = drive[drive.length - 2];
  outputs.forEach(({ name }, i) => {
    const glitches = runs.reduce((sum, run) => sum + removeGlitches(run.outputs[i]), 0);
    if (glitches > 0) note(`left out as glitches: ${counted(glitches, "reading")} of ${name}, far from all the others`);
    const count = runs.reduce((sum, run) => sum + run.outputs[i].filter((value) => !Number.isNaN(value)).length, 0);
    if (count < LEAST_ROWS)
      throw new InputError(`${name} has only ${counted(count, "reading")}: a model needs at least ${LEAST_ROWS}`);
  });
  return runs;
}

export function experimentsOf(tables: Table[], options: IdentifyOptions): Experiments {
  const notes = new Set<string>();
  const note = (text: string): void => void notes.add(text);
  const { rig } = tables[0];
  const sources = tables.map((table) => {
    const ranges = chosenRows(table, options.rows);
    const { names, values, seconds } = select(table, options, note);
    if (values.length > MOST_SIGNALS)
      throw new InputError(`${values.length} signals are too many: the most is ${MOST_SIGNALS}`);
    const isSame = (a: number, b: number): boolean => values.every((column) => Object.is(column[a], column[b]));
    const pieces = ranges.flatMap((rows): Piece[] =>
      seconds
        ? inFile(table.source, () => piecesOf(rows, seconds, isSame, note))
        : [{ rows, seconds: rows.map((row) => row * options.sampleTime!) }],
    );
    const split = values.length - names.outputs.length;
    return { names, pieces, columns: { drives: values.slice(0, split), outputs: values.slice(split) } };
  });
  const { names } = sources[0];
  const units = sources.map((source) => Object.values(source.names).flat());
  units.forEach((signals, n) => {
    const odd = units[0].filter(
      ({ unit }, i) => signals.length !== units[0].length || (unit && signals[i].unit && unit !== signals[i].unit),
    );
    if (odd.length > 0)
      throw new InputError(
        `${tables[n].source} does not have ${listed(odd.map(({ name }) => name))} as ${tables[0].source} does: check the columns and their units`,
      );
  });

  const pieces = sources.flatMap((source) => source.pieces);
  const found = options.sampleTime ?? inFile(tables[0].source, () => periodOf(pieces));
  const sampleTime = rig && Math.abs(found / rig.sampleTime - 1) < 0.01 ? rig.sampleTime : found;
  const runs = sources.flatMap(({ pieces, columns }) =>
    pieces.flatMap((piece) => runsOf(piece, columns, sampleTime, note)),
  );
  const applied = runs.map((run) => (rig?.delay ? asApplied(run, names.inputs.length, rig.delay) : run));
  return { names, sampleTime, runs: usable(applied, names, note), rig, notes: [...notes] };
}
