// Exact sampling of a plant whose signals arrive after dead times, fractions of a sample included.
import type { Dynamics, Tap } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import { MAX } from "../model/schema.js";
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
  const hold = (columns: number[][], share: number): { A: number[][]; columns: number[][] } => {
    if (plant.time === "discrete") return { A: plant.A, columns };
    const rows = plant.A.map((_, i) => columns.map((column) => column[i]));
    const held = zeroOrderHold(plant.A, rows, share * period);
    if (held) return { A: held.A, columns: columns.map((_, j) => held.B.map((row) => row[j])) };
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
  return { A, C: plant.C, drift: columns.at(-1)!, outputOffset: plant.C.map(() => 0), ...gather(taps, sizes) };
}

function inSamples(feed: Feed, period: number, plant: Realisation): { whole: number; fraction: number } {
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

/** Sums the taps of one signal and lag. Those with no lag are the columns of B, D, E and F. */
function gather(all: Tap[], sizes: Record<Tap["signal"], number>): Pick<Dynamics, "B" | "D" | "E" | "F" | "taps"> {
  const sums = new Map<string, Tap>();
  for (const tap of all) {
    const key = `${tap.signal} ${tap.index} ${tap.lag}`;
    const add = (part: "state" | "output"): number[] =>
      tap[part].map((value, i) => value + (sums.get(key)?.[part][i] ?? 0));
    sums.set(key, { ...tap, state: add("state"), output: add("output") });
  }
  const matrix = (signal: Tap["signal"], part: "state" | "output"): number[][] => {
    const columns = Array.from({ length: sizes[signal] }, (_, j) => sums.get(`${signal} ${j} 0`)?.[part]);
    return all[0][part].map((_, i) => columns.map((column) => column?.[i] ?? 0));
  };
  const isUsed = (rows: number[][]): boolean => rows.some((row) => row.some((value) => value !== 0));
  const [D, F] = [matrix("input", "output"), matrix("disturbance", "output")];
  const taps = [...sums.values()]
    .filter(({ lag, state, output }) => lag > 0 && isUsed([state, output]))
    .sort((a, b) => Number(a.signal < b.signal) - Number(a.signal > b.signal) || a.index - b.index || a.lag - b.lag);
  return {
    B: matrix("input", "state"),
    E: matrix("disturbance", "state"),
    ...(isUsed(D) && { D }),
    ...(isUsed(F) && { F }),
    ...(taps.length > 0 && { taps }),
  };
}
