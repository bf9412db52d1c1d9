// An unstable pole that two paths share is often rounded differently in each: 1/(3s − 1) beside 0.3333/(s − 0.3333).
// Taken as two, no sensor could tell them apart, or no input move them apart, before the plant was lost.
import type { Path } from "./paths.js";
import type { Clock, Section } from "./sections.js";

/** Poles are one if they are nearer than this share of the rate at which they grow. */
const ROUNDED = 2e-3;

const frequencyOf = ({ polynomial }: Section): number => Math.sqrt(polynomial[2] ?? 0);

function isRoundingOf(a: Section, b: Section, { time }: Clock): boolean {
  if (!a.lasts || !b.lasts || a.polynomial.length !== b.polynomial.length) return false;
  const growth = time === "discrete" ? Math.hypot(a.centre, frequencyOf(a)) - 1 : a.centre;
  return Math.hypot(a.centre - b.centre, frequencyOf(a) - frequencyOf(b)) < ROUNDED * growth;
}

/** Each such pole takes its value from the first path of the same row or column that has it. */
export function withRoundedPolesAlike(paths: Path[], clock: Clock): Path[] {
  const done: Path[] = [];
  for (const path of paths) {
    const { row, signal, index, fraction } = path;
    const earlier = fraction.poles.some(({ lasts }) => lasts)
      ? done
          .filter((other) => other.row === row || (other.signal === signal && other.index === index))
          .flatMap((other) => other.fraction.poles)
      : [];
    const poles = fraction.poles.map((pole) => earlier.find((other) => isRoundingOf(other, pole, clock)) ?? pole);
    done.push({ ...path, fraction: { ...fraction, poles } });
  }
  return done;
}
