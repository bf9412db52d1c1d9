// What a running controller needs in order to take weights and plants as the model writes them.
import { Matrix } from "ml-matrix";
import type { AdjustmentTables } from "../../../src/solver/adjustable/tables.js";
import { AS_GIVEN, AS_STAGE, BY_LQR } from "../../../src/solver/kernel/factoring/codes.js";
import { indices } from "../../algebra/matrices.js";
import { atRest } from "../../design/plant.js";
import { inSteadyUnits } from "../../design/steady-units.js";
import type { Model, UnsampledPlant } from "../../model/model.js";
import type { Formulation } from "../formulation.js";
import { withTieBreak } from "../tie-break.js";

function zeros(size: number): number[][] {
  return indices(size).map(() => Array<number>(size).fill(0));
}

function samplerOf(written: UnsampledPlant, { model, plant, offsets }: Formulation): AdjustmentTables["sampler"] {
  const { A, B, E, offset, period, deadTimes, fixesOutput } = written;
  const { state, input, disturbance = E[0].map(() => 0) } = model.description.operatingPoint;
  const driftColumn = A.length + input.length + disturbance.length + offsets.onState.columns;
  const columnOf = (index: number, lag: number): number =>
    lag === 0
      ? A.length + index
      : driftColumn +
        1 +
        plant.taps.findIndex((tap) => tap.signal === "input" && tap.index === index && tap.lag === lag);
  const level = plant.C.mmul(Matrix.columnVector(state)).add(plant.outputOffset);
  return {
    written: A.map((row, i) => [...row, ...B[i], ...E[i], offset[i]]),
    period: period ?? 0,
    point: [...[...state, ...input, ...disturbance].map((value) => 0 - value), 1],
    newerColumn: deadTimes.map(({ whole }, j) => columnOf(j, whole)),
    olderColumn: deadTimes.map(({ whole, fraction }, j) => columnOf(j, fraction > 0 ? whole + 1 : whole)),
    fraction: deadTimes.map(({ fraction }) => fraction),
    driftColumn,
    ...(fixesOutput && { outputLevel: level.to1DArray() }),
  };
}

/** `model` has the weights as they were written, where the formulation's may have the tie-break added. */
export function adjustmentOf(model: Model, formulation: Formulation): AdjustmentTables {
  const { plant, timetable, layout } = formulation;
  const { state, output, input, move, terminal } = model.weights;
  const states = state.length;
  const allowsLqr = terminal === "lqr" || !plant.taps.some(({ signal }) => signal === "input");
  const lanes = allowsLqr ? timetable.lanes : [];
  const register = allowsLqr ? indices(timetable.depth).flatMap(() => lanes) : [];
  const unweighted = { ...model, weights: { ...model.weights, input: zeros(input.length) } };
  const tieBreak = (layout.prices ? withTieBreak(unweighted, plant) : unweighted).weights.input;
  const { stateUnit, inputUnit } = inSteadyUnits(atRest(plant));
  return {
    horizon: timetable.horizon,
    inputNames: model.description.inputs.map(({ name }) => name),
    weights: [
      state,
      output,
      input,
      move,
      Array.isArray(terminal) ? terminal : zeros(states + register.length),
      tieBreak,
    ],
    terminalKind: terminal === "stage" ? AS_STAGE : terminal === "lqr" ? BY_LQR : AS_GIVEN,
    allowsLqr,
    unit: [...stateUnit, ...register.map((j) => inputUnit[j]), ...inputUnit],
    lanes,
    tapState: plant.taps.map(({ signal, index, lag }) =>
      signal === "input" && allowsLqr ? states + (lag - 1) * lanes.length + lanes.indexOf(index) : -1,
    ),
    ...(model.written && { sampler: samplerOf(model.written, formulation) }),
  };
}
