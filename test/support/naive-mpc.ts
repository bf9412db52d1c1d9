// The controller's problem written the plain way, with powers of A and slack variables, and solved by quadprog.
// It shares no code with the product, and suits only short horizons on well-scaled plants.
import { LuDecomposition, Matrix } from "ml-matrix";
import quadprog from "quadprog";

export const times = (A, x) => A.map((row) => row.reduce((sum, entry, j) => sum + entry * x[j], 0));
export const plus = (...vectors) => vectors[0].map((_, i) => vectors.reduce((sum, vector) => sum + vector[i], 0));
export const minus = (a, b) => a.map((entry, i) => entry - b[i]);
const zeros = (length) => new Array(length).fill(0);
const oneIndexed = (list) => [undefined, ...list];

/** min ½xᵀHx + gᵀx with row·x ≥ bound, the first `equalities` of them exactly. Null if infeasible. */
export function solveQp(H, g, rows, bounds, equalities = 0) {
  const all = [...rows, zeros(g.length)];
  const { solution, message } = quadprog.solveQP(
    oneIndexed(H.map(oneIndexed)),
    oneIndexed(g.map((entry) => -entry)),
    oneIndexed(g.map((_, j) => oneIndexed(all.map((row) => row[j])))),
    oneIndexed([...bounds, -1]),
    equalities,
  );
  if (/inconsistent/.test(message)) return null;
  if (message) throw new Error(message);
  return solution.slice(1);
}

/** Riccati's recursion, run until it stands still. */
export function riccatiLimit(A, B, Q, R) {
  let P = Matrix.eye(A.rows).add(Q);
  for (let k = 0; k < 100_000; k++) {
    const PB = P.mmul(B);
    const K = new LuDecomposition(B.transpose().mmul(PB).add(R)).solve(PB.transpose().mmul(A));
    const closed = Matrix.sub(A, B.mmul(K));
    const next = closed.transpose().mmul(P).mmul(closed).add(K.transpose().mmul(R).mmul(K)).add(Q);
    const change = Matrix.sub(next, P).norm();
    P = next;
    if (change <= 1e-15 * P.norm()) break;
  }
  return P;
}

/** A quantity that is affine in the stacked inputs: a matrix with a last column for the constant. */
const constant = (values, width) => new Matrix(values.map((value) => [...zeros(width), value]));

/** The Riccati solution on the state and on each input that is still on its way, which `waiting` lists as [input, ago]. */
function lqrTerminal({ plant }, weights, taps) {
  const states = plant.A.length;
  const longest = (input) => Math.max(0, ...taps.filter(({ index }) => index === input).map(({ lag }) => lag));
  const waiting = plant.B[0].flatMap((_, input) => zeros(longest(input)).map((_, i) => [input, i + 1]));
  const size = states + waiting.length;
  const padded = (matrix, rows, columns) => new Matrix(rows, columns).setSubMatrix(matrix, 0, 0);
  const A = padded(plant.A, size, size);
  const B = padded(plant.B, size, plant.B[0].length);
  const C = padded(plant.C, plant.C.length, size);
  waiting.forEach(([input, ago], i) => {
    if (ago === 1) B.set(states + i, input, 1);
    else A.set(states + i, states + i - 1, 1);
    for (const { state, output } of taps.filter(({ index, lag }) => index === input && lag === ago)) {
      state.forEach((entry, row) => A.set(row, states + i, A.get(row, states + i) + entry));
      output.forEach((entry, row) => C.set(row, states + i, C.get(row, states + i) + entry));
    }
  });
  const Q = C.transpose()
    .mmul(new Matrix(weights.output))
    .mmul(C)
    .add(padded(weights.state, size, size));
  return { weight: riccatiLimit(A, B, Q, new Matrix(weights.input)), waiting };
}

function formulate({ description, weights, controlHorizon, moves = [...zeros(controlHorizon).keys()] }, sample) {
  const { plant, horizon, inputs } = description;
  const { forcingAt = () => sample.forcing, outputOffsetAt = () => sample.outputOffset } = sample;
  const { limitsAt = () => description, pricesAt = () => zeros(inputs.length) } = sample;
  const [A, B, C] = [plant.A, plant.B, plant.C].map((matrix) => new Matrix(matrix));
  const D = plant.D ? new Matrix(plant.D) : new Matrix(C.rows, inputs.length);
  const taps = (plant.taps ?? []).filter(({ signal }) => signal === "input");
  const width = moves.length * inputs.length;
  const quadratic = new Matrix(width + 1, width + 1);
  const limits = [];
  const charge = (value, target, weight) => {
    const error = Matrix.sub(value, target);
    quadratic.add(error.transpose().mmul(new Matrix(weight)).mmul(error));
  };
  const limit = (value, signals) => signals.forEach((signal, i) => limits.push({ ...signal, row: value.getRow(i) }));
  const inputAt = (k) => {
    if (k < 0) return constant(sample.inputAgo(-k), width);
    const u = new Matrix(inputs.length, width + 1);
    inputs.forEach((_, i) => u.set(i, moves.findLastIndex((step) => step <= k) * inputs.length + i, 1));
    return u;
  };
  const withTaps = (value, part, k) =>
    taps.reduce(
      (sum, tap) => sum.add(Matrix.columnVector(tap[part]).mmul(inputAt(k - tap.lag).getRowVector(tap.index))),
      value,
    );

  let x = constant(sample.state, width);
  for (let k = 0; k <= horizon; k++) {
    const [u, now, reference] = [inputAt(k), limitsAt(k), sample.referenceAt(k)];
    const y = withTaps(
      C.mmul(x)
        .add(D.mmul(u))
        .add(constant(outputOffsetAt(k), width)),
      "output",
      k,
    );
    if (k < horizon || weights.terminal === "stage") {
      charge(x, constant(reference.state, width), weights.state);
      charge(y, constant(reference.output, width), weights.output);
    } else {
      const { weight, waiting = [] } =
        weights.terminal === "lqr" ? lqrTerminal(description, weights, taps) : { weight: weights.terminal };
      const value = new Matrix([...x.to2DArray(), ...waiting.map(([j, ago]) => inputAt(k - ago).getRow(j))]);
      const target = [...reference.state, ...waiting.map(([j]) => sample.referenceAt(k - 1).input[j])];
      charge(value, constant(target, width), weight);
    }
    limit(x, now.states);
    limit(y, now.outputs);
    for (const constraint of now.constraints) {
      const applies = constraint.final ? k === horizon : k < horizon || constraint.input.every((entry) => entry === 0);
      if (applies)
        limit(new Matrix([constraint.state]).mmul(x).add(new Matrix([constraint.input]).mmul(u)), [constraint]);
    }
    if (k === horizon) break;
    const last = k > 0 ? inputAt(k - 1) : constant(sample.lastInput, width);
    charge(u, constant(reference.input, width), weights.input);
    charge(u, last, weights.move);
    quadratic.setRow(width, plus(quadratic.getRow(width), new Matrix([pricesAt(k)]).mmul(u).getRow(0)));
    if (moves.includes(k) || sample.limitsAt) limit(u, now.inputs);
    limit(
      Matrix.sub(u, last),
      now.inputs.map(({ minMove, maxMove }) => ({ min: minMove, max: maxMove })),
    );
    x = withTaps(
      A.mmul(x)
        .add(B.mmul(u))
        .add(constant(forcingAt(k), width)),
      "state",
      k,
    );
  }
  const binding = ({ row, min, max }) =>
    (min !== null || max !== null) && row.slice(0, width).some((entry) => entry !== 0);
  return { width, quadratic, limits: limits.filter(binding) };
}

/**
 * The optimal inputs over the control horizon, stacked, or null if the hard limits cannot be met. A sample is
 * {state, lastInput, forcing, outputOffset, referenceAt(k)}, where forcing is all that is added to Ax + Bu. What
 * varies along the horizon is forcingAt(k), outputOffsetAt(k), limitsAt(k) and pricesAt(k), and dead times read inputAgo(n).
 */
export function naivePlan(model, sample) {
  const { width, quadratic, limits } = formulate(model, sample);
  const soft = limits.filter((limit) => limit.soft || limit.softSquared);
  const isEquality = (limit) => !soft.includes(limit) && limit.min === limit.max;
  const size = width + soft.length;
  const [rows, bounds] = [[], []];
  const require = (limit, sign, bound) => {
    if (bound === null) return;
    const row = [
      ...limit.row.slice(0, width).map((entry) => sign * entry),
      ...soft.map((other) => Number(other === limit)),
    ];
    rows.push(row);
    bounds.push(sign * (bound - limit.row[width]));
  };
  for (const limit of limits.filter(isEquality)) require(limit, 1, limit.min);
  const equalities = rows.length;
  for (const limit of limits.filter((other) => !isEquality(other))) {
    require(limit, 1, limit.min);
    require(limit, -1, limit.max);
  }
  soft.forEach((_, i) => {
    rows.push(zeros(size).with(width + i, 1));
    bounds.push(0);
  });
  // quadprog needs curvature, so the slacks get some about their last values, until that no longer moves them.
  const curvature = 1e-3;
  const H = Matrix.eye(size, size, curvature).setSubMatrix(quadratic.subMatrix(0, width - 1, 0, width - 1), 0, 0);
  soft.forEach(({ softSquared }, i) => softSquared && H.set(width + i, width + i, softSquared));
  let slacks = zeros(soft.length);
  for (let round = 0; round < 200; round++) {
    const g = [
      ...quadratic.getRow(width).slice(0, width),
      ...soft.map((limit, i) => (limit.softSquared ? 0 : limit.soft - curvature * slacks[i])),
    ];
    // Where more limits meet than there are inputs, quadprog can take rounding for a conflict. Parting them mends that.
    const parted = bounds.map((bound, i) => (i < equalities ? bound : bound - 1e-11 * (1 + (i % 7))));
    const solution =
      solveQp(H.to2DArray(), g, rows, bounds, equalities) ?? solveQp(H.to2DArray(), g, rows, parted, equalities);
    if (!solution) return null;
    const moved = Math.max(0, ...minus(solution.slice(width), slacks).map(Math.abs));
    slacks = solution.slice(width);
    if (curvature * moved < 1e-10) return solution.slice(0, width);
  }
  throw new Error("the slacks did not settle");
}

/** The sample of a model that uses none of the keys for real plants. */
export function plainSample({ plant }, state, lastInput, reference) {
  const referenceAt = () => Object.fromEntries(Object.entries(reference).map(([key, part]) => [key, Array.from(part)]));
  return {
    state: [...state],
    lastInput: [...lastInput],
    forcing: plant.drift,
    outputOffset: plant.outputOffset,
    referenceAt,
  };
}
