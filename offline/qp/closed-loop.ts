import { Matrix } from "ml-matrix";
import { indices } from "../algebra/matrices.js";
import type { CondensedQp } from "./condense.js";
import type { Formulation } from "./formulation.js";

/** One sample of the model under its controller when no limit binds, on [state; last input; inputs on their way]. */
export function closedLoopOf({ plant, layout }: Formulation, qp: CondensedQp): Matrix {
  const history = (layout.history ?? []).filter(({ signal }) => signal === "input");
  const entries = [
    ...indices(layout.references),
    ...history.flatMap(({ at, length }) => indices(length).map((i) => at + i)),
  ];
  const gain = qp.gainOn(entries);
  const loop = new Matrix(entries.length, entries.length);
  const states = plant.A.rows;
  for (let i = 0; i < states; i++) {
    for (let j = 0; j < entries.length; j++) {
      const driven = plant.B.getRow(i).reduce((sum, entry, input) => sum + entry * gain.get(input, j), 0);
      loop.set(i, j, driven + (j < states ? plant.A.get(i, j) : 0));
    }
  }
  for (let i = states; i < layout.references; i++) loop.setRow(i, gain.getRow(i - states));
  for (const { index, at, length } of history) {
    const newest = entries.indexOf(at);
    loop.setRow(newest, gain.getRow(index));
    for (let i = 1; i < length; i++) loop.set(newest + i, newest + i - 1, 1);
    for (const { signal, index: input, lag, state } of plant.taps) {
      if (signal !== "input" || input !== index) continue;
      state.forEach((entry, i) => loop.set(i, newest + lag - 1, loop.get(i, newest + lag - 1) + entry));
    }
  }
  return loop;
}
