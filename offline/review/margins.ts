// Margins with the loop broken at one input and the others closed. With M the signal that comes back in the closed
// loop, that loop's gain is L = −M/(1 + M), and a factor g on the input makes it ring where M = 1/(g − 1).
import type { CompiledContent } from "../../src/controller/compiled.js";
import { argument, complex, modulus, over, plus, type Complex } from "../algebra/complex.js";
import { lawOf, type Law } from "./law.js";
import { loopOf } from "./loop.js";
import { areStable, loopPolesOf, type LoopPole } from "./poles.js";
import { anglesFor, responseOf, type Point } from "./response.js";

/** A factor beyond this, either way, is no bound. */
const UNBOUNDED = 1e5;
const MOST_REFINEMENTS = 30;
const CLOSE_ENOUGH = 1e-9;
/** Only the crossings that may be the nearest are refined: those within this ratio of it, as the grid shows them. */
const MAY_BE_NEAREST = 2;

/** Gains are factors on the plant's, and `null` is unbounded. An unstable loop has factors of 1, and no phase or delay. */
export interface Margin {
  input: string;
  gainUp: number | null;
  gainDown: number | null;
  phaseDegrees: number | null;
  delaySeconds: number | null;
  /** The largest |1/(1 + L)|: how much the loop amplifies a load at its worst frequency. */
  peakSensitivity: number | null;
}

export interface LinearReview {
  law: Law;
  stable: boolean;
  poles: LoopPole[];
  margins: Margin[];
  /** Empty for an unstable loop. */
  response: Point[];
}

type Sample = { angle: number; value: Complex };

/** Where `miss` is zero between two samples, by false position with the Illinois rule. */
function refine(at: (angle: number) => Sample, miss: (value: Complex) => number, from: Sample, to: Sample): Sample {
  let [missFrom, missTo] = [miss(from.value), miss(to.value)];
  for (let count = 0; count < MOST_REFINEMENTS && Math.abs(missTo) > CLOSE_ENOUGH * modulus(to.value); count++) {
    const next = at((from.angle * missTo - to.angle * missFrom) / (missTo - missFrom));
    const missNext = miss(next.value);
    if (missNext * missTo < 0) [from, missFrom] = [to, missTo];
    else missFrom /= 2;
    [to, missTo] = [next, missNext];
  }
  return to;
}

/** Adds a sample wherever the curve turns back so near to zero that it may have crossed it twice between two others. */
function withTurns(samples: Sample[], at: (angle: number) => Sample, miss: (value: Complex) => number): Sample[] {
  const turns = samples.slice(2).flatMap((next, k) => {
    const [[a, before], [b, here], [c, after]] = [samples[k], samples[k + 1], next].map(({ angle, value }) => [
      angle,
      miss(value),
    ]);
    const [slope, later] = [(here - before) / (b - a), (after - here) / (c - b)];
    if (!(slope * here < 0 && later * here > 0)) return [];
    const curvature = (later - slope) / (c - a);
    const angle = (a + b) / 2 - slope / (2 * curvature);
    return Math.abs(curvature) * (angle - b) ** 2 > Math.abs(here) / 2 ? [at(angle)] : [];
  });
  return [...samples, ...turns].sort((a, b) => a.angle - b.angle);
}

function marginAt(samples: Sample[], at: (angle: number) => Sample, sampleTime: number): Omit<Margin, "input"> {
  const crossings = (miss: (value: Complex) => number, matters = (_value: Complex): boolean => true): Sample[] =>
    withTurns(samples, at, miss).flatMap((to, k, all) => {
      const from = all[Math.max(0, k - 1)];
      const crosses = miss(from.value) < 0 !== miss(to.value) < 0;
      return crosses && (matters(from.value) || matters(to.value)) ? [refine(at, miss, from, to)] : [];
    });
  const least = (values: number[]): number | null => (values.length > 0 ? Math.min(...values) : null);

  // The response is real at both ends.
  const ends = [samples[0], samples[samples.length - 1]].map(({ value }) => value.real);
  const onAxis = samples.slice(1).flatMap(({ value }, k) => {
    const before = samples[k].value;
    return before.imaginary < 0 !== value.imaginary < 0 ? [Math.min(before.real, value.real)] : [];
  });
  const farthest = Math.max(1 / UNBOUNDED, ...ends, ...onAxis) / MAY_BE_NEAREST;
  const reals = crossings(
    ({ imaginary }) => imaginary,
    ({ real }) => real > farthest || real < -1 / MAY_BE_NEAREST,
  );
  const factors = [...ends, ...reals.map(({ value }) => value.real)].map((real) => 1 + 1 / real);
  const down = least(factors.filter((factor) => factor < 1 && factor > 1 / UNBOUNDED).map((factor) => -factor));

  const lags = crossings(({ real }) => real + 0.5).map(({ angle, value }) => ({
    angle,
    lag: argument(over(value, plus(complex(1), value))),
  }));
  return {
    gainUp: least(factors.filter((factor) => factor > 1 && factor < UNBOUNDED)),
    gainDown: down && -down,
    phaseDegrees: least(lags.map(({ lag }) => (Math.abs(lag) * 180) / Math.PI)),
    delaySeconds: least(lags.map(({ lag, angle }) => ((lag < 0 ? lag + 2 * Math.PI : lag) / angle) * sampleTime)),
    peakSensitivity: samples.reduce((most, { value }) => Math.max(most, modulus(plus(complex(1), value))), 0),
  };
}

/** The loop's poles and margins on its own model, while no limit binds. It needs no tuned controller, and flies nothing. */
export function reviewLinearLoop(compiled: CompiledContent): LinearReview {
  const { inputs, sampleTime } = compiled.model;
  const law = lawOf(compiled);
  const poles = loopPolesOf(compiled, law);
  if (!areStable(poles)) {
    const none = { gainUp: 1, gainDown: 1, phaseDegrees: 0, delaySeconds: 0, peakSensitivity: null };
    return { law, stable: false, poles, margins: inputs.map(({ name }) => ({ input: name, ...none })), response: [] };
  }
  const loop = loopOf(compiled, law);
  const responseAt = responseOf(loop);
  const response = anglesFor(loop, poles).map(responseAt);
  const margins = inputs.map(({ name }, i) => {
    const sampleOf = ({ angle, returned }: Point): Sample => ({ angle, value: returned[i] });
    return { input: name, ...marginAt(response.map(sampleOf), (angle) => sampleOf(responseAt(angle)), sampleTime) };
  });
  return { law, stable: true, poles, margins, response };
}
