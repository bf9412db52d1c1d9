import { Matrix } from "ml-matrix";
import { channelsOf, hasRows } from "../../src/controller/channels.js";
import { InputError } from "../../src/errors.js";
import { squareRoot } from "../algebra/matrices.js";
import { quoted } from "../design/diagnoses.js";
import type { OffsetModel, Plant } from "../design/plant.js";
import type { Model } from "../model/model.js";
import { CondensedQp } from "./condense.js";
import { formulate, stagedProblem, type Formulation } from "./formulation.js";
import type { Form } from "./layout.js";
import { UndeterminedError } from "./stages.js";
import { withTieBreak } from "./tie-break.js";

/** A compiled file of this many numbers is near the longest string that JavaScript can hold. */
const MOST_NUMBERS = 2e7;
/** Factoring takes time quadratic in the shift register at every stage. */
const LONGEST_REGISTER = 2000;

export interface MpcProblem {
  qp: CondensedQp;
  formulation: Formulation;
}

function requireModestSize(formulation: Formulation): void {
  const { model, timetable, layout, parameters } = formulation;
  const inputs = model.description.inputs.length;
  const register = timetable.lanes.length * timetable.depth;
  if (register > LONGEST_REGISTER) {
    throw new InputError(
      `plant: the dead times of the paths from one input differ by up to ${timetable.depth} samples, so the plan would ` +
        `carry ${register} past inputs, and the most is ${LONGEST_REGISTER}; lengthen sampleTime`,
    );
  }
  const rows = channelsOf(model.description).filter(hasRows).length;
  const carried = layout.references;
  const ofStage = (3 * carried + 2 * rows + inputs) * (carried + inputs) + 2 * inputs * register;
  const numbers = timetable.stages * (ofStage + (rows + inputs) * (carried + parameters.length));
  if (numbers <= MOST_NUMBERS) return;
  throw new InputError(
    `horizon: this controller would hold ${Math.round(numbers / 1e6)} million numbers, and the most is ` +
      `${MOST_NUMBERS / 1e6} million; shorten horizon or limit fewer signals`,
  );
}

function explainUndetermined({ model, timetable }: Formulation, { stage, variable }: UndeterminedError): string {
  const { description, weights } = model;
  const index = timetable.freeAt(stage)[variable];
  const input = `input ${quoted([description.inputs[index]])}`;
  const weighted = squareRoot(new Matrix(weights.input).add(weights.move)).rows === description.inputs.length;
  if (!weighted) {
    return (
      `weights: the cost leaves ${input} undetermined at step ${stage - timetable.shifts[index]} of the horizon; ` +
      "give it a positive weights.input or weights.move"
    );
  }
  const key = model.moves ? "blocks" : "controlHorizon";
  return timetable.holdsInputs
    ? `${key}: the plant grows so much while the input is held that rounding leaves ${input} undetermined; ` +
        `${model.moves ? "shorten the longest block" : "lengthen controlHorizon"} or shorten horizon`
    : `weights: the weight on ${input} is so small beside the others that rounding leaves it undetermined; ` +
        "raise weights.input or weights.move";
}

function condense(formulation: Formulation, form?: Form): MpcProblem | UndeterminedError {
  requireModestSize(formulation);
  const channels = channelsOf(formulation.model.description);
  const isSquared = (channel: number): boolean => channels[channel].stiffness < Infinity;
  try {
    return {
      qp: new CondensedQp(stagedProblem(formulation), { firmRowsMayConflict: false, form, isSquared }),
      formulation,
    };
  } catch (error) {
    if (error instanceof UndeterminedError) return error;
    throw error;
  }
}

/** Each sample's QP. Where prices stand in for the weights, the formulation's model has the tie-break added. */
export function buildProblem(model: Model, plant: Plant, offsets: OffsetModel, form?: Form): MpcProblem {
  const formulation = formulate(model, plant, offsets);
  let problem = condense(formulation, form);
  if (problem instanceof UndeterminedError && formulation.layout.prices) {
    problem = condense(formulate(withTieBreak(model, plant), plant, offsets), form);
  }
  if (problem instanceof UndeterminedError) throw new InputError(explainUndetermined(formulation, problem));
  return problem;
}
