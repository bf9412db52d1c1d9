// How one entry of the unconstrained answer depends on all of θ, from three sweeps where each entry of θ would take as many.
import { ANSWER, PULL, RESIDUALS } from "../../src/solver/kernel/staged/recurrence.js";
import type { Sweeps } from "../../src/solver/kernel/staged/sweeps.js";
import type { StagedTables } from "../../src/solver/staged/tables.js";

/** The gradients, in −w and in θ, of the answer's `entry` less these multiples of the residuals. */
function gradients(
  { recurrence, gains }: Sweeps,
  { answerAt, sources, states, parameters, variableStart }: StagedTables,
  entry: number,
  multiples: number[],
  theta: Float64Array,
): Float64Array {
  const w = new Float64Array(variableStart[recurrence.stages]);
  let given = answerAt.length;
  recurrence.begin(recurrence.stages);
  for (let k = recurrence.stages - 1; k >= 0; k--) {
    recurrence.retreat();
    for (let i = recurrence.firstOf(ANSWER + 1) - 1; i >= recurrence.firstOf(ANSWER); i--) {
      if (answerAt[--given] === entry) recurrence.spread(i, 1);
    }
    for (let i = recurrence.firstOf(RESIDUALS + 1) - 1; i >= recurrence.firstOf(RESIDUALS); i--) {
      recurrence.spread(i, -(multiples.pop() ?? 0));
    }
    const p = recurrence.at - recurrence.variables() - parameters;
    for (let j = 0; j < parameters; j++) theta[sources[states + k * parameters + j]] += recurrence.buffer[p + j];
    recurrence.account(gains, w, w);
  }
  for (let i = 0; i < states; i++) if (sources[i] >= 0) theta[sources[i]] += recurrence.buffer[recurrence.at + i];
  return w;
}

/** The entry is aᵀθ + cᵀw, and the optimum is w = −Zᵀr(θ), where Z takes w to the residuals r. So it is aᵀθ − (Zc)ᵀr(θ). */
export function gainOfAnswer(sweeps: Sweeps, tables: StagedTables, entry: number, parameters: number): Float64Array {
  const { recurrence, gains } = sweeps;
  const c = gradients(sweeps, tables, entry, [], new Float64Array(parameters)).map((value) => -value);
  const moved: number[] = [];
  for (recurrence.begin(0); recurrence.stage < recurrence.stages; recurrence.advance()) {
    recurrence.decide(gains, c, c.length);
    for (let i = recurrence.firstOf(PULL); i < recurrence.firstOf(PULL + 1); i++) moved.push(recurrence.valueOf(i));
  }
  const gain = new Float64Array(parameters);
  gradients(sweeps, tables, entry, moved, gain);
  return gain;
}
