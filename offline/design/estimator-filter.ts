// The steady-state Kalman filter on the outputs, over ξ = [x; offsets].
import { Matrix, solve } from "ml-matrix";
import {
  beside,
  difference,
  indices,
  product,
  reciprocals,
  rowNorms,
  scaled,
  selector,
  stack,
  subspaces,
  sum,
  symmetrised,
} from "../algebra/matrices.js";
import type { Model } from "../model/model.js";
import { solveAlgebraicRiccati } from "./lqr.js";
import type { OffsetModel, Plant } from "./plant.js";
import { spectralRadius } from "./poles.js";
import { peakResponses, ratesOf } from "./steady-units.js";

/** Each sample moves an offset at most this share of the way to the truth. */
const OFFSET_GAIN = 0.25;
/** The offsets' noise is searched over powers of four up to this, either way from its natural size. */
const NOISE_STEPS = 10;
/** A faster filter than this share of the fastest possible costs noise and robustness, and gains little. */
const SHARE_OF_FASTEST = 0.7;
/** A plant that is slow to show an offset is not hurried by more noise than this many times what would show in the end. */
const MOST_NOISE = 100;
/**
 * The end is this many horizons away, or a plant that nearly integrates would hardly learn its offsets at all. It is
 * later while the response grows faster than that of this many integrators, as it does before it has crossed a long chain.
 */
const MOST_HORIZONS = 10;
const MOST_INTEGRATORS = 3.5;

type Noise = NonNullable<Model["estimator"]>;

/** ξ⁺ = Aξ and y = Cξ, with the covariances of their noises, and ξ's steady covariance P before a measurement. */
export type Filter = Record<"A" | "C" | "Q" | "R" | "P" | "gain" | "crossCovariance" | "innovationCovariance", Matrix>;

export function augmented({ A, C }: Plant, { onState, onOutput }: OffsetModel): { A: Matrix; C: Matrix } {
  const size = A.rows + onState.columns;
  return { A: stack([beside([A, onState]), selector(onState.columns, A.rows, size)]), C: beside([C, onOutput]) };
}

/** A rate of learning, slowed by the plant's dead time: a filter that outruns that is unstable when it is a little wrong. */
export function learningRate({ taps }: Plant, wanted = OFFSET_GAIN): number {
  const longest = taps.reduce((most, { signal, lag }) => (signal === "input" ? Math.max(most, lag) : most), 0);
  const rate = Math.min(wanted, OFFSET_GAIN);
  return rate / (1 + rate * longest);
}

function kalman(A: Matrix, C: Matrix, Q: Matrix, R: Matrix): Filter | null {
  const P = solveAlgebraicRiccati(A.transpose(), C.transpose(), Q, R);
  if (!P) return null;
  const crossCovariance = product(P, C.transpose());
  const innovationCovariance = symmetrised(sum(product(C, crossCovariance), R));
  const gain = solve(innovationCovariance, crossCovariance.transpose()).transpose();
  return { A, C, Q, R, P, gain, crossCovariance, innovationCovariance };
}

/** The columns of ξ that only the readings can teach: the offsets, and then the plant's own constants. */
function learntDirections({ onState, constants }: OffsetModel): Matrix {
  const [states, count] = [onState.rows, onState.columns];
  const ofConstants = stack([constants, new Matrix(count, constants.columns)]);
  return beside([selector(count, states, states + count).transpose(), ofConstants]);
}

/** For each direction, the size at which it shows in the readings over a horizon about as much as the usual surprise. */
function naturalSizes(A: Matrix, seen: Matrix, learnt: Matrix, states: number, horizon: number): number[] {
  const growth = Math.max(1, spectralRadius(A));
  let largest = indices(learnt.columns).map(() => 0);
  for (let k = 0, response = learnt; k <= Math.max(horizon, states); k++) {
    largest = rowNorms(product(seen, response).transpose()).map((norm, i) => Math.max(norm, largest[i]));
    response = product(A, response).div(growth);
  }
  return largest.map((size) => 1 / (size * horizon));
}

/** For each offset, the size at which it shows as much as the usual surprise once the plant has had time to respond. */
function eventualSizes(
  { A, C }: Plant,
  { onState, onOutput }: OffsetModel,
  perDeviation: number[],
  horizon: number,
): number[] {
  const rates = ratesOf(A);
  const shown = rates.map((rate) => {
    const responses = sum(peakResponses(A, onState, [rate], C), onOutput.clone().abs());
    return rowNorms(scaled(responses, perDeviation).transpose());
  });
  return indices(onState.columns).map((i) => {
    const isEnd = (rate: number, k: number): boolean =>
      k === rates.length - 1 ||
      (rates[k + 1] * MOST_HORIZONS * horizon < 1 &&
        shown[k + 1][i] < shown[k][i] * (rate / rates[k + 1]) ** MOST_INTEGRATORS);
    return 1 / Math.max(...shown.slice(0, rates.findIndex(isEnd) + 1).map((sizes) => sizes[i]));
  });
}

/** How fast an error along `learnt` decays, whatever a state that no sensor sees may do. */
function rateOf({ A, C, gain }: Filter, learnt: Matrix, horizon: number): number {
  const step = product(A, difference(Matrix.eye(A.rows), product(gain, C)));
  const lengths = rowNorms(learnt.transpose());
  const along = scaled(subspaces(scaled(learnt, null, reciprocals(lengths)), 0).pseudoInverse, reciprocals(lengths));
  let area = 0;
  for (let k = 0, error = learnt; k < 20 * horizon; k++) {
    area += product(along, error).norm();
    error = product(step, error);
  }
  return Math.sqrt(learnt.columns) / area;
}

/**
 * The offsets' noise sets how fast they are learnt. Unless the model says, it is the least at which they are learnt
 * about as fast as the plant settles, or within a horizon if that is sooner, whatever the two given noise levels are.
 */
export function filterOnOutputs(plant: Plant, offsets: OffsetModel, noise: Noise, horizon: number): Filter | null {
  const { A, C } = augmented(plant, offsets);
  const R = new Matrix(noise.measurementNoise);
  const plain = kalman(plant.A, plant.C, new Matrix(noise.processNoise), R);
  const learnt = learntDirections(offsets);
  if (!plain || learnt.columns === 0) return plain;
  const perDeviation = reciprocals(plain.innovationCovariance.diag().map(Math.sqrt));
  const eventual = eventualSizes(plant, offsets, perDeviation, horizon);
  const most = indices(learnt.columns).map((i) => MOST_NOISE * (eventual[i] ?? Infinity));
  const natural = naturalSizes(A, scaled(C, perDeviation), learnt, plant.A.rows, horizon);
  const sizes = natural.map((size, i) => Math.min(size, most[i]));
  const ofStates = new Matrix(A.rows, A.rows).setSubMatrix(noise.processNoise, 0, 0);
  const design = (multiple: number, asked = 1): Filter | null => {
    const variances = sizes.map((size, i) => asked * Math.min(multiple * size * size, most[i] * most[i]));
    return kalman(A, C, symmetrised(sum(ofStates, product(scaled(learnt, null, variances), learnt.transpose()))), R);
  };
  const multiples = indices(2 * NOISE_STEPS + 1).map((step) => 4 ** (step - NOISE_STEPS / 2));
  const isBelowMost = (multiple: number): boolean =>
    sizes.some((size, i) => multiple * size * size < most[i] * most[i]);
  const settling = learningRate(plant, Math.max(1 - Math.min(1, spectralRadius(plant.A)), 1 / horizon));
  const candidates: { multiple: number; rate: number }[] = [];
  for (const multiple of multiples.filter((one) => isBelowMost(one / 4))) {
    const filter = design(multiple);
    if (!filter) continue;
    const rate = rateOf(filter, scaled(learnt, null, sizes), horizon);
    candidates.push({ multiple, rate });
    // No faster candidate could change the choice.
    if (SHARE_OF_FASTEST * rate >= settling) break;
  }
  const wanted = Math.min(settling, SHARE_OF_FASTEST * Math.max(...candidates.map(({ rate }) => rate)));
  const chosen = candidates.find(({ rate }) => rate >= wanted);
  return chosen ? design(chosen.multiple, noise.disturbanceNoise ?? 1) : null;
}
