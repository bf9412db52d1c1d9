// Relaxed ADMM for  minimise f(x) + g(y)  subject to  Ax + By = c  (section 4 of the paper).
import { InputError } from "../errors.js";
import type { ConvexFunction } from "./convex-function.js";
import {
  checkRows,
  checkValues,
  commonSize,
  entryOf,
  lengthOf,
  normalEquations,
  productWith,
  tabulate,
} from "./linear.js";
import type { Rows, Vector, VectorMap } from "./linear.js";
import { parametersOf, type SplittingOptions } from "./parameters.js";

/** A number stands for that multiple of the identity. The defaults make the constraint x = y. */
export interface AdmmProblem {
  f: ConvexFunction;
  g: ConvexFunction;
  A?: number | Rows;
  B?: number | Rows;
  c?: number | Vector;
}

export interface AdmmIterate {
  x: Float64Array;
  y: Float64Array;
  /** The scaled dual variable. The multiplier of Ax + By = c is γKu. */
  u: Float64Array;
  /** γ(u − By): the iterate of Douglas-Rachford on the dual problem, which the rate bounds speak of. */
  z: Float64Array;
}

/** One function with its matrix A: x ↦ Ax, and v ↦ argmin f(x) + ½ Σ weights_i (Ax − v)_i². */
interface Block {
  times: VectorMap;
  argmin: VectorMap;
}

function blockOf(f: ConvexFunction, matrix: number | Rows, weights: Float64Array, [fName, name]: string[]): Block {
  if (typeof matrix === "number") {
    checkValues(name, matrix, { holds: (value) => Number.isFinite(value) && value !== 0, wanted: "finite and not 0" });
    commonSize({ "the constraint": weights.length, [fName]: f.size });
    const prox = f.prox(weights.map((weight) => 1 / (weight * matrix ** 2)));
    const scaled = (v: Vector, scale: number): Float64Array => tabulate(v.length, (i) => scale * v[i]);
    return { times: (x) => scaled(x, matrix), argmin: (v) => prox(scaled(v, 1 / matrix)) };
  }
  commonSize({ [`a row of ${name}`]: checkRows(name, matrix), [fName]: f.size });
  const times = productWith(matrix);
  if (f.proxThrough) return { times, argmin: f.proxThrough(matrix, weights) };
  // With orthogonal columns the penalty separates, and the step is a prox in another metric.
  const { project, gram } = normalEquations(matrix, weights);
  if (!gram.every((row, i) => row.every((value, j) => (i === j) === (value !== 0)))) {
    throw new InputError(`${fName} has only a prox, so the columns of ${name} must be orthogonal and not zero`);
  }
  const steps = tabulate(gram.length, (i) => 1 / gram[i][i]);
  const prox = f.prox(steps);
  return { times, argmin: (v) => prox(project(v).map((value, i) => value * steps[i])) };
}

/** The iterates, without end: stop them with `converge`, or by a rule of your own. */
export function* admm(problem: AdmmProblem, options: SplittingOptions = {}): Generator<AdmmIterate, never> {
  const { f, g, A = 1, B = -1, c = 0 } = problem;
  const sizes = { [typeof A === "number" ? "f" : "A"]: lengthOf(A) ?? f.size, c: lengthOf(c) };
  const { gamma, alpha, metric, start } = parametersOf(options, {
    ...sizes,
    [typeof B === "number" ? "g" : "B"]: lengthOf(B) ?? g.size,
  });
  checkValues("c", c);
  const weights = metric.map((weight) => gamma * weight);
  const [first, second] = [blockOf(f, A, weights, ["f", "A"]), blockOf(g, B, weights, ["g", "B"])];
  const each = (entry: (i: number) => number): Float64Array => tabulate(metric.length, entry);

  // The pair (y⁰, u⁰) that belongs to z⁰.
  let By = second.times(second.argmin(each((i) => -start[i] / gamma)));
  let u = each((i) => start[i] / gamma + By[i]);
  for (;;) {
    const x = first.argmin(each((i) => entryOf(c, i) - By[i] - u[i]));
    const Ax = first.times(x);
    const xA = each((i) => 2 * alpha * Ax[i] - (1 - 2 * alpha) * (By[i] - entryOf(c, i)));
    const y = second.argmin(each((i) => entryOf(c, i) - xA[i] - u[i]));
    By = second.times(y);
    u = each((i) => u[i] + xA[i] + By[i] - entryOf(c, i));
    yield { x, y, u: u.slice(), z: each((i) => gamma * (u[i] - By[i])) };
  }
}
