import { channelsOf } from "../controller/channels.js";
import type { Controller } from "../controller/controller.js";
import type { StepResult } from "../controller/types.js";
import type { TraceRow } from "./trace.js";

/** After each step, this adds to the step's row what only the controller knows: limits, prices and its sensors' faults. */
export function annotator(controller: Controller): (row: TraceRow, result: StepResult) => void {
  const { model, limits, prices } = controller;
  const channels = channelsOf(model);
  const isPriced = model.inputs.some(({ price }) => price !== undefined);
  const own = { min: channels.map(({ min }) => min), max: channels.map(({ max }) => max) };
  let last = own;
  return (row, { sensorFaults, lost }) => {
    for (let i = 0; i < channels.length; i++) {
      if (last.min[i] !== limits.min[i] || last.max[i] !== limits.max[i])
        last = { min: [...limits.min], max: [...limits.max] };
    }
    if (last !== own) row.limits = last;
    if (isPriced) row.prices = [...prices];
    if (sensorFaults.length > 0) row.sensorFaults = [...sensorFaults];
    if (lost) row.lost = true;
  };
}
