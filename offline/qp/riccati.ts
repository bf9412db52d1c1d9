// A staged problem's way through the kernel's factoring, which a running controller uses too.
import { Matrix } from "ml-matrix";
import { openBench, type Bench } from "../../src/solver/adjustable/bench.js";
import { indices } from "../algebra/matrices.js";
import { UndeterminedError, type Stage, type StagedProblem } from "./stages.js";

/** u = Kz + Tw, which turns the cost into ½|w|² where θ is zero. */
export interface Policy {
  K: Matrix;
  T: Matrix;
}

/** Only the columns of [z; u] are read. */
type Factored = Pick<StagedProblem, "states" | "slide"> & {
  stages: Pick<Stage, "variables" | "next" | "cost" | "rows">[];
};

/** Keeps the kernel's copy of a stage, and writes only the matrices that differ from the last stage's. */
class Loader {
  readonly bench: Bench;
  readonly inputs: number;
  readonly firstRow: number;
  readonly firstCost: number;
  private readonly held = new Map<string, { matrix: Matrix; variables: number }>();

  constructor(private readonly problem: Factored) {
    const most = (size: (stage: Factored["stages"][number]) => number): number =>
      problem.stages.reduce((largest, stage) => Math.max(largest, size(stage)), 0);
    this.inputs = most(({ variables }) => variables);
    this.firstRow = problem.states;
    this.firstCost = this.firstRow + most(({ rows }) => rows.rows);
    this.bench = openBench(this.inputs, problem.states, this.firstCost - this.firstRow + most(({ cost }) => cost.rows));
  }

  load(k: number, part: "next" | "rows" | "cost"): void {
    const { bench, inputs } = this;
    const { states, slide = 0, stages } = this.problem;
    const { [part]: matrix, variables } = stages[k];
    const before = this.held.get(part);
    if (before?.matrix === matrix && before.variables === variables) return;
    this.held.set(part, { matrix, variables });
    const top = { next: 0, rows: this.firstRow, cost: this.firstCost }[part];
    const count = part === "next" ? states : matrix.rows;
    bench.rows.fill(0, top * bench.stride, (top + count) * bench.stride);
    for (let i = 0, at = top * bench.stride; i < count; i++, at += bench.stride) {
      if (i >= matrix.rows) {
        bench.rows[at + inputs + i - slide] = 1;
        continue;
      }
      for (let j = 0; j < states; j++) bench.rows[at + inputs + j] = matrix.get(i, j);
      for (let j = 0; j < variables; j++) bench.rows[at + j] = matrix.get(i, states + j);
    }
    bench.take(top, count);
  }

  readPolicy(variables: number): Policy {
    const { policy, stride } = this.bench;
    const [K, T] = [new Matrix(variables, this.problem.states), new Matrix(variables, variables)];
    for (let i = 0; i < variables; i++) {
      for (let j = 0; j < variables; j++) T.set(i, j, policy[i * stride + j]);
      for (let j = 0; j < K.columns; j++) K.set(i, j, policy[i * stride + this.inputs + j]);
    }
    return { K, T };
  }

  writePolicy({ K, T }: Policy): void {
    const { policy, stride } = this.bench;
    for (let i = 0; i < T.rows; i++) {
      policy.set(T.getRow(i), i * stride);
      policy.set(K.getRow(i), i * stride + this.inputs);
    }
  }
}

/** With `rowWeights`, each stage's rows join its cost, times those weights. */
export function solveRiccati(problem: Factored, rowWeights?: ArrayLike<number>[]): Policy[] {
  const loader = new Loader(problem);
  const { bench, firstRow, firstCost } = loader;
  const policies = Array<Policy>(problem.stages.length);
  for (let k = policies.length - 1; k >= 0; k--) {
    const { variables, cost } = problem.stages[k];
    loader.load(k, "next");
    loader.load(k, "cost");
    bench.numbers.fill(0).fill(1, firstCost);
    if (rowWeights) {
      loader.load(k, "rows");
      bench.numbers.set(rowWeights[k], firstRow);
    }
    const undetermined = bench.factor(variables, firstCost + cost.rows);
    if (undetermined >= 0 && !rowWeights) throw new UndeterminedError(k, undetermined);
    policies[k] = loader.readPolicy(variables);
  }
  return policies;
}

/** For each stage, the norms of its rows of F. A row that no variable moves has exactly 0. */
export function normsOfRows(problem: Factored, policies: Policy[]): number[][] {
  const loader = new Loader(problem);
  const { bench, firstRow } = loader;
  return problem.stages.map(({ variables, rows }, k) => {
    loader.load(k, "next");
    loader.load(k, "rows");
    loader.writePolicy(policies[k]);
    bench.measure(variables, firstRow + rows.rows);
    return Array.from(bench.numbers.subarray(firstRow, firstRow + rows.rows));
  });
}

/** A stage's expression over [z; u], rewritten over [z; w]. */
export function underPolicy(expression: Matrix, { K, T }: Policy): Matrix {
  const closed = new Matrix(expression.rows, K.columns + K.rows);
  const policy = indices(K.rows).map((j) => [...K.getRow(j), ...T.getRow(j)]);
  const row = new Float64Array(closed.columns);
  for (let i = 0; i < closed.rows; i++) {
    for (let j = 0; j < row.length; j++) row[j] = j < K.columns ? expression.get(i, j) : 0;
    policy.forEach((gains, variable) => {
      const entry = expression.get(i, K.columns + variable);
      if (entry !== 0) for (let j = 0; j < row.length; j++) row[j] += entry * gains[j];
    });
    for (let j = 0; j < row.length; j++) closed.set(i, j, row[j]);
  }
  return closed;
}
