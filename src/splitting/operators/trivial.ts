// The paper's g₁ and g₂, which are each other's conjugates.
import type { ConvexFunction } from "../convex-function.js";
import { checkValues, entryOf, lengthOf, normalEquations, solverOf, tabulate, type Vector } from "../linear.js";

/** f(x) = 0. */
export function zero(): ConvexFunction {
  return {
    prox: () => (v) => Float64Array.from(v),
    proxThrough(A, weights) {
      const { project, gram } = normalEquations(A, weights);
      const solve = solverOf(
        gram,
        "the zero function's step has no unique answer: its matrix needs independent columns",
      );
      return (v) => solve(project(v));
    },
  };
}

/** The indicator of one point: 0 there, and infinite elsewhere. */
export function point(at: number | Vector = 0): ConvexFunction {
  checkValues("the point", at);
  const thePoint = (size: number) => () => tabulate(size, (i) => entryOf(at, i));
  return { size: lengthOf(at), prox: (steps) => thePoint(steps.length), proxThrough: (A) => thePoint(A[0].length) };
}
