import { Matrix } from "ml-matrix";
import { channelsOf, isLimited } from "../../src/controller/channels.js";
import type { ParameterLayout } from "../../src/controller/compiled.js";
import { InputError } from "../../src/errors.js";
import { quoted } from "../design/diagnoses.js";
import type { OffsetModel, Plant } from "../design/plant.js";
import type { Model } from "../model/model.js";
import { CondensedQp } from "./condense.js";
import { costTerms, terminalWeight } from "./cost-terms.js";
import type { Form } from "./layout.js";
import { limitRows } from "./limit-rows.js";
import { indices, selector, squareRoot } from "../algebra/matrices.js";
import { parameterLayout } from "./parameters.js";
import { signalsAt } from "./signals.js";
import { UndeterminedError, type Stage } from "./stages.js";

/** A compiled file of this many numbers is near the longest string that JavaScript can hold. */
const MOST_NUMBERS = 2e7;

export interface MpcProblem {
  qp: CondensedQp;
  layout: ParameterLayout;
}

function requireModestSize({ description }: Model, layout: ParameterLayout): void {
  const { horizon, inputs, preview } = description;
  const rows = channelsOf(description).filter(isLimited).length;
  const carried = layout.references;
  const ofStage = (3 * carried + 2 * rows + inputs.length) * (carried + inputs.length);
  const numbers = horizon * (ofStage + (rows + inputs.length) * layout.size);
  if (numbers <= MOST_NUMBERS) return;
  throw new InputError(
    `horizon: this controller would hold ${Math.round(numbers / 1e6)} million numbers, and the most is ` +
      `${MOST_NUMBERS / 1e6} million; shorten horizon${preview ? ", turn off preview" : ""} or limit fewer signals`,
  );
}

function explainUndetermined(
  { description, weights, controlHorizon }: Model,
  { stage, variable }: UndeterminedError,
): string {
  const input = `input ${quoted([description.inputs[variable]])}`;
  const weighted = squareRoot(new Matrix(weights.input).add(weights.move)).rows === description.inputs.length;
  if (!weighted) {
    return (
      `weights: the cost leaves ${input} undetermined at step ${stage} of the horizon; ` +
      "give it a positive weights.input or weights.move"
    );
  }
  return controlHorizon < description.horizon
    ? `controlHorizon: the plant grows so much while the input is held that rounding leaves ${input} undetermined; ` +
        "lengthen controlHorizon or shorten horizon"
    : `weights: the weight on ${input} is so small beside the others that rounding leaves it undetermined; ` +
        "raise weights.input or weights.move";
}

/** Each sample's QP, from its parts: the signals of a stage, the cost terms and the limit rows. */
export function buildProblem(model: Model, plant: Plant, offsets: OffsetModel, form?: Form): MpcProblem {
  const { horizon } = model.description;
  const terminal = terminalWeight(model, plant);
  const layout = parameterLayout(model, terminal, offsets.onState.columns);
  requireModestSize(model, layout);
  const costAt = costTerms(model, terminal);
  const limitsAt = limitRows(model.description, plant);
  const stages = indices(horizon).map((k): Stage => {
    const signals = signalsAt(k, k >= model.controlHorizon, plant, offsets, layout);
    const { variables, next, input } = signals;
    return { variables, next, cost: costAt(signals, k === horizon - 1), ...limitsAt(signals, k), answer: input };
  });
  const states = layout.references;
  const problem = { states, parameters: layout.size, start: selector(states, 0, layout.size), stages };
  try {
    return { qp: new CondensedQp(problem, { firmRowsMayConflict: false, form }), layout };
  } catch (error) {
    if (!(error instanceof UndeterminedError)) throw error;
    throw new InputError(explainUndetermined(model, error));
  }
}
