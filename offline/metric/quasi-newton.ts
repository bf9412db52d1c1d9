// Limited-memory BFGS, projected on the box |x_i| ≤ radius, with a budget of evaluations instead of a clock.

const MEMORY = 12;
const SUFFICIENT_DECREASE = 1e-4;
/** The longest move of one coordinate in one step. */
const LONGEST_MOVE = 1;
/** A step that gains less than this ends the search. */
const NEGLIGIBLE_GAIN = 1e-11;

export interface Evaluation {
  value: number;
  gradient: Float64Array;
}

interface CurvaturePair {
  step: Float64Array;
  gradientChange: Float64Array;
}

const dot = (a: Float64Array, b: Float64Array): number => a.reduce((sum, value, i) => sum + value * b[i], 0);
const plus = (a: Float64Array, scale: number, b: Float64Array): Float64Array => a.map((v, i) => v + scale * b[i]);

/** The two-loop recursion: the inverse Hessian that the pairs imply, times the gradient. */
function newtonStep(gradient: Float64Array, pairs: CurvaturePair[]): Float64Array {
  let direction = gradient;
  const shares: number[] = [];
  for (const { step, gradientChange } of pairs.toReversed()) {
    shares.unshift(dot(step, direction) / dot(step, gradientChange));
    direction = plus(direction, -shares[0], gradientChange);
  }
  const last = pairs.at(-1);
  const scale = last
    ? dot(last.step, last.gradientChange) / dot(last.gradientChange, last.gradientChange)
    : LONGEST_MOVE / 4 / gradient.reduce((most, value) => Math.max(most, Math.abs(value)), Number.EPSILON);
  direction = direction.map((value) => scale * value);
  pairs.forEach(({ step, gradientChange }, index) => {
    direction = plus(direction, shares[index] - dot(gradientChange, direction) / dot(step, gradientChange), step);
  });
  return direction;
}

/** Descends from `start` until it stalls or `mayEvaluate` says no, and returns where it got to. */
export function minimiseInBox(
  evaluate: (x: Float64Array) => Evaluation,
  start: Float64Array,
  radius: number,
  mayEvaluate: () => boolean,
): Float64Array {
  let x = start;
  let here = evaluate(x);
  const pairs: CurvaturePair[] = [];
  while (mayEvaluate()) {
    const pinned = Array.from(x, (value, i) => Math.abs(value) >= radius && value * here.gradient[i] < 0);
    const freePart = (vector: Float64Array): Float64Array => vector.map((value, i) => (pinned[i] ? 0 : value));
    const freePairs = pairs
      .map((pair) => ({ step: freePart(pair.step), gradientChange: freePart(pair.gradientChange) }))
      .filter((pair) => dot(pair.step, pair.gradientChange) > Number.EPSILON * dot(pair.step, pair.step));
    const direction = newtonStep(freePart(here.gradient), freePairs);
    let length = LONGEST_MOVE / direction.reduce((most, value) => Math.max(most, Math.abs(value)), LONGEST_MOVE);
    for (; ; length /= 3) {
      if (!mayEvaluate() || !(length * dot(direction, here.gradient) > NEGLIGIBLE_GAIN)) return x;
      const trial = plus(x, -length, direction).map((value) => Math.min(Math.max(value, -radius), radius));
      const there = evaluate(trial);
      const step = plus(trial, -1, x);
      if (!(there.value < here.value + SUFFICIENT_DECREASE * Math.min(dot(step, here.gradient), 0))) continue;
      pairs.push({ step, gradientChange: plus(there.gradient, -1, here.gradient) });
      if (pairs.length > MEMORY) pairs.shift();
      [x, here] = [trial, there];
      break;
    }
  }
  return x;
}
