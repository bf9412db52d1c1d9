// From a staged problem to the solver's tables. The paper's P11, from the inverse of [Q Lᵀ; L 0], is ZZᵀ for the map Z
// from w to the stacked states and inputs. So M = C P11 Cᵀ is FFᵀ with F = CZ, and neither is ever formed.
import { Matrix } from "ml-matrix";
import type { MapTable, QpTables } from "../../src/solver/tables.js";
import { chooseLayout, type Form, type Layout } from "./layout.js";
import { denseMap, expand } from "./maps.js";
import {
  beside,
  block,
  indices,
  product,
  reciprocals,
  rowNorms,
  rowsAt,
  scaled,
  stack,
  sum,
  toTable,
} from "../algebra/matrices.js";
import { solveRiccati, triangulate, underPolicy, type Policy } from "./riccati.js";
import type { RowLabel, Stage, StagedProblem } from "./stages.js";

export interface Row extends RowLabel {
  stage: number;
}

/** ADMM's settings, with W = γK for the scaled rows. */
export interface AdmmSettings {
  W: ArrayLike<number>;
  alpha: number;
  roundLength: number;
}

export class CondensedQp {
  readonly rows: Row[];
  /** Each row's sqrt(diag M), by which it is divided. */
  readonly unit: number[];
  /** For the scaled rows, in stages. */
  readonly F: MapTable;
  readonly layout: Layout;
  /** z(1) from z(0) when no limit binds. */
  readonly closedLoop: Matrix;
  private readonly problem: StagedProblem;
  private readonly fixed: Omit<QpTables, "W" | "H" | "alpha" | "roundLength">;

  constructor(problem: StagedProblem, options: { firmRowsMayConflict: boolean; form?: Form }) {
    const policies = solveRiccati(problem);
    const norms = normsOfRows(problem, policies);
    const stages = problem.stages.map((stage, k) => withScaledRows(stage, norms[k]));
    this.problem = { ...problem, stages };
    this.rows = stages.flatMap(({ labels }, stage) => labels.map((label) => ({ ...label, stage })));
    this.unit = norms.flat().filter((norm) => norm !== 0);
    this.F = mapOf(this.problem, policies, "rows");
    this.layout = chooseLayout(this.F, options.form);
    this.closedLoop = block(underPolicy(stages[0].next, policies[0]), 0, problem.states, 0, problem.states);
    const { G, U } = unconstrainedOptimum(this.problem, policies);
    this.fixed = {
      G: toTable(G),
      F: this.inForm(this.F),
      unit: this.unit,
      nextRow: nextRows(this.rows),
      give: shares(this.rows, this.unit),
      firmRowsMayConflict: options.firmRowsMayConflict,
      factor: this.layout.factor,
      U: toTable(U),
      V: this.inForm(mapOf(this.problem, policies, "answer")),
      headLength: stages[0].answer.rows,
    };
  }

  /** H is the F of the same problem with ½|v|²_W added to its cost. */
  tables({ W, alpha, roundLength }: AdmmSettings): QpTables {
    let row = 0;
    const roots = this.problem.stages.map(({ labels }) => labels.map(() => Math.sqrt(W[row++])));
    const H = this.inForm(mapOf(this.problem, solveRiccati(this.problem, roots), "rows"));
    return { ...this.fixed, W: Array.from(W), H, alpha, roundLength };
  }

  private inForm(map: MapTable): MapTable {
    return this.layout.form === "dense" ? denseMap(expand(map)) : map;
  }
}

function mapOf({ states, stages }: StagedProblem, policies: Policy[], part: "rows" | "answer"): MapTable {
  return {
    states,
    stages: stages.map((stage, k) => toTable(underPolicy(stack([stage.next, stage[part]]), policies[k]))),
  };
}

/** The norms of F's rows, from the square root of the covariance that z would have if w were white noise. */
function normsOfRows({ states, stages }: StagedProblem, policies: Policy[]): number[][] {
  let root = new Matrix(states, states);
  return stages.map((stage, k) => {
    const spread = (expression: Matrix): Matrix => {
      const closed = underPolicy(expression, policies[k]);
      const ofStates = product(block(closed, 0, closed.rows, 0, states), root);
      return beside([ofStates, block(closed, 0, closed.rows, states, stage.variables)]);
    };
    const norms = rowNorms(spread(stage.rows));
    if (states > 0) root = triangulate(spread(stage.next).transpose()).upperTriangularMatrix.transpose();
    return norms;
  });
}

/** Rows that no variable moves are left out. */
function withScaledRows(stage: Stage, norms: number[]): Stage {
  const kept = indices(norms.length).filter((i) => norms[i] !== 0);
  const rows = scaled(rowsAt(stage.rows, kept), reciprocals(kept.map((i) => norms[i])));
  return { ...stage, rows, labels: kept.map((i) => stage.labels[i]) };
}

/** The rows and the answer at w = 0, as matrices on θ. */
function unconstrainedOptimum(problem: StagedProblem, policies: Policy[]): { G: Matrix; U: Matrix } {
  const rows: Matrix[] = [];
  const answers: Matrix[] = [];
  let z = problem.start;
  problem.stages.forEach((stage, k) => {
    const { K, feedforward } = policies[k];
    const both = stack([z, sum(product(K, z), feedforward)]);
    const valueOf = (a: Matrix): Matrix =>
      product(block(a, 0, a.rows, 0, both.rows), both).add(block(a, 0, a.rows, both.rows, problem.parameters));
    rows.push(valueOf(stage.rows));
    answers.push(valueOf(stage.answer));
    z = valueOf(stage.next);
  });
  return { G: stack(rows), U: stack(answers) };
}

function nextRows(rows: Row[]): number[] {
  const places = new Map(rows.map(({ channel, stage }, row) => [`${channel} ${stage}`, row]));
  return rows.map(({ channel, stage }, row) => places.get(`${channel} ${stage + 1}`) ?? row);
}

/** A channel's violations count alike at every stage, and channels are compared by how far the inputs move them. */
function shares(rows: Row[], unit: number[]): number[] {
  const largest = new Map<number, number>();
  rows.forEach(({ channel }, row) => largest.set(channel, Math.max(largest.get(channel) ?? 0, unit[row])));
  return rows.map(({ channel, givesWay }, row) => (givesWay ? unit[row] / (largest.get(channel) ?? 1) : 0));
}
