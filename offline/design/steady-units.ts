// Units for questions about steady states, from the plant's responses. Its entries will not do for those: a chain of
// lags, sampled fast, has couplings of h, h², h³…, and bringing them all near 1 gives it a steady gain of 1e15.
import { LuDecomposition, Matrix } from "ml-matrix";
import {
  beside,
  block,
  difference,
  indices,
  product,
  reciprocals,
  rowNorms,
  scaled,
  stack,
} from "../algebra/matrices.js";
import type { Plant } from "./plant.js";
import { pathsFrom, polesOf } from "./poles.js";

/** A pole nearer to 1 than this counts as an integrator. */
const SLOWEST_RATE = 1e-7;
/** Responses are taken at rates this far apart. The first is no round number, so that it misses a typed-in pole. */
const FASTEST_RATE = Math.SQRT1_2;
const RATE_STEP = 10;
const SWEEPS = 20;
/** Responses that are spread wider than this have lost digits, and are taken again in the units that they gave. */
const TRUSTED_SPREAD = 1e6;
const MOST_PASSES = 4;

/** At rest, leak·x = B·u and y = C·x. Each row of [leak, B] has a length of 1, or 0. */
export interface SteadyPlant {
  leak: Matrix;
  B: Matrix;
  C: Matrix;
  stateUnit: number[];
  inputUnit: number[];
  outputUnit: number[];
  /** The unit of each state's row of `leak` and B. */
  flowUnit: number[];
}

/** From a sample's length to well past the slowest time constant. */
export function ratesOf(A: Matrix): number[] {
  const poles = polesOf(A).map(({ real, imaginary }) => Math.hypot(real - 1, imaginary));
  const slowest = Math.min(1, ...poles.filter((rate) => rate > SLOWEST_RATE));
  const rates = [FASTEST_RATE];
  while (rates[rates.length - 1] > slowest / RATE_STEP) rates.push(rates[rates.length - 1] / RATE_STEP);
  return rates;
}

/** The most that each state, or each row of `sensors`, responds to each column of `drives`, at any of the rates. */
export function peakResponses(A: Matrix, drives: Matrix, rates = ratesOf(A), sensors = Matrix.eye(A.rows)): Matrix {
  const peak = new Matrix(sensors.rows, drives.columns);
  if (peak.isEmpty() || A.isEmpty()) return peak;
  const paths = pathsFrom(A, drives);
  for (const rate of rates) {
    const lu = new LuDecomposition(difference(Matrix.eye(A.rows).mul(1 + rate), A));
    if (lu.isSingular()) continue;
    // Pivoting leaves rounding error where there is no response at all.
    const response = product(sensors, lu.solve(drives).mul(paths));
    peak.apply((i, j) => void peak.set(i, j, Math.max(peak.get(i, j), Math.abs(response.get(i, j)))));
  }
  return peak;
}

const times = (a: Matrix, values: number[]): number[] => product(a, Matrix.columnVector(values)).to1DArray();
const isSize = (value: number): boolean => value > 0 && value < Infinity;

/**
 * Input units in which each input moves some output as much as any other input does, by Ruiz's sweeps. Sweeps that
 * share the responses out evenly would run away wherever the inputs reach unequal numbers of signals.
 */
function evenInputs(responses: Matrix): number[] {
  const stepsOf = (a: Matrix): number[] =>
    indices(a.rows).map((i) => 1 / Math.sqrt([Math.max(0, ...a.getRow(i))].find(isSize) ?? 1));
  let units = indices(responses.columns).map(() => 1);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const [ofOutputs, ofInputs] = [stepsOf(responses), stepsOf(responses.transpose())];
    responses = scaled(responses, ofOutputs, ofInputs);
    units = units.map((unit, j) => unit * ofInputs[j]);
  }
  return units;
}

/** Each state is as large as the inputs make it. One that they do not move is as large as it takes to move the others. */
function stateSizes(A: Matrix, B: Matrix, driven: number[], inputUnit: number[], rates: number[]): number[] {
  const coupling = difference(A, Matrix.diag(A.diag())).abs();
  // What flows in within a sample is a floor for a state whose response cancels.
  const inflow = times(beside([coupling, B.clone().abs()]), [...driven, ...inputUnit]);
  const sizes = driven.map((size, i) => Math.max(size, inflow[i]));
  if (sizes.every(isSize)) return sizes;
  const influence = peakResponses(A, Matrix.eye(A.rows), rates);
  return sizes.map((size, j) => {
    const needed = sizes.map((other, i) => (other * influence.get(j, j)) / influence.get(i, j)).filter(isSize);
    return isSize(size) ? size : needed.length > 0 ? Math.min(...needed) : 1;
  });
}

/** The plant in the units of its own responses, which hardly depend on the user's units or on the sample time. */
export function inSteadyUnits({ A, B, C }: Pick<Plant, "A" | "B" | "C">): SteadyPlant {
  const rates = ratesOf(A);
  let [stateUnit, inputUnit] = [A.rows, B.columns].map((count) => indices(count).map(() => 1));
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const perState = reciprocals(stateUnit);
    const [dynamics, drives] = [scaled(A, perState, stateUnit), scaled(B, perState, inputUnit)];
    const seen = stack([Matrix.eye(A.rows), scaled(C, null, stateUnit)]);
    const both = peakResponses(dynamics, drives, rates, seen);
    const responses = block(both, 0, A.rows, 0, B.columns);
    const ofInputs = evenInputs(block(both, A.rows, C.rows, 0, B.columns));
    const ofStates = stateSizes(dynamics, drives, times(responses, ofInputs), ofInputs, rates);
    stateUnit = stateUnit.map((unit, i) => unit * ofStates[i]);
    inputUnit = inputUnit.map((unit, i) => unit * ofInputs[i]);
    if (Math.max(...ofStates) < TRUSTED_SPREAD * Math.min(...ofStates)) break;
  }
  const leak = scaled(difference(Matrix.eye(A.rows), A), null, stateUnit);
  const [drive, sensors] = [scaled(B, null, inputUnit), scaled(C, null, stateUnit)];
  const flowUnit = rowNorms(beside([leak, drive])).map((norm, i) => norm || stateUnit[i]);
  const outputUnit = rowNorms(sensors).map((norm) => norm || 1);
  return {
    leak: scaled(leak, reciprocals(flowUnit)),
    B: scaled(drive, reciprocals(flowUnit)),
    C: scaled(sensors, reciprocals(outputUnit)),
    stateUnit,
    inputUnit,
    outputUnit,
    flowUnit,
  };
}
