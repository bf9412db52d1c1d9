// The test signal: a rest, then each input between two levels, independently of the others.
import { InputError } from "../errors.js";
import { Random } from "../random.js";
import { oneEach, type Rig } from "./rig.js";

export const PATTERNS = ["prbs", "steps"] as const;

export interface PatternOptions {
  /** `prbs`, the default, switches all inputs at pseudo-random times. `steps` moves one at a time. */
  pattern?: (typeof PATTERNS)[number];
  /** In seconds: the whole test, and the shortest time at one level. */
  duration?: number;
  hold?: number;
  /** The share of each input's range between its two levels, which lie around `start`. Default 1. */
  amplitude?: number;
  /** Each input's value during the rest. Default: the one in its range that is nearest to its safe value. */
  start?: number[];
  seed?: number;
}

const DEFAULT_SAMPLES = 1200;
const MOST_SAMPLES = 2_000_000;
const REST_SHARE = 0.05;
/** A binary test has this many holds, unless there are so many inputs that each needs more. */
const HOLDS = { least: 40, perInput: 10 };
const DRAWS = 64;
const LAGS_COMPARED = 3;

type Levels = { start: number; low: number; high: number };

function levelsOf({ inputs }: Rig, { amplitude = 1, start }: PatternOptions): Levels[] {
  const starts =
    start &&
    oneEach(
      "--start",
      start,
      inputs.map(({ name }) => name),
    );
  return inputs.map(({ name, min, max, safe }, j) => {
    if (min === null || max === null)
      throw new InputError(`${name} needs a range to be tested in, such as --inputs ${name}=0..100`);
    const first = starts?.[j] ?? Math.min(Math.max(safe, min), max);
    if (!(first >= min && first <= max))
      throw new InputError(`${name} cannot start at ${first}, outside its range of ${min} to ${max}`);
    const size = amplitude * (max - min);
    const low = Math.min(Math.max(first - size / 2, min), max - size);
    const tidy = (level: number): number => Math.min(Math.max(Number(level.toPrecision(12)), min), max);
    return { start: first, low: tidy(low), high: tidy(low + size) };
  });
}

/** How much of one sequence of ±1 shows in another, at the worst of the nearby shifts. */
function likeness(a: number[], b: number[], fromLag: number): number {
  let worst = 0;
  for (let lag = fromLag; lag <= LAGS_COMPARED; lag++) {
    worst = Math.max(worst, Math.abs(a.reduce((sum, bit, n) => sum + bit * (b[n + lag] ?? 0), 0)));
  }
  return worst;
}

/**
 * For each input, the best of some shuffles of as many highs as lows: the least like itself and the others.
 * Shifted copies of one maximal sequence would do as well, until a long dead time undid the shift.
 */
function bitsOf(inputs: number, count: number, random: Random): number[][] {
  const chosen: number[][] = [];
  const shuffled = (): number[] =>
    Array.from({ length: count }, (_, n) => ({ bit: n % 2 ? -1 : 1, key: random.uniform() }))
      .sort((a, b) => a.key - b.key)
      .map(({ bit }) => bit);
  const fault = (bits: number[]): number =>
    Math.max(likeness(bits, bits, 1), ...chosen.map((other) => likeness(bits, other, -LAGS_COMPARED)));
  while (chosen.length < inputs) {
    // Long sequences are unlike each other by themselves.
    const draws = Array.from({ length: count > 1000 ? 1 : DRAWS }, shuffled).map((bits) => ({
      bits,
      fault: fault(bits),
    }));
    chosen.push(draws.reduce((best, draw) => (draw.fault < best.fault ? draw : best)).bits);
  }
  return chosen;
}

/** Each input's value at every sample. */
export function patternOf(rig: Rig, options: PatternOptions): Float64Array[] {
  const { pattern = "prbs", duration, hold: seconds, seed = 1 } = options;
  const levels = levelsOf(rig, options);
  if (levels.every(({ low, high }) => low === high))
    throw new InputError("no input has room to move: give each a range");
  const steps = levels.flatMap(({ start, low, high }, input) => {
    const visits = low === high ? [] : [...[high, low].filter((level) => level !== start), start];
    return visits.map((level) => ({ input, level }));
  });
  const holds = pattern === "steps" ? steps.length : Math.max(HOLDS.least, HOLDS.perInput * levels.length);
  const samples = (time: number): number => Math.max(1, Math.round(time / rig.sampleTime));
  const length = duration
    ? samples(duration)
    : seconds
      ? Math.ceil((holds * samples(seconds)) / (1 - REST_SHARE))
      : DEFAULT_SAMPLES;
  if (length > MOST_SAMPLES)
    throw new InputError(`the test would have ${length} samples, and the most is ${MOST_SAMPLES}: shorten it`);
  const rest = Math.floor(REST_SHARE * length);
  const hold = seconds ? samples(seconds) : Math.max(1, Math.floor((length - rest) / holds));
  const least = pattern === "steps" ? holds : 2 * levels.length + 2;
  if (length - rest < least * hold) {
    throw new InputError(
      `the test is too short for the ${least} holds that its inputs need: give a longer --duration or a shorter --hold`,
    );
  }
  const bits = pattern === "prbs" ? bitsOf(levels.length, Math.ceil((length - rest) / hold), new Random(seed)) : [];
  return levels.map(({ start, low, high }, j) => {
    // The inputs take turns to switch, so that each edge shows one input's dead time.
    const offset = pattern === "prbs" ? Math.floor((j * hold) / levels.length) : 0;
    const wanted = (n: number): number => {
      if (n < 0) return start;
      if (pattern === "prbs") return bits[j][n] > 0 ? high : low;
      return steps[n % holds].input === j && n < holds * Math.floor((length - rest) / hold / holds)
        ? steps[n % holds].level
        : start;
    };
    const { minMove, maxMove } = rig.inputs[j];
    let value = start;
    return Float64Array.from({ length }, (_, k) => {
      return (value = Math.min(
        Math.max(wanted(Math.floor((k - rest - offset) / hold)), value + (minMove ?? -Infinity)),
        value + (maxMove ?? Infinity),
      ));
    });
  });
}
