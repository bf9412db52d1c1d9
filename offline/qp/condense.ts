// From a staged problem to the solver's tables. The paper's P11, from the inverse of [Q Lᵀ; L 0], is ZZᵀ for the map Z
// from w to the stacked states and inputs. So M = C P11 Cᵀ is FFᵀ with F = CZ, and neither is ever formed.
import { Matrix } from "ml-matrix";
import type { MapTable, QpTables } from "../../src/solver/tables.js";
import { indices, rowsAt } from "../algebra/matrices.js";
import { chooseLayout, type Form, type Layout } from "./layout.js";
import { outlineOf, sweepOf, type OfflineMap } from "./maps.js";
import { normsOfRows, solveRiccati, type Policy } from "./riccati.js";
import { gainsOf, stagedTablesOf } from "./staged-tables.js";
import type { RowLabel, Stage, StagedProblem } from "./stages.js";
import { Swept } from "./swept.js";

export interface Row extends RowLabel {
  stage: number;
}

/** ADMM's settings, with W = γK for the scaled rows. */
export interface AdmmSettings {
  W: ArrayLike<number>;
  alpha: number;
  roundLength: number;
}

export interface CondenseOptions {
  firmRowsMayConflict: boolean;
  form?: Form;
  /** Whether a channel's limit is soft and squared. */
  isSquared?: (channel: number) => boolean;
}

export class CondensedQp {
  readonly rows: Row[];
  /** Each row's sqrt(diag M), by which it is divided. */
  readonly unit: number[];
  /** For the scaled rows, in stages. */
  readonly F: OfflineMap;
  readonly layout: Layout;
  private readonly problem: StagedProblem;
  private readonly swept: Swept;
  private readonly fixed: Omit<QpTables, "W" | "H" | "alpha" | "roundLength">;

  constructor(written: StagedProblem, { firmRowsMayConflict, form, isSquared }: CondenseOptions) {
    const policies = solveRiccati(written);
    const norms = normsOfRows(written, policies);
    const problem = (this.problem = withoutIdleRows(written, norms));
    const { stages, parameters } = problem;
    this.rows = stages.flatMap(({ labels }, stage) => labels.map((label) => ({ ...label, stage })));
    this.unit = norms.flat().filter((norm) => norm !== 0);
    const swept = (this.swept = new Swept(stagedTablesOf(problem, policies, this.unit)));
    const isInOrder = swept.tables.answerAt.every((at, i) => at === i);
    const outline = outlineOf(problem, "rows", problem.states);
    this.layout = chooseLayout(outline, swept.tables, { parameters, isInOrder }, form);
    this.F = { ...outline, swept, times: (w) => swept.times(w), transposeTimes: (mu) => swept.transposeTimes(mu) };
    const squaredRows = this.rows.filter(({ channel }) => isSquared?.(channel)).length;
    this.fixed = {
      ...this.optimumTables(policies),
      F: this.rowMap(policies),
      unit: this.unit,
      nextRow: nextRows(this.rows),
      give: shares(this.rows, this.unit),
      firmRowsMayConflict,
      factor: this.layout.factor,
      headLength: problem.headLength ?? stages[0].answer.rows,
      ...(squaredRows > 0 && { squaredRows }),
    };
  }

  /** H is the F of the same problem with ½|v|²_W added to its cost. */
  tables({ W, alpha, roundLength }: AdmmSettings): QpTables {
    const { problem, fixed, unit } = this;
    let row = 0;
    const roots = problem.stages.map(({ labels }) => labels.map(() => Math.sqrt(W[row]) / unit[row++]));
    const policies = solveRiccati(problem, roots);
    const tables = { ...fixed, W: Array.from(W), H: this.rowMap(policies), alpha, roundLength };
    if (this.layout.maps !== "staged" || !fixed.optimum) return tables;
    return { ...tables, optimum: { ...fixed.optimum, admmGains: gainsOf(problem, policies) } };
  }

  /** The head of the answer when no limit binds, as a matrix on these entries of θ. */
  gainOn(entries: number[]): Matrix {
    const gains = indices(this.fixed.headLength).map((i) => this.swept.gainOfAnswer(i, this.problem.parameters));
    return new Matrix(gains.map((gain) => entries.map((entry) => gain[entry])));
  }

  private rowMap(policies: Policy[]): MapTable {
    const { problem, layout, swept } = this;
    if (layout.maps === "staged") return outlineOf(problem, "rows", 0);
    if (layout.maps === "sweep") return sweepOf(problem, policies, "rows", swept.tables.rowScale);
    return { states: 0, stages: [new Swept({ ...swept.tables, gains: gainsOf(problem, policies) }).dense("rows")] };
  }

  private optimumTables(policies: Policy[]): Pick<QpTables, "G" | "U" | "V" | "optimum"> {
    const { problem, layout, swept } = this;
    const { parameters } = problem;
    if (layout.optimum === "staged") {
      return {
        G: { rows: swept.rows, columns: parameters, values: [] },
        U: { rows: swept.tables.answerAt.length, columns: parameters, values: [] },
        V: outlineOf(problem, "answer", 0),
        optimum: { ...swept.tables, passes: swept.passesNeeded(parameters) },
      };
    }
    const V =
      layout.maps === "dense" ? { states: 0, stages: [swept.dense("answer")] } : sweepOf(problem, policies, "answer");
    return { ...swept.optimum(parameters, indices(parameters)), V };
  }
}

/** Rows that no variable moves are left out. Stages that are still alike go on sharing their matrices. */
function withoutIdleRows(problem: StagedProblem, norms: number[][]): StagedProblem {
  const shared = new Map<Matrix, Map<string, Matrix>>();
  const stages = problem.stages.map((stage, k): Stage => {
    const kept = indices(norms[k].length).filter((i) => norms[k][i] !== 0);
    if (kept.length === stage.labels.length) return stage;
    const selections = shared.get(stage.rows) ?? new Map<string, Matrix>();
    const rows = selections.get(kept.join()) ?? rowsAt(stage.rows, kept);
    shared.set(stage.rows, selections.set(kept.join(), rows));
    return { ...stage, rows, labels: kept.map((i) => stage.labels[i]) };
  });
  return { ...problem, stages };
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
