// Time stamps as loggers write them: missing, backwards, repeated, restarting, and never quite even.
import { indices } from "../../algebra/matrices.js";
import { InputError } from "../../../src/errors.js";
import { counted, rounded } from "../wording.js";

/** Rows in the order of time. */
export interface Piece {
  /** Their places in the columns. */
  rows: number[];
  seconds: number[];
}

/** A step back of up to this many periods is two rows in the wrong order, and not a restart. */
const DISORDER = 3;
/** Stamps are coarser than the rows if over this share repeat. */
const COARSE_SHARE = 0.1;
/** A jittering clock's period is rounded by at most this share. */
const MOST_ROUNDING = 0.005;

export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.min(Math.floor(share * sorted.length), sorted.length - 1)];
}

export function stepsOf(seconds: ArrayLike<number>): number[] {
  return indices(Math.max(0, seconds.length - 1)).map((k) => seconds[k + 1] - seconds[k]);
}

/** Fills each NaN on the line through its neighbours, or at the ends, through the nearest two. */
function filled(times: number[]): number[] {
  const known = indices(times.length).filter((k) => !Number.isNaN(times[k]));
  if (known.length < 2)
    throw new InputError("the time never advances: name another column, or give --sample-time SECONDS");
  let at = 0;
  return times.map((time, k) => {
    while (at < known.length - 2 && known[at + 1] <= k) at++;
    const [a, b] = [known[at], known[at + 1]];
    return Number.isNaN(time) ? times[a] + ((times[b] - times[a]) * (k - a)) / (b - a) : time;
  });
}

/** Rows that share a stamp are spread up to the next stamp, at the pace of the whole piece if nothing breaks it. */
function spread(seconds: number[]): number[] {
  const ticks = seconds.map((time, k) => (k > 0 && time > seconds[k - 1] ? time : NaN));
  const marks = indices(ticks.length).filter((k) => !Number.isNaN(ticks[k]));
  const steps = stepsOf(marks.map((k) => ticks[k]));
  const isUnbroken = marks.length > 2 && quantile(steps, 1) < 1.5 * quantile(steps, 0);
  return filled(isUnbroken ? ticks.map((time, k) => (k === marks[0] || k === marks.at(-1) ? time : NaN)) : ticks);
}

/** `isSame` says whether two rows hold the same values. */
export function piecesOf(
  rows: number[],
  stamps: Float64Array,
  isSame: (a: number, b: number) => boolean,
  note: (text: string) => void,
): Piece[] {
  const unstamped = rows.filter((row) => Number.isNaN(stamps[row])).length;
  if (unstamped > 0) note(`${counted(unstamped, "row")} with no time took it from the rows around`);
  let seconds = filled(rows.map((row) => stamps[row]));
  const steps = stepsOf(seconds);
  if (steps.filter((step) => step < 0).length > steps.filter((step) => step > 0).length) {
    [rows, seconds] = [rows.toReversed(), seconds.toReversed()];
  }
  const usual = quantile(steps.map(Math.abs).filter(Boolean), 0.5);
  const starts = indices(rows.length).filter((k) => k === 0 || seconds[k] < seconds[k - 1] - DISORDER * usual);
  if (starts.length > 1)
    note(`the time restarts ${counted(starts.length - 1, "time")}; each part is its own experiment`);
  return starts.map((start, n): Piece => {
    const order = indices((starts[n + 1] ?? rows.length) - start).map((k) => start + k);
    order.sort((a, b) => seconds[a] - seconds[b]);
    const piece = { rows: order.map((k) => rows[k]), seconds: order.map((k) => seconds[k]) };
    const repeats = indices(order.length).filter((k) => piece.seconds[k] === piece.seconds[k - 1]);
    const areCopies = repeats.every((k) => isSame(piece.rows[k], piece.rows[k - 1]));
    if (repeats.length > COARSE_SHARE * order.length && !areCopies) {
      note("the time stamps are coarser than the rows, which are taken to be evenly spread");
      return { ...piece, seconds: spread(piece.seconds) };
    }
    if (repeats.length > 0) note(`where a time repeats (${counted(repeats.length, "row")}), the last row counts`);
    const isLast = (_: number, k: number): boolean => piece.seconds[k] !== piece.seconds[k + 1];
    return { rows: piece.rows.filter(isLast), seconds: piece.seconds.filter(isLast) };
  });
}

/** The mean of the steps that are no gap, as the shortest decimal that their jitter allows. */
export function periodOf(pieces: Piece[]): number {
  const steps = pieces.flatMap(({ seconds }) => stepsOf(seconds));
  if (steps.length === 0)
    throw new InputError("the time never advances: name another column, or give --sample-time SECONDS");
  const median = quantile(steps, 0.5);
  const plain = steps.filter((step) => step < 1.75 * median);
  const mean = plain.reduce((sum, step) => sum + step, 0) / plain.length;
  const jitter = Math.sqrt(plain.reduce((sum, step) => sum + (step / mean - 1) ** 2, 0) / plain.length);
  const tolerance = Math.min(MOST_ROUNDING, 3 * jitter + 1e-11);
  return indices(12)
    .map((digits) => rounded(mean, digits + 1))
    .find((period) => Math.abs(period / mean - 1) <= tolerance)!;
}
