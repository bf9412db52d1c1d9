// Units for questions about steady states. `balance` will not do for those: a chain of lags, sampled fast, has couplings
// of h, h², h³…, and bringing them all near 1 gives it a steady gain of 1e15.
import { LuDecomposition, Matrix } from "ml-matrix";
import { beside, difference, indices, product, reciprocals, rowNorms, scaled } from "../algebra/matrices.js";
import { balance, type Plant } from "./plant.js";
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
function ratesOf(A: Matrix): number[] {
  const poles = polesOf(A).map(({ real, imaginary }) => Math.hypot(real - 1, imaginary));
  const slowest = Math.min(1, ...poles.filter((rate) => rate > SLOWEST_RATE));
  const rates = [FASTEST_RATE];
  while (rates[rates.length - 1] > slowest / RATE_STEP) rates.push(rates[rates.length - 1] / RATE_STEP);
  return rates;
}

/** The most that each state responds to each column of `drives`, at any of the rates. */
export function peakResponses(A: Matrix, drives: Matrix, rates = ratesOf(A)): Matrix {
  const peak = new Matrix(drives.rows, drives.columns);
  for (const rate of rates) {
    const lu = new LuDecomposition(difference(Matrix.eye(A.rows).mul(1 + rate), A));
    if (lu.isSingular()) continue;
    const response = lu.solve(drives);
    peak.apply((i, j) => void peak.set(i, j, Math.max(peak.get(i, j), Math.abs(response.get(i, j)))));
  }
  // Pivoting leaves rounding error where there is no response at all.
  return peak.mul(pathsFrom(A, drives));
}

const times = (a: Matrix, values: number[]): number[] => product(a, Matrix.columnVector(values)).to1DArray();
const isSize = (value: number): boolean => value > 0 && value < Infinity;

/** Input units that share the states' responses evenly, by Sinkhorn's sweeps. */
function evenInputs(responses: Matrix): number[] {
  let units = indices(responses.columns).map(() => 1);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    const perState = times(responses, units).map((size) => (isSize(size) ? 1 / size : 0));
    const shares = times(responses.transpose(), perState);
    const mean = perState.filter(isSize).length / shares.filter(isSize).length;
    units = shares.map((share) => (isSize(share) ? mean / share : 1));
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
  let { stateUnit, inputUnit } = balance(A, B, C);
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const perState = reciprocals(stateUnit);
    const [dynamics, drives] = [scaled(A, perState, stateUnit), scaled(B, perState, inputUnit)];
    const responses = peakResponses(dynamics, drives, rates);
    const ofInputs = evenInputs(responses);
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
