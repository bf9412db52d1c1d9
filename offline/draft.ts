import type { Matrix } from "ml-matrix";
import type { CompiledContent } from "../src/controller/compiled.js";
import { InputError } from "../src/errors.js";
import { variablesOf, type QpTables } from "../src/solver/tables.js";
import { requireDetectable, requireStabilisable } from "./design/diagnoses.js";
import { designEstimator } from "./design/estimator.js";
import { offsetModelOf } from "./design/offsets.js";
import { plantOf } from "./design/plant.js";
import { withoutHiddenTallies } from "./design/tallies.js";
import { designTargets } from "./design/targets.js";
import type { Model } from "./model/model.js";
import { buildProblem } from "./qp/build.js";
import { closedLoopOf } from "./qp/closed-loop.js";
import type { CondensedQp } from "./qp/condense.js";
import type { Formulation } from "./qp/formulation.js";
import type { Form } from "./qp/layout.js";
import { Metrics } from "./tuning/metrics.js";

/** A controller before tuning. */
export interface Draft {
  qp: CondensedQp;
  formulation: Formulation;
  /** See `closedLoopOf`. */
  closedLoop: Matrix;
  metrics: Metrics;
  /** Already exact, since the polish makes any settings so; tuning only makes it quick. */
  provisional: CompiledContent;
}

function requireFinite({ unit, G, F, optimum }: QpTables): void {
  const tables = [unit, G.values, optimum?.gains.values ?? [], ...F.stages.map(({ values }) => values)];
  if (tables.every((values) => values.every(Number.isFinite))) return;
  throw new InputError(
    "horizon: the prediction overflows, because an unstable mode has no weight or the input is held too long; " +
      "weight every unstable state, or shorten horizon or lengthen controlHorizon",
  );
}

export function draftController(given: Model, form?: Form): Draft {
  const model = withoutHiddenTallies(given);
  const { description } = model;
  const plant = plantOf(description);
  requireStabilisable(description, plant);
  if (model.estimator) requireDetectable(description, plant);
  const offsets = offsetModelOf(model, plant);
  const { qp, formulation } = buildProblem(model, plant, offsets, form);
  const { layout } = formulation;
  const withHorizon = (horizon: number): CondensedQp | null => {
    const controlHorizon = Math.min(model.controlHorizon, horizon);
    const moves = model.moves?.filter((step) => step < horizon);
    const shorter = { ...model, description: { ...description, horizon }, controlHorizon, moves };
    try {
      return buildProblem(shorter, plant, offsets).qp;
    } catch (error) {
      // A cost that determines the inputs over the real horizon may not over a shorter one.
      if (error instanceof InputError) return null;
      throw error;
    }
  };
  const settings = { metric: "jacobi", gammaStar: 1, gamma: 1, alpha: 0.8 } as const;
  const tables = qp.tables({ W: qp.unit.map(() => 1), alpha: settings.alpha, roundLength: 10 });
  requireFinite(tables);
  const unmeasured = { before: 0, after: 0 };
  const size = { form: qp.layout.form, rows: qp.rows.length, variables: variablesOf(qp.F) };
  const provisional = {
    model: description,
    tuning: { ...settings, condition: unmeasured, iterations: unmeasured, ...size },
    layout,
    targets: designTargets(model, plant, offsets, layout),
    estimator: designEstimator(model, plant, offsets),
    rowChannel: qp.rows.map(({ channel }) => channel),
    ...(description.foresees?.includes("limits") && { rowStep: qp.rows.map(({ stage, lead = 0 }) => stage + lead) }),
    qp: tables,
  };
  const closedLoop = closedLoopOf(formulation, qp);
  return {
    qp,
    formulation,
    closedLoop,
    metrics: new Metrics(qp, withHorizon),
    provisional,
  };
}
