// A state-space model as a sum of modes. Each is z⁺ = λz + Σ b·drive in complex numbers, and adds Re(c·z) to each output.
// A complex mode stands for a pair of real states. Sensitivities in this form cost one more filter a mode.
import { TINY } from "../numerics/signals.js";

export type Complex = [number, number];

export interface Mode {
  kind: "real" | "ringing" | "integrating";
  /** λ = radius × exp(i × angle). A real mode's radius has λ's sign. */
  radius: number;
  angle: number;
  /** For each drive. */
  b: Complex[];
  /** For each output. */
  c: Complex[];
  /** For each stretch: the first state, and an integrator's drift in a sample. */
  starts: { state: Complex; drift: Complex }[];
}

export interface ModalModel {
  modes: Mode[];
  /** Each drive's dead time, in whole samples. */
  delays: number[];
  /** By output and drive, where a row's drives show in the same row's outputs. */
  feedthrough: number[][] | null;
  /** By stretch and output. */
  levels: number[][];
  /** The outputs that no integrator moves. */
  settling: number[];
  /** The modes start from zero, with no drift. */
  atRest: boolean;
}

/** A real signal has no imaginary part. */
export type Signal = [Float64Array] | [Float64Array, Float64Array];

export function times([a, b]: Complex, [c, d]: Complex): Complex {
  return [a * c - b * d, a * d + b * c];
}

function over(top: Complex, [c, d]: Complex): Complex {
  return times(top, [c / (c * c + d * d), -d / (c * c + d * d)]);
}

export function poleOf({ radius, angle }: Mode): Complex {
  return [radius * Math.cos(angle), radius * Math.sin(angle)];
}

export function orderOf({ modes }: ModalModel): number {
  return modes.reduce((sum, { kind }) => sum + (kind === "ringing" ? 2 : 1), 0);
}

/** Turns `signal` into z, where z⁺ = λz + signal, from `first`. */
export function filterInPlace(mode: Mode, [re, im]: Signal, first: Complex = [0, 0]): void {
  const [a, b] = poleOf(mode);
  let [x, y] = first;
  if (!im) {
    for (let k = 0; k < re.length; k++) {
      const next = a * x + (re[k] + TINY);
      re[k] = x;
      x = next;
    }
    return;
  }
  for (let k = 0; k < re.length; k++) {
    const nextX = a * x - b * y + (re[k] + TINY);
    const nextY = b * x + a * y + im[k];
    re[k] = x;
    im[k] = y;
    x = nextX;
    y = nextY;
  }
}

export function powerOf(mode: Mode, k: number): Complex {
  return poleOf({ ...mode, radius: mode.radius ** k, angle: mode.angle * k });
}

/** 1 + λ + … + λᵏ⁻¹. */
export function sumOfPowers(mode: Mode, k: number): Complex {
  const [[a, b], [c, d]] = [poleOf(mode), powerOf(mode, k)];
  return mode.kind === "integrating" ? [k, 0] : over([1 - c, -d], [1 - a, -b]);
}

/** The output's response to a unit step of the drive, `k` samples after its dead time. */
export function modalStep({ modes, feedthrough }: ModalModel, output: number, drive: number, k: number): number {
  return modes.reduce(
    (sum, mode) => sum + times(times(mode.c[output], mode.b[drive]), sumOfPowers(mode, k))[0],
    feedthrough?.[output][drive] ?? 0,
  );
}

/** What the modes that settle add to the output in the end, for a unit of the drive. */
export function settledGain({ modes, feedthrough }: ModalModel, output: number, drive: number): number {
  return modes.reduce((sum, mode) => {
    const [a, b] = poleOf(mode);
    return mode.kind === "integrating" ? sum : sum + over(times(mode.c[output], mode.b[drive]), [1 - a, -b])[0];
  }, feedthrough?.[output][drive] ?? 0);
}

/** How much the output then rises in each sample. */
export function slopeGain({ modes }: ModalModel, output: number, drive: number): number {
  return modes.reduce((sum, { kind, b, c }) => sum + (kind === "integrating" ? c[output][0] * b[drive][0] : 0), 0);
}
