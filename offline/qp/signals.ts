import { Matrix } from "ml-matrix";
import type { ParameterLayout } from "../../src/controller/compiled.js";
import type { OffsetModel, Plant } from "../design/plant.js";
import { beside, block, product, selector, stack, sum } from "../algebra/matrices.js";

/** What cost terms and limit rows are written in: one stage's quantities, each a matrix on [z; u; θ]. */
export interface Signals {
  /** Zero once the input is held. */
  variables: number;
  width: number;
  state: Matrix;
  input: Matrix;
  /** Zero where nothing in the model depends on it. */
  lastInput: Matrix;
  nextState: Matrix;
  nextOutput: Matrix;
  /** The next stage's z. */
  next: Matrix;
  inputReference: Matrix;
  nextStateReference: Matrix;
  nextOutputReference: Matrix;
}

export function signalsAt(
  k: number,
  held: boolean,
  plant: Plant,
  offsets: OffsetModel,
  layout: ParameterLayout,
): Signals {
  const [states, inputs, outputs] = [plant.A.rows, plant.B.columns, plant.C.rows];
  // z is the head of θ: the state and, if it is needed, the last input.
  const carried = layout.references;
  const variables = held ? 0 : inputs;
  const theta = carried + variables;
  const width = theta + layout.size;
  const pick = (count: number, start: number, present = true): Matrix =>
    present ? selector(count, start, width) : new Matrix(count, width);
  const referenceAt = (slot: number, start: number, count: number): Matrix => {
    const first =
      theta + layout.references + Math.min(slot, layout.referenceSlots - 1) * layout.referenceEntries.length;
    const all = new Matrix(states + outputs + inputs, width);
    layout.referenceEntries.forEach((entry, i) => all.set(entry, first + i, 1));
    return block(all, start, count, 0, width);
  };

  const state = pick(states, 0);
  const lastInput = pick(inputs, states, carried > states);
  const input = held ? lastInput : pick(inputs, carried);
  const disturbance = pick(plant.E.columns, theta + layout.disturbances);
  const offset = pick(offsets.onState.columns, theta + layout.disturbances + plant.E.columns);
  const one = pick(1, theta + layout.constant, layout.size > layout.constant);
  const nextState = product(
    beside([plant.A, plant.B, plant.E, offsets.onState, plant.drift]),
    stack([state, input, disturbance, offset, one]),
  );
  return {
    variables,
    width,
    state,
    input,
    lastInput,
    nextState,
    nextOutput: sum(product(plant.C, nextState), product(offsets.onOutput, offset), product(plant.outputOffset, one)),
    next: carried > states ? stack([nextState, input]) : nextState,
    inputReference: referenceAt(k, states + outputs, inputs),
    nextStateReference: referenceAt(k + 1, 0, states),
    nextOutputReference: referenceAt(k + 1, states, outputs),
  };
}
