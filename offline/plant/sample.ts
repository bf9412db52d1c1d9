// Exact sampling of a plant whose signals arrive after dead times, fractions of a sample included.
import type { Dynamics, Tap } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import { MAX } from "../model/schema/fields.js";
import { withTaps } from "./taps.js";
import { zeroOrderHold } from "./zero-order-hold.js";

export const SECONDS = { s: 1, min: 60, h: 3600, d: 86_400 } as const;
/** A dead time this near to a whole number of samples is one: 0.3 / 0.1 is not quite 3. */
const WHOLE_SAMPLE = 1e-9;

/** One way in: after its dead time, the signal drives the states and adds to the outputs. */
export interface Feed extends Omit<Tap, "lag"> {
  deadTime: number;
  /** Where the dead time is written. */
  place: string;
}

/** What every form of plant becomes before it is sampled. */
export interface Realisation {
  /** Where the poles are written. */
  place: string;
  time: "continuous" | "discrete";
  timeUnit: keyof typeof SECONDS;
  A: number[][];
  C: number[][];
  feeds: Feed[];
  offset: number[];
}

export function sample(plant: Realisation, sizes: Record<Tap["signal"], number>, sampleTime: number): Dynamics {
  const period = sampleTime / SECONDS[plant.timeUnit];
  const hold = (columns: number[][], share: number): Held => {
    const held =
      plant.time === "discrete" ? { A: plant.A, columns } : holdEachPart(plant.A, columns, share * period, share < 1);
    if (held) return held;
    throw new InputError(
      `${plant.place} grows so fast that it overflows within one sample of ${sampleTime} s: shorten sampleTime, or ` +
        `check the units of ${plant.place} and that ${plant.place.replace(/\w+$/, "time")} is "continuous"`,
    );
  };
  const { A, columns } = hold([...plant.feeds.map(({ state }) => state), plant.offset], 1);
  const taps = plant.feeds.flatMap((feed, j): Tap[] => {
    const { signal, index, output } = feed;
    const { whole, fraction } = inSamples(feed, period, plant);
    if (fraction === 0) return [{ signal, index, lag: whole, state: columns[j], output }];
    // The older value acts for the first part of the sample, and the newer for the rest.
    const [newer] = hold([feed.state], 1 - fraction).columns;
    return [
      { signal, index, lag: whole, state: newer, output: output.map(() => 0) },
      { signal, index, lag: whole + 1, state: columns[j].map((value, i) => value - newer[i]), output },
    ];
  });
  return withTaps({ A, C: plant.C, drift: columns.at(-1)!, outputOffset: plant.C.map(() => 0) }, taps, sizes);
}

type Held = { A: number[][]; columns: number[][] };

/** Samples on its own each run of states that touches no other. `onlyDriven` is for when A is not wanted. */
function holdEachPart(A: number[][], columns: number[][], period: number, onlyDriven = false): Held | null {
  const held = { A: A.map((row) => row.map(() => 0)), columns: columns.map((column) => column.map(() => 0)) };
  for (let first = 0, end = 1; first < A.length; first = end++) {
    for (let i = first; i < end; i++) {
      for (let j = end; j < A.length; j++) if (A[i][j] !== 0 || A[j][i] !== 0) end = j + 1;
    }
    const own = A.slice(first, end).map((row) => row.slice(first, end));
    const B = own.map((_, i) => columns.map((column) => column[first + i]));
    if (onlyDriven && B.flat().every((value) => value === 0)) continue;
    const part = zeroOrderHold(own, B, period);
    if (!part) return null;
    part.A.forEach((row, i) => held.A[first + i].splice(first, row.length, ...row));
    part.B.forEach((row, i) => row.forEach((value, j) => (held.columns[j][first + i] = value)));
  }
  return held;
}

export function inSamples(
  feed: Pick<Feed, "deadTime" | "place">,
  period: number,
  plant: Pick<Realisation, "time" | "timeUnit">,
): { whole: number; fraction: number } {
  const samples = feed.deadTime / period;
  const length = `${feed.place}: a dead time of ${feed.deadTime} ${plant.timeUnit} is ${Number(samples.toPrecision(6))} samples`;
  if (!(samples <= MAX.deadTime)) {
    throw new InputError(`${length}, and the most that Trimtab takes is ${MAX.deadTime}: lengthen sampleTime`);
  }
  const whole = Math.floor(samples + WHOLE_SAMPLE);
  const fraction = samples - whole > WHOLE_SAMPLE ? samples - whole : 0;
  if (fraction > 0 && plant.time === "discrete") {
    throw new InputError(`${length}, but a discrete plant needs a whole number: round it to a multiple of ${period}`);
  }
  return { whole, fraction };
}
