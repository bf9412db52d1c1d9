import { Matrix } from "ml-matrix";
import { channelsOf, isLimited, type Channel } from "../../src/controller/channels.js";
import type { ModelDescription } from "../../src/controller/description.js";
import type { Plant } from "../design/plant.js";
import { difference, product, rowsAt, selector, stack } from "../algebra/matrices.js";
import type { Signals } from "./signals.js";
import type { Stage } from "./stages.js";

/** A sum that is this small beside its terms is a zero that rounding has blurred. */
const CANCELLED = 1e-13;

/** The first stage whose next state, as `ofState` sees it, any input can move. */
function firstStageMoved(ofState: Matrix, { A, B }: Plant): number {
  const [sizeOfA, sizeOfB] = [Matrix.abs(A), Matrix.abs(B)];
  let [row, size] = [ofState, Matrix.abs(ofState)];
  for (let k = 0; k < A.rows && size.max() > 0; k++) {
    const terms = product(size, sizeOfB).to1DArray();
    if (
      product(row, B)
        .to1DArray()
        .some((effect, j) => Math.abs(effect) > CANCELLED * terms[j])
    )
      return k;
    const largest = size.max();
    [row, size] = [product(row, A).div(largest), product(size, sizeOfA).div(largest)];
  }
  return Infinity;
}

/** Gives a channel's row at a stage, or null where it has none. */
type RowAt = (signals: Signals, k: number) => Matrix | null;

function rowOf({ kind, index }: Channel, model: ModelDescription, plant: Plant): RowAt {
  const whileFree =
    (row: (signals: Signals) => Matrix): RowAt =>
    (signals) =>
      signals.variables > 0 ? row(signals) : null;
  const onceMoved = (ofState: Matrix, row: (signals: Signals) => Matrix): RowAt => {
    const first = firstStageMoved(ofState, plant);
    return (signals, k) => (k >= first ? row(signals) : null);
  };
  switch (kind) {
    case "input":
      return whileFree(({ input }) => rowsAt(input, [index]));
    case "move":
      return whileFree(({ input, lastInput }) => rowsAt(difference(input, lastInput), [index]));
    case "state":
      return onceMoved(selector(1, index, plant.A.rows), ({ nextState }) => rowsAt(nextState, [index]));
    case "output":
      return onceMoved(rowsAt(plant.C, [index]), ({ nextOutput }) => rowsAt(nextOutput, [index]));
    case "constraint": {
      const ofState = Matrix.rowVector(model.constraints[index].state);
      const ofInput = Matrix.rowVector(model.constraints[index].input);
      if (ofInput.norm() === 0) return onceMoved(ofState, ({ nextState }) => product(ofState, nextState));
      // A held input repeats the row, which matters only if the state enters it or its violation is charged for.
      const row = ({ state, input }: Signals): Matrix => product(ofState, state).add(product(ofInput, input));
      return ofState.norm() === 0 && model.constraints[index].soft === null ? whileFree(row) : row;
    }
  }
}

/** Input limits never give way, and neither do move limits that allow standing still: those can always be met. */
function givesWay({ kind, min, max }: Channel): boolean {
  return kind === "move" ? min > 0 || max < 0 : kind !== "input";
}

export function limitRows(
  model: ModelDescription,
  plant: Plant,
): (signals: Signals, k: number) => Pick<Stage, "rows" | "labels"> {
  const limited = channelsOf(model).flatMap((channel, place) => {
    const label = { channel: place, givesWay: givesWay(channel) };
    return isLimited(channel) ? [{ label, rowAt: rowOf(channel, model, plant) }] : [];
  });
  return (signals, k) => {
    const present = limited.flatMap(({ label, rowAt }) => {
      const row = rowAt(signals, k);
      return row ? [{ label, row }] : [];
    });
    return {
      rows: stack(
        present.map(({ row }) => row),
        signals.width,
      ),
      labels: present.map(({ label }) => label),
    };
  };
}
