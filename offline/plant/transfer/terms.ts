// The arithmetic of transfer functions. Factors stay as they are written, so that a repeated pole stays exact.
import { InputError } from "../../../src/errors.js";
import { degreeOf, productOf, sumOf, trimmed, type Polynomial } from "./polynomial.js";

/** gain · x^power · Π num / Π den · exp(−deadTime · s). Each factor starts with 1 and does not end with 0. */
export interface Term {
  gain: number;
  power: number;
  num: Polynomial[];
  den: Polynomial[];
  deadTime: number;
}

/** A sum of terms with different dead times. Zero has none. */
export type Transfer = Term[];

export const MOST = { poles: 100, zeros: 1000, terms: 32, power: 100_000, size: 10_000 } as const;

export function constant(gain: number): Transfer {
  return gain === 0 ? [] : [{ gain, power: 0, num: [], den: [], deadTime: 0 }];
}

export function fromPolynomial(written: Polynomial): Transfer {
  const p = trimmed(written);
  if (p.length === 0) return [];
  const length = p.findLastIndex((coefficient) => coefficient !== 0) + 1;
  const factor = p.slice(0, length).map((coefficient) => coefficient / p[0]);
  return [checked({ ...constant(p[0])[0], power: p.length - length, num: length > 1 ? [factor] : [] })];
}

export function delay(deadTime: number): Transfer {
  return [checked({ ...constant(1)[0], deadTime })];
}

/** The value of a transfer function that is only gain · x^power, or undefined. */
export function coefficientOf(transfer: Transfer, power: number): number | undefined {
  if (transfer.length === 0) return 0;
  const [term] = transfer;
  const isPlain = transfer.length === 1 && term.num.length + term.den.length === 0 && term.deadTime === 0;
  return isPlain && term.power === power ? term.gain : undefined;
}

export function add(a: Transfer, b: Transfer): Transfer {
  const sum = [...a];
  for (const term of b) {
    const at = sum.findIndex(({ deadTime }) => Math.abs(deadTime - term.deadTime) <= 1e-14 * Math.abs(deadTime));
    if (at < 0) sum.push(term);
    else sum.splice(at, 1, ...addTerms(sum[at], term));
  }
  if (sum.length > MOST.terms) throw new InputError(`this sums more than ${MOST.terms} dead times: leave some out`);
  return sum;
}

export function multiply(a: Transfer, b: Transfer): Transfer {
  return a.flatMap((first) => b.map((second) => [multiplyTerms(first, second)])).reduce(add, []);
}

export function invert(transfer: Transfer): Transfer {
  if (transfer.length === 0) throw new InputError("this divides by zero: correct the denominator");
  if (transfer.length > 1) {
    throw new InputError(
      "a denominator cannot sum different dead times: approximate that loop by lags, or write it in z",
    );
  }
  const [{ gain, power, num, den, deadTime }] = transfer;
  return [checked({ gain: 1 / gain, power: 0 - power, num: den, den: num, deadTime: 0 - deadTime })];
}

export function raise(base: Transfer, exponent: number): Transfer {
  const value = coefficientOf(base, 0);
  if (value !== undefined && (value !== 0 || exponent >= 0)) return constant(value ** exponent).map(checked);
  if (!Number.isInteger(exponent)) throw new InputError(`the power must be a whole number, not ${exponent}`);
  if (exponent < 0) return raise(invert(base), -exponent);
  if (exponent > MOST.power) throw new InputError(`the power is too large: the most is ${MOST.power}`);
  if (exponent < 2) return exponent === 1 ? base : constant(1);
  const half = raise(base, Math.floor(exponent / 2));
  return multiply(multiply(half, half), raise(base, exponent % 2));
}

/** The factors of `all` that are left when each of `taken` has removed one of its like. */
export function without<Factor>(all: Factor[], taken: Factor[], isSame: (a: Factor, b: Factor) => boolean): Factor[] {
  const left = [...all];
  for (const factor of taken) {
    const at = left.findIndex((candidate) => isSame(candidate, factor));
    if (at >= 0) left.splice(at, 1);
  }
  return left;
}

function isEqual(a: Polynomial, b: Polynomial): boolean {
  return a.length === b.length && a.every((value, i) => value === b[i]);
}

function multiplyTerms(a: Term, b: Term): Term {
  return checked({
    gain: a.gain * b.gain,
    power: a.power + b.power,
    num: [...without(a.num, b.den, isEqual), ...without(b.num, a.den, isEqual)],
    den: [...without(a.den, b.num, isEqual), ...without(b.den, a.num, isEqual)],
    deadTime: a.deadTime + b.deadTime,
  });
}

function addTerms(a: Term, b: Term): Transfer {
  const power = Math.min(a.power, b.power);
  if (Math.abs(a.power - b.power) > MOST.zeros) throw tooLong();
  const numerator = (own: Term, other: Term): Polynomial => [
    ...productOf([[own.gain], ...own.num, ...without(other.den, own.den, isEqual)]),
    ...new Array<number>(own.power - power).fill(0),
  ];
  const den = [...a.den, ...without(b.den, a.den, isEqual)];
  const rest = { gain: 1, power, num: [], den, deadTime: a.deadTime };
  return fromPolynomial(sumOf(numerator(a, b), numerator(b, a))).map((sum) => multiplyTerms(sum, rest));
}

function tooLong(): InputError {
  return new InputError(`its order is too high: the most is ${MOST.poles} poles and ${MOST.zeros} zeros`);
}

function checked(term: Term): Term {
  const { gain, power, num, den, deadTime } = term;
  if (Math.max(degreeOf(num), degreeOf(den)) > MOST.zeros || Math.abs(power) > MOST.power) throw tooLong();
  const isFinite = (p: Polynomial): boolean => p.every(Number.isFinite);
  if (gain === 0 || ![[gain, deadTime], ...num, ...den].every(isFinite)) {
    throw new InputError("its numbers overflow, or are not real: check them, or use other units");
  }
  return term;
}
