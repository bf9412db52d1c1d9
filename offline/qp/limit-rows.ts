import { Matrix } from "ml-matrix";
import { channelsOf, hasRows, type Channel } from "../../src/controller/channels.js";
import type { ModelDescription } from "../../src/controller/description.js";
import { difference, product, rowsAt, selector } from "../algebra/matrices.js";
import type { Plant } from "../design/plant.js";
import type { Signals } from "./signals.js";
import type { RowLabel } from "./stages.js";
import type { Timetable } from "./timetable.js";

/** A sum that is this small beside its terms is a zero that rounding has blurred. */
const CANCELLED = 1e-13;

/** The steps that a column of B takes to move `ofState`·x. */
function stepsToMove(ofState: Matrix, A: Matrix, B: Matrix): number {
  const [sizeOfA, sizeOfB] = [Matrix.abs(A), Matrix.abs(B)];
  let [row, size] = [ofState, Matrix.abs(ofState)];
  for (let k = 0; k < A.rows && size.max() > 0; k++) {
    const terms = product(size, sizeOfB).to1DArray();
    const effects = product(row, B).to1DArray();
    if (effects.some((effect, j) => Math.abs(effect) > CANCELLED * terms[j])) return k + 1;
    const largest = size.max();
    [row, size] = [product(row, A).div(largest), product(size, sizeOfA).div(largest)];
  }
  return Infinity;
}

/** The first step at which any input can move `ofState`·x or, given its index, that output. */
function firstStepMoved(ofState: Matrix, { A, B, D, taps }: Plant, output?: number): number {
  let first = output !== undefined && D.getRow(output).some(Boolean) ? 0 : stepsToMove(ofState, A, B);
  for (const tap of taps) {
    if (tap.signal !== "input" || tap.lag >= first) continue;
    const isDirect = output !== undefined && tap.output[output] !== 0;
    first = Math.min(first, tap.lag + (isDirect ? 0 : stepsToMove(ofState, A, Matrix.columnVector(tap.state))));
  }
  return first;
}

/** A channel's row at each stage that has one. It binds `lead` steps after its stage. */
interface RowRule {
  lead: number;
  isAt(stage: number): boolean;
  row(signals: Signals): Matrix;
}

function ruleOf({ kind, index }: Channel, model: ModelDescription, plant: Plant, timetable: Timetable): RowRule {
  const { horizon } = model;
  const ofInput = (input: number, whileHeld: boolean, row: RowRule["row"]): RowRule => ({
    lead: -timetable.shifts[input],
    isAt: (stage) =>
      timetable.phaseOf(input, stage) === "free" || (whileHeld && timetable.phaseOf(input, stage) === "held"),
    row,
  });
  const fromStep = (first: number, lead: number, row: RowRule["row"]): RowRule => ({
    lead,
    isAt: (stage) => stage + lead >= first && stage + lead <= horizon,
    row,
  });
  // A plant that is set while running may move what the model's does not.
  const firstMoved = (ofState: Matrix, output?: number): number =>
    model.adjustable ? Number(output === undefined) : firstStepMoved(ofState, plant, output);
  // A held input repeats its row, which matters only if the limit differs from step to step, or is paid for.
  const limitsVary = model.foresees?.includes("limits") ?? false;
  switch (kind) {
    case "input":
      return ofInput(index, limitsVary, ({ input }) => rowsAt(input, [index]));
    case "move":
      return ofInput(index, false, ({ input, lastInput }) => rowsAt(difference(input, lastInput), [index]));
    case "state": {
      const first = firstMoved(selector(1, index, plant.A.rows));
      return fromStep(first, 1, ({ nextState }) => rowsAt(nextState, [index]));
    }
    case "output": {
      const first = firstMoved(rowsAt(plant.C, [index]), index);
      return fromStep(first, timetable.outputLead, ({ output }) => rowsAt(output, [index]));
    }
    case "constraint": {
      const { state, input, soft, softSquared, final } = model.constraints[index];
      const [onState, onInput] = [Matrix.rowVector(state), Matrix.rowVector(input)];
      if (!input.some(Boolean)) {
        const first = Math.max(firstMoved(onState), final ? horizon : 0);
        return fromStep(first, 1, ({ nextState }) => product(onState, nextState));
      }
      const whileHeld = limitsVary || state.some(Boolean) || soft !== null || softSquared !== undefined;
      const row = (signals: Signals): Matrix => product(onState, signals.state).add(product(onInput, signals.input));
      return ofInput(input.findIndex(Boolean), whileHeld, row);
    }
  }
}

/**
 * Input limits can always be met, and so can move limits that allow standing still. Only limits that are seen to change
 * can be out of a slow or held input's reach. Those then give way in the plan, and still bind when they fall due.
 */
function givesWay(channels: Channel[], place: number, step: number, model: ModelDescription, held: boolean): boolean {
  const { kind, min, max } = channels[place];
  if (kind === "move") return min > 0 || max < 0;
  if (kind !== "input") return true;
  const isHindered = held || hasRows(channels[place + model.inputs.length]);
  return step > 0 && isHindered && (model.foresees?.includes("limits") ?? false);
}

export interface LimitRow {
  label: RowLabel;
  row(signals: Signals): Matrix;
}

/** Gives the rows that a stage has. */
export function limitRows(model: ModelDescription, plant: Plant, timetable: Timetable): (stage: number) => LimitRow[] {
  const channels = channelsOf(model);
  const rules = channels.flatMap((channel, place) =>
    hasRows(channel) ? [{ place, ...ruleOf(channel, model, plant, timetable) }] : [],
  );
  return (stage) =>
    rules
      .filter(({ isAt }) => isAt(stage))
      .map(({ place, lead, row }) => ({
        label: {
          channel: place,
          givesWay: givesWay(channels, place, stage + lead, model, timetable.holdsInputs),
          lead,
        },
        row,
      }));
}
