// The data as the fits see it: stretches of evenly spaced rows, scaled so that units do not matter.
import { indices } from "../../algebra/matrices.js";
import { dot, moments } from "../numerics/signals.js";

/** Rows with no break in them, in the data's units. Drives are the inputs, and then the measured disturbances. */
export interface Run {
  drives: Float64Array[];
  /** NaN is a missing reading. */
  outputs: Float64Array[];
}

export interface Stretch {
  length: number;
  /** The rows before this one are fitted, and the rest judge the fit. */
  fitted: number;
  /** Each drive before the first row, in the data's units. */
  rest: number[];
  /** Counted from `rest`, in spans. */
  drives: Float64Array[];
  /** Counted from the output's mean, in its deviations. Zero where missing. */
  outputs: Float64Array[];
  /** For each output, the rows with no reading. */
  missing: Int32Array[];
}

export interface Scale {
  mean: number;
  /** The span of a drive, or the standard deviation of an output; 1 if it never moved. */
  size: number;
  low: number;
  high: number;
}

export interface DataRecord {
  stretches: Stretch[];
  drives: Scale[];
  outputs: Scale[];
  /** The plant is known to start each stretch at rest. */
  startsAtRest: boolean;
}

const FITTED_SHARE = 0.75;
/** Rows are held out only if every drive moves this often on either side of the cut. */
const LEAST_MOVES = { fitted: 5, heldOut: 2, rows: 80 };
/** A move is a change by this share of the span. */
const MOVE = 0.2;
const QUIET_ROWS = 3;
/** A window has the geometric mean of these rows and the record's, so that more data still finds more. */
const WINDOW = { rows: 4000, moves: 40, largestShare: 0.8 };

/** `before` has the inputs' values before the first row, where the user knows them. */
export function recordOf(runs: Run[], before?: number[]): DataRecord {
  const drives = runs[0].drives.map((_, j): Scale => {
    const { mean, ...seen } = moments(runs.map((run) => run.drives[j]));
    const [low, high] = [Math.min(seen.low, before?.[j] ?? Infinity), Math.max(seen.high, before?.[j] ?? -Infinity)];
    return { mean: high > low ? mean : low, size: high - low || 1, low, high };
  });
  const outputs = runs[0].outputs.map((_, i): Scale => {
    const { deviation, ...seen } = moments(runs.map((run) => run.outputs[i]));
    return { ...seen, size: deviation || 1 };
  });
  const stretches = runs.map((run): Stretch => {
    const { length } = run.outputs[0];
    const rest = run.drives.map((drive, j) => before?.[j] ?? drive[0]);
    return {
      ...{ length, fitted: length, rest },
      drives: run.drives.map((drive, j) => drive.map((value) => (value - rest[j]) / drives[j].size)),
      outputs: run.outputs.map((output, i) => output.map((value) => (value - outputs[i].mean) / outputs[i].size || 0)),
      missing: run.outputs.map((output) => Int32Array.from(indices(length).filter((k) => Number.isNaN(output[k])))),
    };
  });
  return { stretches, drives, outputs, startsAtRest: before !== undefined };
}

/** The rows at which a drive has gone a good way from where it last did so. */
export function movesOf(drive: Float64Array): number[] {
  const rows: number[] = [];
  for (let k = 0, level = 0; k < drive.length; k++) {
    if (Math.abs(drive[k] - level) < MOVE) continue;
    level = drive[k];
    rows.push(k);
  }
  return rows;
}

export function countMoves({ stretches }: DataRecord, drive: number): number {
  return stretches.reduce((sum, { drives }) => sum + movesOf(drives[drive]).length, 0);
}

/** For how many rows the plant was watched after the drive first moved. */
export function watchedRows({ stretches }: DataRecord, drive: number): number {
  return Math.max(...stretches.map(({ drives, length }) => length - (movesOf(drives[drive])[0] ?? length)));
}

/** Whether the drives hold still in each stretch's first rows, as they do where a step test begins. */
export function startsQuietly({ stretches, startsAtRest }: DataRecord): boolean {
  return startsAtRest || stretches.every(({ drives }) => drives.every((drive) => !(movesOf(drive)[0] < QUIET_ROWS)));
}

/** The same record with the end of each stretch held out, if enough happens both there and before. */
export function withRowsHeldOut(record: DataRecord): DataRecord | undefined {
  const stretches = record.stretches.map((stretch) => ({
    ...stretch,
    fitted: Math.ceil(FITTED_SHARE * stretch.length),
  }));
  const isRich = (_: Scale, j: number): boolean => {
    const areFitted = stretches.flatMap(({ drives, fitted }) => movesOf(drives[j]).map((row) => row < fitted));
    const fitted = areFitted.filter(Boolean).length;
    return areFitted.length === 0 || (fitted >= LEAST_MOVES.fitted && areFitted.length - fitted >= LEAST_MOVES.heldOut);
  };
  const split = { ...record, stretches };
  const hasReadings = (_: Scale, i: number): boolean =>
    countReadings(split, i) >= LEAST_MOVES.rows && countReadings(record, i) > countReadings(split, i) + 10;
  const moves = record.drives.some((_, j) => countMoves(record, j) > 0);
  return moves && record.drives.every(isRich) && record.outputs.every(hasReadings) ? split : undefined;
}

/** An output's standard deviation over the rows that are held out, as a share of that over all. */
export function heldOutSpread({ stretches }: DataRecord, output: number): number {
  const parts = stretches.map(({ outputs, missing, length }) => {
    const readings = outputs[output].slice();
    for (const k of missing[output]) readings[k] = NaN;
    return readings.subarray(Math.ceil(FITTED_SHARE * length));
  });
  return moments(parts).deviation;
}

/** The first part of each stretch of a long record, if enough happens there to choose a structure by. */
export function windowOf(record: DataRecord): DataRecord | undefined {
  const share = Math.sqrt(WINDOW.rows / record.stretches.reduce((sum, { length }) => sum + length, 0));
  const stretches = record.stretches.map(({ length: whole, rest, drives, outputs, missing }): Stretch => {
    const length = Math.ceil(share * whole);
    const cut = (signal: Float64Array): Float64Array => signal.subarray(0, length);
    return {
      length,
      fitted: length,
      rest,
      drives: drives.map(cut),
      outputs: outputs.map(cut),
      missing: missing.map((rows) => rows.filter((k) => k < length)),
    };
  });
  const window = { ...record, stretches };
  const isRich = record.drives.every((_, j) => countMoves(record, j) === 0 || countMoves(window, j) >= WINDOW.moves);
  return share < WINDOW.largestShare && isRich ? withRowsHeldOut(window) : undefined;
}

/** Of one output, among the fitted rows. */
export function countReadings({ stretches }: DataRecord, output: number): number {
  return stretches.reduce(
    (sum, { fitted, missing }) => sum + fitted - missing[output].filter((k) => k < fitted).length,
    0,
  );
}

export function longestStretch({ stretches }: DataRecord): number {
  return Math.max(...stretches.map(({ length }) => length));
}

/**
 * 100 × (1 − the residual's root mean square / the output's standard deviation), over the rows held out, or over all if
 * none is. The deviation is always that of all rows, as a slow output may hardly move in the few that are held out.
 */
export function fitPercent({ stretches, outputs }: DataRecord, output: number, residuals: Float64Array[]): number {
  const isSplit = stretches.some(({ fitted, length }) => fitted < length);
  let [squares, count] = [0, 0];
  stretches.forEach(({ missing, fitted, length }, s) => {
    const from = isSplit ? fitted : 0;
    squares += dot(residuals[s], residuals[s], from);
    count += length - from - missing[output].filter((k) => k >= from).length;
  });
  return outputs[output].high > outputs[output].low ? 100 * (1 - Math.sqrt(squares / count)) : 0;
}
