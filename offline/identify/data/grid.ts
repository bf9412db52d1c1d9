// From rows at any times to runs of evenly spaced rows.
import { InputError } from "../../../src/errors.js";
import { indices } from "../../algebra/matrices.js";
import { counted } from "../wording.js";
import type { Run } from "./record.js";
import { quantile, stepsOf, type Piece } from "./stamps.js";

/** A gap of up to this many periods never ends a run. */
const SHORT_GAP = 10;
/** The grid follows a drifting clock by this share of each row's lateness. */
const FOLLOWING = 0.1;
/** Rows are uneven, and not just jittering, if over this share of them are this many periods off the grid. */
const UNEVEN = { share: 0.1, periods: 0.35 };
/** A drive with more than this share of its values missing is one that is written only when it changes. */
const SPARSE = 0.2;
const MOST_SAMPLES = 4_000_000;

/** Where a drive changed unseen, a straight line errs least. Before its first value, it has that value. */
function bridged(drive: Float64Array): Float64Array {
  const holds = drive.filter(Number.isNaN).length > SPARSE * drive.length;
  const result = drive.slice();
  let last = -1;
  drive.forEach((value, k) => {
    if (Number.isNaN(value)) return;
    const from = drive[last] ?? value;
    for (let at = last + 1; at < k; at++)
      result[at] = holds ? from : from + ((value - from) * (at - last)) / (k - last);
    last = k;
  });
  return result.fill(drive[last] ?? NaN, last + 1);
}

/** Cuts a piece at each long gap in which the drives may have moved unseen. */
function unbroken({ rows, seconds }: Piece, drives: Float64Array[], period: number): Piece[] {
  const steps = stepsOf(seconds);
  const long = Math.max(SHORT_GAP * period, 3 * quantile(steps, 0.95));
  const moved = (k: number): boolean => drives.some((drive) => Math.abs(drive[rows[k + 1]] - drive[rows[k]]) > 0);
  const usualHold = (period * rows.length) / (1 + indices(steps.length).filter(moved).length);
  const cuts = indices(steps.length).filter((k) => steps[k] > long && (moved(k) || steps[k] > usualHold / 2));
  return [-1, ...cuts].map((cut, n) => {
    const [from, to] = [cut + 1, (cuts[n] ?? steps.length) + 1];
    return { rows: rows.slice(from, to), seconds: seconds.slice(from, to) };
  });
}

/** Each row's place on the grid, or undefined if the rows keep to no grid. */
function placesOf(seconds: number[], period: number): number[] | undefined {
  let [origin, strays] = [seconds[0], 0];
  const places = seconds.map((time) => {
    const place = Math.max(0, Math.round((time - origin) / period));
    const lateness = time - origin - place * period;
    if (Math.abs(lateness) > UNEVEN.periods * period) strays++;
    origin += FOLLOWING * lateness;
    return place;
  });
  return strays > UNEVEN.share * seconds.length ? undefined : places;
}

/** The mean over each period of a drive that holds from row to row. */
function heldMeans(values: Float64Array, times: number[], length: number): Float64Array {
  const means = new Float64Array(length);
  values.forEach((value, n) => {
    const [from, to] = [times[n], times[n + 1] ?? length];
    for (let k = Math.floor(from); k < Math.min(to, length); k++) {
      means[k] += (value - values[0]) * (Math.min(to, k + 1) - Math.max(from, k));
    }
  });
  return means.map((mean) => mean + values[0]);
}

/** An output between its two nearest readings. It is missing where neither is within a period. */
function interpolated(values: Float64Array, times: number[], length: number): Float64Array {
  const read = indices(values.length).filter((n) => !Number.isNaN(values[n]));
  let at = 0;
  return Float64Array.from({ length }, (_, k) => {
    while (at < read.length - 2 && times[read[at + 1]] <= k) at++;
    const [a, b] = [read[at], read[at + 1]];
    const isNear = k >= times[a] && k <= times[b] && Math.min(k - times[a], times[b] - k) < 1;
    return isNear ? values[a] + ((values[b] - values[a]) * (k - times[a])) / (times[b] - times[a]) : NaN;
  });
}

function runOf({ rows, seconds }: Piece, { drives, outputs }: Run, period: number, note: (text: string) => void): Run {
  const pick = (column: Float64Array): Float64Array => Float64Array.from(rows, (row) => column[row]);
  const places = placesOf(seconds, period);
  if (places) {
    const length = places.at(-1)! + 1;
    if (length > rows.length)
      note(`gaps in the time leave ${counted(length - rows.length, "sample")} without readings`);
    const place = (column: Float64Array): Float64Array => {
      const placed = new Float64Array(length).fill(NaN);
      rows.forEach((row, n) => Number.isNaN(column[row]) || (placed[places[n]] = column[row]));
      return placed;
    };
    return { drives: drives.map((drive) => bridged(place(drive))), outputs: outputs.map(place) };
  }
  note(`the rows are not ${period} s apart, and were resampled to that`);
  const times = seconds.map((time) => (time - seconds[0]) / period);
  const length = Math.floor(times.at(-1)!) + 1;
  return {
    drives: drives.map((drive) => heldMeans(bridged(pick(drive)), times, length)),
    outputs: outputs.map((output) => interpolated(pick(output), times, length)),
  };
}

/** `columns` are the table's, which the piece's rows refer to. */
export function runsOf(piece: Piece, columns: Run, period: number, note: (text: string) => void): Run[] {
  const parts = unbroken(piece, columns.drives, period);
  if (parts.length > 1)
    note(`${counted(parts.length - 1, "long gap")} in the time cut the data into separate experiments`);
  if (parts.reduce((sum, { seconds }) => sum + seconds.at(-1)! - seconds[0], 0) > MOST_SAMPLES * period) {
    throw new InputError(
      `at ${period} s, the data has over ${MOST_SAMPLES / 1e6} million samples: give a longer --sample-time`,
    );
  }
  return parts.map((part) => runOf(part, columns, period, note));
}
