// The entries of a transfer matrix, each as fractions with their dead times.
import { InputError } from "../../../src/errors.js";
import type { WrittenEntry, WrittenPlant } from "../../model/schema/plant.js";
import type { Feed } from "../sample.js";
import type { Fraction } from "./chain.js";
import { parseExpression, type Variable } from "./expression.js";
import { degreeOf, productOf, quotientOf } from "./polynomial.js";
import { integrator, isSame, sectionsOf, type Clock } from "./sections.js";
import { constant, delay, fromPolynomial, invert, MOST, multiply, without } from "./terms.js";
import type { Term, Transfer } from "./terms.js";

export interface Entry extends Pick<Feed, "signal" | "index" | "place"> {
  row: number;
  transfer: Transfer;
  variable?: Variable;
}

/** The strictly proper part of `fraction`, plus `direct`, after a dead time. */
export interface Path extends Pick<Feed, "signal" | "index" | "place" | "deadTime"> {
  row: number;
  fraction: Fraction;
  /** The whole of the fraction less its strictly proper part, as a polynomial. */
  direct: number[];
}

const TIMES = { s: "continuous", z: "discrete" } as const;

export function entriesOf(place: string, plant: WrittenPlant): Entry[] {
  let size = 0;
  const of = (key: "transfer" | "disturbanceTransfer", signal: Feed["signal"]): Entry[] =>
    (plant[key] ?? []).flatMap((entries, row) =>
      entries.map((written, index) => {
        const own = `${place}.${key}[${row}][${index}]`;
        try {
          const entry = { signal, index, row, place: own, ...read(written) };
          for (const { num, den } of entry.transfer) size += 1 + degreeOf(num) + degreeOf(den);
          if (size <= MOST.size) return entry;
          throw new InputError(`by here the matrix has over ${MOST.size} terms, poles and zeros: use a smaller model`);
        } catch (error) {
          throw error instanceof InputError ? new InputError(`${own}: ${error.message}`) : error;
        }
      }),
    );
  return [...of("transfer", "input"), ...of("disturbanceTransfer", "disturbance")];
}

function read(written: WrittenEntry): Pick<Entry, "transfer" | "variable"> {
  if (typeof written === "number") return { transfer: constant(written) };
  if (typeof written === "string") return parseExpression(written);
  const { num, den = [1], deadTime = 0 } = written;
  return { transfer: [fromPolynomial(num), invert(fromPolynomial(den)), delay(deadTime)].reduce(multiply) };
}

/** The kind of time that is stated, or else the one that the expressions are written in, or else the usual one. */
export function timeOf(place: string, entries: Entry[], stated?: Clock["time"], usual?: Clock["time"]): Clock["time"] {
  const first = entries.find(({ variable }) => variable);
  const time = stated ?? (first ? TIMES[first.variable!] : usual);
  const odd = entries.find(({ variable }) => variable && TIMES[variable] !== time);
  if (odd) {
    const other = stated ? `${place}.time is "${stated}"` : `${first!.place} is in ${first!.variable}`;
    throw new InputError(`${odd.place} is in ${odd.variable}, but ${other}: use s for continuous time, z for discrete`);
  }
  const isStatic = ({ power, num, den }: Term): boolean => power === 0 && num.length + den.length === 0;
  if (time || entries.every(({ transfer }) => transfer.every(isStatic))) return time ?? "continuous";
  throw new InputError(
    `${place}.time is missing: set it to "continuous" for powers of s, or "discrete" for powers of z`,
  );
}

export function pathsOf({ transfer, signal, index, row, place }: Entry, clock: Clock): Path[] {
  return transfer.map((term) => ({ signal, index, row, place, ...split(place, term, clock) }));
}

function split(place: string, term: Term, clock: Clock): Pick<Path, "fraction" | "direct" | "deadTime"> {
  const { gain, power, num, den } = term;
  const isDiscrete = clock.time === "discrete";
  const [above, below] = [Math.max(0, power), Math.max(0, -power)];
  const [zeroCount, poleCount] = [degreeOf(num) + above, degreeOf(den) + (isDiscrete ? 0 : below)];
  // In z, a negative power is a dead time, and needs no states.
  const deadTime = term.deadTime + (isDiscrete ? below * clock.period : 0);
  if (deadTime < 0) {
    throw new InputError(`${place} has a negative dead time, so it would act before its cause: write exp(-2s) for 2`);
  }
  if (zeroCount > poleCount + (isDiscrete ? deadTime / clock.period + 1e-9 : 0)) {
    const mend = isDiscrete
      ? "so it would act before its cause: add a power of z^-1"
      : "so it is not proper: add a lag";
    throw new InputError(`${place} has more zeros than poles, ${mend}`);
  }
  if (poleCount > MOST.poles || zeroCount > MOST.zeros) {
    throw new InputError(`${place} has too high an order: the most is ${MOST.poles} poles and ${MOST.zeros} zeros`);
  }
  const origin = isDiscrete ? { centre: 0, polynomial: [1, 0], rate: 1, lasts: false } : integrator(clock);
  const zeros = [...num.flatMap((factor) => sectionsOf(factor, clock, false)), ...new Array(above).fill(origin)];
  const poles = den.flatMap((factor) => sectionsOf(factor, clock, true));
  if (!isDiscrete) poles.push(...new Array(below).fill(origin));
  const fraction = { gain, zeros: without(zeros, poles, isSame), poles: without(poles, zeros, isSame) };
  if (zeroCount <= poleCount) return { fraction, deadTime, direct: zeroCount === poleCount ? [gain] : [] };
  const numerator = [...productOf([[gain], ...num]), ...new Array<number>(above).fill(0)];
  return { fraction, deadTime, direct: quotientOf(numerator, productOf(den)) };
}
