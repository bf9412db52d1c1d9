// What set-up learns from the matrices and from which rows are equalities: the cost on the directions left free.
import type { Matrix } from "ml-matrix";
import { indices, rowNorms, symmetrised } from "../algebra/matrices.js";
import { DEPENDENT, Equalities } from "./equalities.js";
import type { Problem } from "./problem.js";

type Role = "unlimited" | "equality" | "inequality";

function rolesOf({ l, u }: Problem): Role[] {
  return Array.from(l, (lower, i) => {
    if (lower === u[i]) return "equality";
    return lower === -Infinity && u[i] === Infinity ? "unlimited" : "inequality";
  });
}

export class Reduction {
  readonly equalities: Equalities;
  /** Orthonormal columns that span the steps which keep the equalities. */
  readonly Z: Matrix;
  /** ZᵀPZ. */
  readonly hessian: Matrix;
  /** The other limited rows: those that such a step moves, and those that it cannot (zero or dependent rows). */
  readonly movingRows: number[];
  readonly fixedRows: number[];
  private readonly roles: Role[];

  constructor(problem: Problem) {
    const { P, A } = problem;
    const rows = indices(A.rows);
    this.roles = rolesOf(problem);
    this.equalities = new Equalities(
      A,
      rows.filter((i) => this.roles[i] === "equality"),
    );
    this.Z = this.equalities.freeDirections();
    this.hessian = symmetrised(this.Z.transposeMultiply(P.timesMatrix(this.Z)));
    const eliminated = new Set(this.equalities.rows);
    const others = rows.filter((i) => this.roles[i] !== "unlimited" && !eliminated.has(i));
    const lengths = rowNorms(A.select(others).timesMatrix(this.Z));
    this.movingRows = others.filter((_, k) => lengths[k] > DEPENDENT);
    this.fixedRows = others.filter((_, k) => lengths[k] <= DEPENDENT);
  }

  /** Whether it still holds with these limits. An inequality may become anything. */
  suits(problem: Problem): boolean {
    return rolesOf(problem).every((role, i) => role === this.roles[i] || this.roles[i] === "inequality");
  }
}
