// The estimator's tables: its steady gain, and what it needs to follow its covariance when readings are missing.
import { Matrix } from "ml-matrix";
import type { DoubtTables, EstimatorTables } from "../../src/controller/compiled.js";
import type { ModelDescription } from "../../src/controller/description.js";
import { sensedSignalsOf, spanOf } from "../../src/controller/sensor-tables.js";
import { InputError } from "../../src/errors.js";
import { beside, indices, product, rowNorms, scaled, selector, squareRoot, stack } from "../algebra/matrices.js";
import type { Model } from "../model/model.js";
import { filterOnOutputs, learningRate, type Filter } from "./estimator-filter.js";
import { restingEstimate } from "./estimator-start.js";
import { atRest, type OffsetModel, type Plant } from "./plant.js";
import { peakResponses } from "./steady-units.js";

/** A dead sensor's reading may be in this many times the variance that a horizon with no readings at all would leave. */
const OVER_BLIND = 9;
/** But in no more than this many times its steady variance, well short of where the filter caps its doubt. */
const MOST_GROWTH = 1e8;
/** A measured state's noise is taken to be at least this share of the range that it works over. */
const NOISE_OF_RANGE = 0.0025;

const listsOf = (a: Matrix): number[][] => a.to2DArray().map((row) => row.map((entry) => entry + 0));

/** A square L with LLᵀ = covariance. */
function rootOf(covariance: Matrix): Matrix {
  const root = squareRoot(covariance);
  return stack([root, new Matrix(covariance.rows - root.rows, covariance.rows)]).transpose();
}

const variancesOf = (root: Matrix): number[] => rowNorms(root).map((norm) => norm * norm);

function doubtOf({ A, C, Q, R, P }: Pick<Filter, "A" | "C" | "Q" | "R" | "P">, model: ModelDescription): DoubtTables {
  const [steadyRoot, processRoot, noiseRoot] = [P, Q, R].map(rootOf);
  const ofReadings = (seen: Matrix): number[] => variancesOf(beside([product(seen, steadyRoot), noiseRoot]));
  const steady = ofReadings(C);
  const slowest = Math.max(...sensedSignalsOf(model).map(({ every = 1 }) => every));
  let [seen, added, blind] = [C, steady.map(() => 0), steady];
  for (let k = 0; k < model.horizon + Math.min(slowest, 100 * model.horizon); k++) {
    added = variancesOf(product(seen, processRoot)).map((variance, i) => added[i] + variance);
    seen = product(seen, A);
    blind = ofReadings(seen).map((variance, i) => Math.max(blind[i], variance + added[i] || 0));
  }
  return {
    steadyRoot: listsOf(steadyRoot),
    processRoot: listsOf(processRoot),
    noiseRoot: listsOf(noiseRoot),
    steadyVariances: [...steady, ...variancesOf(steadyRoot)],
    usual: steady.map(Math.sqrt),
    mostVariances: blind.map((variance, i) => Math.min(OVER_BLIND * variance, MOST_GROWTH * steady[i])),
  };
}

/** The range that each state works over: what its `valid`, its limits and the inputs' limits allow. */
function rangesOf({ states, inputs, operatingPoint }: ModelDescription, plant: Plant): number[] {
  const responses = peakResponses(plant.A, atRest(plant).B);
  return states.map((state, i) => {
    const reach = (unlimited: number): number =>
      responses.getRow(i).reduce((total, size, j) => total + (size * Math.min(spanOf(inputs[j]), unlimited) || 0), 0);
    const range = Math.min(spanOf(state), spanOf(state.valid), reach(Infinity) || Infinity);
    return range < Infinity ? range : Math.max(reach(1), Math.abs(operatingPoint.state[i])) || 1;
  });
}

/**
 * A measured state is a Kalman filter's with no noise on the readings. The offsets' noise is that at which their steady
 * gain is `learningRate`. The states' own noise matters only in how one's reading corrects another that is missing.
 */
function onMeasuredState(
  model: ModelDescription,
  plant: Plant,
  hasOffsets: boolean,
): Pick<EstimatorTables, "gain" | "doubt"> {
  const states = plant.A.rows;
  const usual = rangesOf(model, plant).map((range) => NOISE_OF_RANGE * range);
  const deviations = usual.map((deviation) => deviation / model.horizon);
  const size = hasOffsets ? 2 * states : states;
  const [ofState, ofOffsets] = [selector(states, 0, size), selector(size - states, states, size)];
  const learnt = hasOffsets ? ofState.clone().add(ofOffsets) : new Matrix(0, size);
  const covarianceOf = (...parts: [share: number, rows: Matrix][]): Matrix => {
    const root = stack(parts.map(([share, rows]) => scaled(rows, deviations).mul(Math.sqrt(share))));
    return product(root.transpose(), root);
  };
  const rate = learningRate(plant);
  const left = rate / (1 - rate);
  const filter = {
    A: Matrix.eye(size),
    C: ofState,
    Q: covarianceOf([1, ofState], [left * rate, ofOffsets]),
    R: new Matrix(states, states),
    P: covarianceOf([1, ofState], [left, learnt], [left * rate, ofOffsets]),
  };
  const gain = indices(size).map((i) => indices(states).map((j) => (i === j ? 1 : i === states + j ? rate : 0)));
  return { gain, doubt: { ...doubtOf(filter, model), usual } };
}

/** Null where the controller is given the state, and has neither offsets to learn nor sensors to watch. */
export function designEstimator(model: Model, plant: Plant, offsets: OffsetModel): EstimatorTables | null {
  const { description } = model;
  const effects = { offsetOnState: offsets.onState.to2DArray(), offsetOnOutput: offsets.onOutput.to2DArray() };
  if (!model.estimator) {
    const hasOffsets = offsets.onState.columns > 0;
    const isWatched = description.states.some(({ valid, stuckAfter, every }) => valid ?? stuckAfter ?? every);
    return hasOffsets || isWatched
      ? { ...effects, ...onMeasuredState(description, plant, hasOffsets), kalman: null }
      : null;
  }
  const filter = filterOnOutputs(plant, offsets, model.estimator, description.horizon);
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
      start: restingEstimate(plant, offsets, description.operatingPoint.state).to2DArray(),
    },
    doubt: doubtOf(filter, description),
  };
}
