// The steady-state Kalman filter, over ξ = [x; offsets].
import { Matrix, solve } from "ml-matrix";
import type { EstimatorTables } from "../../src/controller/compiled.js";
import { InputError } from "../../src/errors.js";
import type { Model } from "../model/model.js";
import {
  beside,
  block,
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
import { solveAlgebraicRiccati } from "./lqr.js";
import type { OffsetModel, Plant } from "./plant.js";
import { spectralRadius } from "./poles.js";
import { inSteadyUnits, peakResponses } from "./steady-units.js";

/** With the state measured, each sample moves the offset this share of the way to the last prediction error. */
const OFFSET_GAIN = 0.25;
/** The offsets' noise is searched over powers of four up to this, either way from its natural size. */
const NOISE_STEPS = 10;
/** A faster filter than this share of the fastest possible costs noise and robustness, and gains little. */
const SHARE_OF_FASTEST = 0.7;
/** A plant that is slow to show an offset is not hurried by more noise than this many times what would show in the end. */
const MOST_NOISE = 100;
/** In the first estimate, the weights of matching the reading and of staying at the operating point, against rest. */
const OF_READING = 1e4;
const OF_OPERATING_POINT = 1e-6;

type Noise = NonNullable<Model["estimator"]>;

interface Filter {
  gain: Matrix;
  crossCovariance: Matrix;
  innovationCovariance: Matrix;
}

function augmented({ A, C }: Plant, { onState, onOutput }: OffsetModel): { A: Matrix; C: Matrix } {
  const size = A.rows + onState.columns;
  return { A: stack([beside([A, onState]), selector(onState.columns, A.rows, size)]), C: beside([C, onOutput]) };
}

function kalman(A: Matrix, C: Matrix, processNoise: Matrix, measurementNoise: Matrix): Filter | null {
  const P = solveAlgebraicRiccati(A.transpose(), C.transpose(), processNoise, measurementNoise);
  if (!P) return null;
  const crossCovariance = product(P, C.transpose());
  const innovationCovariance = symmetrised(sum(product(C, crossCovariance), measurementNoise));
  const gain = solve(innovationCovariance, crossCovariance.transpose()).transpose();
  return { gain, crossCovariance, innovationCovariance };
}

/** For each offset, the size at which it shows in the readings over a horizon about as much as the usual surprise. */
function naturalSizes(A: Matrix, C: Matrix, states: number, horizon: number, innovationCovariance: Matrix): number[] {
  const perDeviation = reciprocals(innovationCovariance.diag().map(Math.sqrt));
  const growth = Math.max(1, spectralRadius(A));
  return indices(A.rows - states).map((offset) => {
    let response = selector(1, states + offset, A.rows).transpose();
    let largest = 0;
    for (let k = 0; k <= Math.max(horizon, states); k++) {
      largest = Math.max(largest, scaled(product(C, response), perDeviation).norm());
      response = product(A, response).div(growth);
    }
    return 1 / (largest * horizon);
  });
}

/** For each offset, the size at which it shows as much as the usual surprise once the plant has had time to respond. */
function eventualSizes({ A, C }: Plant, { onState, onOutput }: OffsetModel, innovationCovariance: Matrix): number[] {
  const shown = sum(product(C.clone().abs(), peakResponses(A, onState)), onOutput.clone().abs());
  return reciprocals(rowNorms(scaled(shown, reciprocals(innovationCovariance.diag().map(Math.sqrt))).transpose()));
}

/**
 * The offsets' noise sets how fast they are learnt. Unless the model says, it is the least at which they are learnt
 * about as fast as the plant settles, or within a horizon if that is sooner, whatever the two given noise levels are.
 */
function filterWithOffsets(plant: Plant, offsets: OffsetModel, noise: Noise, horizon: number): Filter | null {
  const { A, C } = augmented(plant, offsets);
  const states = plant.A.rows;
  const measurementNoise = new Matrix(noise.measurementNoise);
  const plain = kalman(plant.A, plant.C, new Matrix(noise.processNoise), measurementNoise);
  if (!plain || A.rows === states) return plain;
  const most = eventualSizes(plant, offsets, plain.innovationCovariance).map((size) => MOST_NOISE * size);
  const sizes = naturalSizes(A, C, states, horizon, plain.innovationCovariance).map((size, i) =>
    Math.min(size, most[i]),
  );
  const design = (multiple: number, asked = 1): Filter | null => {
    const variances = sizes.map((size, i) => asked * Math.min(multiple * size * size, most[i] * most[i]));
    const covariance = Matrix.diag([...indices(states).map(() => 0), ...variances]);
    return kalman(A, C, covariance.setSubMatrix(noise.processNoise, 0, 0), measurementNoise);
  };
  const rateOf = ({ gain }: Filter): number => {
    // How fast the error in the offsets decays, whatever a state that no sensor sees may do.
    const step = product(A, difference(Matrix.eye(A.rows), product(gain, C)));
    let error = scaled(selector(sizes.length, states, A.rows), sizes).transpose();
    let area = 0;
    for (let k = 0; k < 20 * horizon; k++) {
      area += scaled(block(error, states, sizes.length, 0, sizes.length), reciprocals(sizes)).norm();
      error = product(step, error);
    }
    return Math.sqrt(sizes.length) / area;
  };
  const multiples = indices(2 * NOISE_STEPS + 1).map((step) => 4 ** (step - NOISE_STEPS / 2));
  const isBelowMost = (multiple: number): boolean =>
    sizes.some((size, i) => multiple * size * size < most[i] * most[i]);
  const candidates = multiples
    .filter((multiple) => isBelowMost(multiple / 4))
    .flatMap((multiple) => {
      const filter = design(multiple);
      return filter ? [{ multiple, rate: rateOf(filter) }] : [];
    });
  const settling = Math.max(1 - Math.min(1, spectralRadius(plant.A)), 1 / horizon);
  const wanted = Math.min(settling, OFFSET_GAIN, SHARE_OF_FASTEST * Math.max(...candidates.map(({ rate }) => rate)));
  const chosen = candidates.find(({ rate }) => rate >= wanted);
  return chosen ? design(chosen.multiple, noise.disturbanceNoise ?? 1) : null;
}

/** The first estimate from [y; u; d; 1]: the ξ that gives this reading and is nearest to rest under this input. */
function restingEstimate(plant: Plant, offsets: OffsetModel, operatingState: number[]): Matrix {
  const { A, C } = augmented(plant, offsets);
  const states = plant.A.rows;
  const { flowUnit, outputUnit, ...units } = inSteadyUnits(plant);
  const effects = stack([
    scaled(offsets.onState, reciprocals(flowUnit)),
    scaled(offsets.onOutput, reciprocals(outputUnit)),
  ]);
  const stateUnit = [...units.stateUnit, ...reciprocals(rowNorms(effects.transpose()))];
  const known = beside([plant.B, plant.E, plant.drift]);
  const width = C.rows + known.columns;
  const constant = (column: Matrix): Matrix => product(column, selector(1, width - 1, width));
  const guess = Matrix.columnVector(indices(A.rows).map((i) => operatingState[i] ?? 0));
  const left = stack([C, block(difference(Matrix.eye(A.rows), A), 0, states, 0, A.rows), Matrix.eye(A.rows)]);
  const right = stack([
    difference(selector(C.rows, 0, width), constant(plant.outputOffset)),
    beside([new Matrix(states, C.rows), known]),
    constant(guess),
  ]);
  const weights = [
    ...outputUnit.map((unit) => OF_READING / unit),
    ...reciprocals(flowUnit),
    ...stateUnit.map((unit) => OF_OPERATING_POINT / unit),
  ];
  const { pseudoInverse } = subspaces(scaled(left, weights, stateUnit), 0);
  return scaled(product(pseudoInverse, scaled(right, weights)), stateUnit);
}

/** Null where the controller is given the state and has no offsets to learn. */
export function designEstimator(model: Model, plant: Plant, offsets: OffsetModel): EstimatorTables | null {
  const { onState, onOutput } = offsets;
  const effects = { offsetOnState: onState.to2DArray(), offsetOnOutput: onOutput.to2DArray() };
  if (!model.estimator) {
    if (onState.columns === 0) return null;
    const gain = stack([Matrix.eye(onState.rows), Matrix.eye(onState.rows).mul(OFFSET_GAIN)]);
    return { ...effects, gain: gain.to2DArray(), kalman: null };
  }
  const filter = filterWithOffsets(plant, offsets, model.estimator, model.description.horizon);
  if (!filter) {
    throw new InputError(
      "estimator: no steady-state Kalman filter exists for these noise levels; make processNoise positive on every state",
    );
  }
  return {
    ...effects,
    gain: filter.gain.to2DArray(),
    kalman: {
      crossCovariance: filter.crossCovariance.to2DArray(),
      innovationCovariance: filter.innovationCovariance.to2DArray(),
      start: restingEstimate(plant, offsets, model.description.operatingPoint.state).to2DArray(),
    },
  };
}
