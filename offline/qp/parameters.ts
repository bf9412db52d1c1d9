import type { Matrix } from "ml-matrix";
import type { ParameterLayout } from "../../src/controller/compiled.js";
import type { Model } from "../model/model.js";

/** Whether the problem needs the last input as a state. */
export function remembersInput({ description, weights, controlHorizon }: Model): boolean {
  return (
    controlHorizon < description.horizon ||
    weights.move.some((row, i) => row[i] > 0) ||
    description.inputs.some(({ minMove, maxMove }) => minMove !== null || maxMove !== null)
  );
}

/** θ holds only what the cost or the limits depend on, since every entry costs a column in each sample. */
export function parameterLayout(model: Model, terminal: Matrix | null, offsets: number): ParameterLayout {
  const { description, weights } = model;
  const weighted = [
    ...weights.state.map((row, i) => row[i] > 0 || (terminal?.get(i, i) ?? 0) > 0),
    ...weights.output.map((row, i) => row[i] > 0),
    ...weights.input.map((row, i) => row[i] > 0),
  ];
  const referenceEntries = weighted.flatMap((isWeighted, entry) => (isWeighted ? [entry] : []));
  const referenceSlots = description.preview ? description.horizon + 1 : 1;
  const { drift, outputOffset } = description.plant;
  const lastInput = description.states.length;
  const references = lastInput + (remembersInput(model) ? description.inputs.length : 0);
  const disturbances = references + referenceSlots * referenceEntries.length;
  const constant = disturbances + description.disturbances.length + offsets;
  const size = constant + ([...drift, ...outputOffset].some((value) => value !== 0) ? 1 : 0);
  return { lastInput, references, referenceEntries, referenceSlots, disturbances, constant, size };
}
