import { Matrix } from "ml-matrix";
import { InputError } from "../../src/errors.js";
import { beside, product, stack, sum } from "../algebra/matrices.js";
import { solveAlgebraicRiccati } from "../design/lqr.js";
import type { Plant } from "../design/plant.js";
import { withoutConserved } from "../design/rest.js";
import type { Model } from "../model/model.js";
import type { Timetable } from "./timetable.js";

/** The Riccati equation is dense in the inputs that are on their way. */
const LONGEST_REGISTER = 150;

/** The plant with the inputs that are on their way as further states, in the order of z's shift register. */
function withRegister(plant: Plant, { lanes, depth }: Timetable): Pick<Plant, "A" | "B" | "C"> {
  const [states, length] = [plant.A.rows, lanes.length * depth];
  const A = stack([beside([plant.A, new Matrix(states, length)]), new Matrix(length, states + length)]);
  const B = stack([plant.B, new Matrix(length, plant.B.columns)]);
  const C = beside([plant.C, new Matrix(plant.C.rows, length)]);
  lanes.forEach((input, lane) => B.set(states + lane, input, 1));
  for (let i = states + lanes.length; i < A.rows; i++) A.set(i, i - lanes.length, 1);
  for (const { signal, index, lag, state, output } of plant.taps) {
    if (signal !== "input") continue;
    const column = states + (lag - 1) * lanes.length + lanes.indexOf(index);
    state.forEach((entry, i) => A.set(i, column, A.get(i, column) + entry));
    output.forEach((entry, i) => C.set(i, column, C.get(i, column) + entry));
  }
  return { A, B, C };
}

/** P, or null where the last stage costs the same as the others. With `lqr` and dead times it is on [x; register]. */
export function terminalWeight({ weights, offsetFree }: Model, plant: Plant, timetable: Timetable): Matrix | null {
  if (weights.terminal === "stage") return null;
  if (weights.terminal !== "lqr") return new Matrix(weights.terminal);
  const length = timetable.lanes.length * timetable.depth;
  if (length > LONGEST_REGISTER) {
    throw new InputError(
      `weights.terminal: "lqr" would have to weigh ${length} inputs that are still within a dead time, and the most ` +
        `is ${LONGEST_REGISTER}; use "stage" with a horizon well past the dead times, or a longer sampleTime`,
    );
  }
  const { A, B, C } = withRegister(plant, timetable);
  const onStates = new Matrix(A.rows, A.rows).setSubMatrix(weights.state, 0, 0);
  const Q = sum(onStates, product(C.transpose(), product(new Matrix(weights.output), C)));
  // A target shares the plant's constants, so the error from it has none, though no input could remove them.
  const dynamics = offsetFree ? withoutConserved({ ...plant, A, B, C, taps: [] }) : A;
  const P = solveAlgebraicRiccati(dynamics, B, Q, new Matrix(weights.input));
  if (P) return P;
  throw new InputError(
    'weights.terminal: "lqr" has no solution for this plant and these weights; make weights.input positive, ' +
      'take the weight off any integrator that no input moves, or use "stage"',
  );
}
