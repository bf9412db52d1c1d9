// What a generated controller needs of a 32-bit chip, in bytes.
import type { CompiledContent } from "../../src/controller/compiled.js";
import { isDense } from "../../src/solver/tables.js";
import type { Source } from "./constants.js";
import { stageWidth } from "./panels.js";
import { REAL_BYTES, type Precision } from "./target.js";

export interface Footprint {
  /** Exact. */
  tables: number;
  /** The size of a NAME_t, which is exact too. */
  memory: number;
  /** These depend on the compiler. */
  code: number;
  stack: number;
  selfTest: number;
}

/**
 * Measured with GCC 12 at -O2 for a Cortex-M4F, and rounded up. `base` holds the controller's own code and what it
 * takes from the C library, which for doubles includes their arithmetic.
 */
const CODE = {
  float: { base: 3400, solver: 13_800, sweep: 1200, prediction: 3000, selfTest: 500 },
  double: { base: 6600, solver: 19_800, sweep: 1200, prediction: 3600, selfTest: 600 },
};
const STACK = { float: 750, double: 1500 };

export function footprintOf(
  { model, qp, targets, estimator }: CompiledContent,
  precision: Precision,
  parts: { controller: Source[]; selfTest: Source; memory: number },
): Footprint {
  const { base, solver, sweep, prediction, selfTest } = CODE[precision];
  const predicts = estimator !== null || model.delay > 0 || model.preview;
  // A step's only arrays on the stack are a few vectors as long as a stage, the state or a measurement.
  const ofSweep = isDense(qp.F) ? 0 : 4 * stageWidth(qp.F);
  const ofEstimate = predicts ? model.states.length + 3 * model.outputs.length + model.inputs.length : 0;
  return {
    tables: parts.controller.reduce((sum, { tableBytes }) => sum + tableBytes, 0),
    memory: parts.memory,
    code: base + (targets ? 2 : 1) * solver + (isDense(qp.F) ? 0 : sweep) + (predicts ? prediction : 0),
    stack: STACK[precision] + (ofSweep + ofEstimate) * REAL_BYTES[precision],
    selfTest: selfTest + parts.selfTest.tableBytes,
  };
}
