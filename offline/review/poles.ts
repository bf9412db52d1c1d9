import type { Matrix } from "ml-matrix";
import type { CompiledContent } from "../../src/controller/compiled.js";
import { argument, minus, modulus, type Complex } from "../algebra/complex.js";
import { scatter } from "../algebra/elimination.js";
import { product } from "../algebra/matrices.js";
import { ON_CIRCLE, polesOf } from "../design/poles.js";
import type { Law } from "./law.js";
import { closed, filterOf, regulatorOf } from "./loop.js";

/** A pole that a nudge of this share moves by more than `FIRM` is rounding's: one of a dead time's, which are at 0. */
const NUDGE = 1e-13;
const FIRM = 1e-5;
/** A mode that keeps less than this of itself for a sample is gone at once. */
const AT_ZERO = 1e-3;
/** No rounding scatters poles at 0 this far. */
const BEYOND_SCATTER = 0.99;

export interface LoopPole extends Complex {
  of: "controller" | "estimator";
  magnitude: number;
  damping: number;
  /** `null` for a mode that does not decay, and for one that does not swing. */
  timeConstantSeconds: number | null;
  periodSeconds: number | null;
}

export function dampingOf(pole: Complex): number {
  const rate = -Math.log(modulus(pole));
  return argument(pole) === 0 ? (rate < -ON_CIRCLE ? -1 : 1) : rate / Math.hypot(rate, argument(pole));
}

function firmPolesOf(A: Matrix): Complex[] {
  const random = scatter();
  const nudged = A.clone();
  const others = polesOf(nudged.apply((i, j) => void nudged.set(i, j, A.get(i, j) * (1 + NUDGE * random()))));
  const isFirm = (pole: Complex): boolean => others.some((other) => modulus(minus(pole, other)) < FIRM);
  return polesOf(A).filter((pole) => modulus(pole) > AT_ZERO && (modulus(pole) > BEYOND_SCATTER || isFirm(pole)));
}

/** Slowest first, with one of each complex pair, and without those at 0. */
export function loopPolesOf(compiled: CompiledContent, law: Law): LoopPole[] {
  const { sampleTime } = compiled.model;
  const { step, kept } = filterOf(compiled);
  const describe = (of: LoopPole["of"], A: Matrix): LoopPole[] =>
    firmPolesOf(A)
      .filter(({ imaginary }) => imaginary >= 0)
      .map((pole) => ({
        of,
        ...pole,
        magnitude: modulus(pole),
        damping: dampingOf(pole),
        timeConstantSeconds: modulus(pole) < 1 - 1e-9 ? -sampleTime / Math.log(modulus(pole)) : null,
        periodSeconds: argument(pole) === 0 ? null : (2 * Math.PI * sampleTime) / Math.abs(argument(pole)),
      }));
  const poles = [
    ...describe("controller", closed(regulatorOf(compiled, law))),
    ...describe("estimator", product(step, kept)),
  ];
  return poles.sort((a, b) => b.magnitude - a.magnitude);
}

export function areStable(poles: LoopPole[]): boolean {
  return poles.every(({ magnitude }) => magnitude <= 1 + ON_CIRCLE);
}

/** The time constant of the slowest mode that decays, in samples. */
export function slowestOf(poles: LoopPole[]): number {
  return Math.max(1, ...poles.map(({ magnitude }) => (magnitude < 1 - ON_CIRCLE ? -1 / Math.log(magnitude) : 0)));
}
