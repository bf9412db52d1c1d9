// Seeded problems whose answers are known by construction, and checks that share no code with the solver.
import { Matrix } from "ml-matrix";
import { Random } from "../../src/random.js";
import { randomMatrix, randomVector, withEigenvalues } from "../support/random-problems.js";

const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
const times = (M, x) => M.map((row) => dot(row, x));
const transposeTimes = (M, y, size) =>
  Array.from({ length: size }, (_, j) => M.reduce((sum, row, i) => sum + row[j] * y[i], 0));
const largest = (values) => Math.max(0, ...values.map(Math.abs));
const support = ({ l, u }, y) =>
  dot(
    y,
    y.map((value, i) => (value > 0 ? (u[i] ?? NaN) : value < 0 ? (l[i] ?? NaN) : 0)),
  );

export const objectiveOf = ({ P, q }, x) => dot(x, times(P, x)) / 2 + dot(q, x);

/** The largest of the primal residual, the dual residual and the duality gap. */
export function worstResidual(qp, { x, y }) {
  const { P, q, A, l, u } = qp;
  const [Px, Aty] = [times(P, x), transposeTimes(A, y, x.length)];
  const primal = times(A, x).map((value, i) => Math.max(0, (l[i] ?? -Infinity) - value, value - (u[i] ?? Infinity)));
  const gap = dot(x, Px) + dot(q, x) + support(qp, y);
  return largest([...primal, ...q.map((value, j) => Px[j] + value + Aty[j]), gap]);
}

/** A certificate has no error and a positive gain. */
export function infeasibilityProof(qp, y) {
  return { error: largest(transposeTimes(qp.A, y, qp.q.length)), gain: -support(qp, y) };
}

export function unboundednessProof({ P, q, A, l, u }, d) {
  const stopped = times(A, d).filter((rate, i) => (rate > 0 ? u[i] : l[i]) !== null);
  return { error: largest([...times(P, d), ...stopped]), gain: -dot(q, d) };
}

/**
 * Picks x and y, then the q and limits that make them optimal. `active` rows carry a multiplier; `weak` ones touch
 * their limit with none; `repeats` are zero rows and multiples of other rows.
 */
export function plantedProblem(seed, shape) {
  const {
    variables,
    rank = variables,
    condition = 100,
    equalities = 0,
    active = 0,
    weak = 0,
    slack = 0,
    repeats = 0,
  } = shape;
  const random = new Random(seed);
  const curvatures = Array.from({ length: variables }, (_, i) => (i < rank ? condition ** (-i / (rank - 1 || 1)) : 0));
  const P = withEigenvalues(random, curvatures).to2DArray();
  const kinds = Object.entries({ equalities, active, weak, slack }).flatMap(([kind, count]) => Array(count).fill(kind));
  const A = randomMatrix(random, kinds.length, variables).to2DArray();
  for (let k = 0; k < repeats; k++) {
    const [source, multiple] = [Math.floor(random.uniform() * kinds.length), [1, 0, -0.3][k % 3]];
    A.push(A[source].map((value) => multiple * value));
    kinds.push(kinds[source]);
  }
  const x = randomVector(random, variables);
  const rows = times(A, x).map((value, i) => {
    const room = () => (random.uniform() < 0.4 ? Infinity : 0.01 + random.uniform());
    const side = Math.sign(random.normal());
    const [below, above] =
      { equalities: [0, 0], slack: [room(), room()] }[kinds[i]] ?? (side > 0 ? [room(), 0] : [0, room()]);
    const y = ["equalities", "active"].includes(kinds[i]) ? side * random.uniform() : 0;
    return { l: below < Infinity ? value - below : null, u: above < Infinity ? value + above : null, y };
  });
  const [l, u, y] = ["l", "u", "y"].map((key) => rows.map((row) => row[key]));
  const Aty = transposeTimes(A, y, variables);
  const qp = { P, q: times(P, x).map((value, j) => -value - Aty[j]), A, l, u };
  return { qp, x, y };
}

/** Adds a row that is minus a positive combination of the rows that carry multipliers, and misses by `depth`. */
export function madeInfeasible({ qp, x, y }, depth) {
  const row = transposeTimes(qp.A, y, x.length);
  return { ...qp, A: [...qp.A, row], l: [...qp.l, support(qp, y) + depth], u: [...qp.u, null] };
}

/** Flattens the cost along a random direction, tilts it downhill, and removes the limits in its way. */
export function madeUnbounded({ qp, x }, seed) {
  const way = Matrix.columnVector(randomVector(new Random(seed + 1e6), x.length));
  const d = way.div(way.norm()).to1DArray();
  const across = Matrix.eye(d.length).sub(way.mmulByTranspose());
  const P = across.mmul(new Matrix(qp.P)).mmul(across);
  const A = qp.A.map((row, i) => (i % 2 ? row : across.mmul(Matrix.columnVector(row)).to1DArray()));
  const [rates, shifts] = [times(A, d), times(A, x).map((value, i) => value - dot(qp.A[i], x))];
  const limits = (given, side) =>
    given.map((limit, i) => (limit === null || (i % 2 && side * rates[i] > 0) ? null : limit + shifts[i]));
  const q = qp.q.map((value, j) => value - (dot(qp.q, d) + 0.1) * d[j]);
  return { P: P.add(P.transpose()).div(2).to2DArray(), q, A, l: limits(qp.l, -1), u: limits(qp.u, 1) };
}

/** The same problem in other units: each variable and row is rescaled by up to `spread` either way. */
export function inOtherUnits({ P, q, A, l, u }, seed, spread) {
  const random = new Random(seed + 2e6);
  const [columns, rows] = [q, l].map((list) => list.map(() => spread ** (2 * random.uniform() - 1)));
  const limits = (given) => given.map((limit, i) => limit && limit * rows[i]);
  return {
    P: P.map((row, i) => row.map((value, j) => value * (columns[i] * columns[j]))),
    q: q.map((value, j) => value * columns[j]),
    A: A.map((row, i) => row.map((value, j) => value * rows[i] * columns[j])),
    l: limits(l),
    u: limits(u),
  };
}
