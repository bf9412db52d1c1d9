// Units for eigenvalues: those that make the sum of the squared couplings least, which brings a matrix as near to normal
// as units can. Tiny entries, whether a sampled chain's or rounding's, have no say in it.
import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { indices, reciprocals, scaled } from "./matrices.js";

const SWEEPS = 8;
const MOST_NEWTON_STEPS = 30;
/** In natural logarithms of a unit. */
const SETTLED = 0.05;
const LONGEST_STRIDE = 64;
/** Only the ratios of units matter, so without this Newton's equations would be singular. */
const DAMPING = 1e-10;

type Coupling = { to: number; from: number; logSize: number };

function squared({ to, from, logSize }: Coupling, logUnits: number[]): number {
  return Math.exp(2 * (logSize + logUnits[from] - logUnits[to]));
}

/** Osborne's sweeps: each state in turn has what enters it made as large as what leaves it. */
function bySweeps(couplings: Coupling[], size: number): number[] {
  const logUnits = indices(size).map(() => 0);
  const [entering, leaving] = [0, 1].map(() => indices(size).map((): Coupling[] => []));
  for (const coupling of couplings) {
    entering[coupling.to].push(coupling);
    leaving[coupling.from].push(coupling);
  }
  const largest = (list: Coupling[]): number =>
    list.reduce((most, { to, from, logSize }) => Math.max(most, logSize + logUnits[from] - logUnits[to]), -Infinity);
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let i = 0; i < size; i++) logUnits[i] += (largest(entering[i]) - largest(leaving[i])) / 2;
  }
  return logUnits;
}

function newtonStep(couplings: Coupling[], logUnits: number[]): number[] | null {
  const curvature = logUnits.map(() => logUnits.map(() => 0));
  const pull = logUnits.map(() => 0);
  for (const coupling of couplings) {
    const [{ to, from }, weight] = [coupling, squared(coupling, logUnits)];
    curvature[to][to] += weight;
    curvature[from][from] += weight;
    curvature[to][from] = curvature[from][to] -= weight;
    pull[to] += weight / 2;
    pull[from] -= weight / 2;
  }
  curvature.forEach((row, i) => (row[i] = row[i] * (1 + DAMPING) || 1));
  const factor = new CholeskyDecomposition(curvature);
  if (!factor.isPositiveDefinite()) return null;
  const step = factor.solve(Matrix.columnVector(pull)).to1DArray();
  return step.map((value) => value - step[0]);
}

/** Sweeps alone stall on a long chain, where every inner state is in balance and yet the whole leans one way. */
function byNewton(couplings: Coupling[], logUnits: number[]): number[] {
  const costOf = (units: number[]): number => couplings.reduce((total, one) => total + squared(one, units), 0);
  let cost = costOf(logUnits);
  for (let count = 0; count < MOST_NEWTON_STEPS; count++) {
    const [start, step] = [logUnits, newtonStep(couplings, logUnits)];
    if (!step?.some((value) => Math.abs(value) > SETTLED)) break;
    for (let stride = 1 / 4; stride <= LONGEST_STRIDE; stride *= 2) {
      const trial = start.map((value, i) => value + stride * step[i]);
      const trialCost = costOf(trial);
      if (!(trialCost < cost * (1 - 1e-9))) break;
      [logUnits, cost] = [trial, trialCost];
    }
    if (logUnits === start) break;
  }
  return logUnits;
}

/** A matrix with the eigenvalues of A, whose states must all act on each other. */
export function balanced(A: Matrix): Matrix {
  const couplings = indices(A.rows).flatMap((to) =>
    A.getRow(to).flatMap((entry, from) =>
      entry === 0 || to === from ? [] : [{ to, from, logSize: Math.log(Math.abs(entry)) }],
    ),
  );
  if (couplings.length === 0) return A.clone();
  const units = byNewton(couplings, bySweeps(couplings, A.rows)).map(Math.exp);
  return scaled(A, reciprocals(units), units);
}
