// f(x) = ½ xᵀQx + qᵀx, alone or on the affine set Lx = b.
import type { ConvexFunction } from "../convex-function.js";
import { checkRows, checkValues, commonSize, normalEquations, solverOf, tabulate } from "../linear.js";
import type { Rows, Vector, VectorMap } from "../linear.js";

const NOT_UNIQUE =
  "the quadratic's step has no unique answer: Q + AᵀA must be positive definite where Lx = 0, and the rows of L independent";

/** Q must be positive semidefinite; only its symmetric part counts. The rows of L must be independent. */
export function quadraticOnAffineSet(Q: Rows, q: Vector | undefined, L: Rows, b: Vector): ConvexFunction {
  const size = Q.length;
  commonSize({ Q: size, "a row of Q": checkRows("Q", Q), q: q?.length, "a row of L": checkRows("L", L) });
  commonSize({ L: L.length, b: b.length });
  checkValues("q", q ?? 0);
  checkValues("b", b);

  /** pull ↦ x, where [Q + G, Lᵀ; L, 0] (x, ν) = (pull − q, b). */
  const minimiser = (G: (i: number, j: number) => number): VectorMap => {
    const order = size + L.length;
    const top = Q.map((row, i) =>
      tabulate(order, (j) => (j < size ? (row[j] + Q[j][i]) / 2 + G(i, j) : L[j - size][i])),
    );
    const solve = solverOf([...top, ...L.map((row) => tabulate(order, (j) => (j < size ? row[j] : 0)))], NOT_UNIQUE);
    return (pull) => solve(tabulate(order, (i) => (i < size ? pull[i] - (q?.[i] ?? 0) : b[i - size]))).slice(0, size);
  };
  return {
    size,
    prox(steps) {
      const minimise = minimiser((i, j) => (i === j ? 1 / steps[i] : 0));
      return (v) => minimise(steps.map((step, i) => v[i] / step));
    },
    proxThrough(A, weights) {
      const { project, gram } = normalEquations(A, weights);
      const minimise = minimiser((i, j) => gram[i][j]);
      return (v) => minimise(project(v));
    },
  };
}

/** Q must be positive semidefinite; only its symmetric part counts. */
export function quadratic(Q: Rows, q?: Vector): ConvexFunction {
  return quadraticOnAffineSet(Q, q, [], []);
}
