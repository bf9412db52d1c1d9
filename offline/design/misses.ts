// What the cost aims at while the limits keep every steady state from the reference.
import { Matrix, solve } from "ml-matrix";
import { beside, block, difference, indices, product, rowsAt, selector, stack } from "../algebra/matrices.js";
import type { SteadyStates } from "./steady-states.js";

/** The change in [x; y] that makes good what the first aim misses. */
function shiftOf({ freedoms, tracking, cost, answer }: SteadyStates, inputs: number): Matrix {
  const perMiss = solve(block(cost, 0, freedoms, 0, freedoms), selector(tracking, 0, freedoms).transpose());
  const perResidual = product(block(answer, 0, answer.rows - inputs, 0, freedoms), perMiss);
  return product(perResidual, rowsAt(cost, indices(tracking))).neg();
}

/** x and y aim at the reference. The input stays the one that the limits allow. */
export function withReferencesKept(steady: SteadyStates, inputs: number): SteadyStates {
  const { answer } = steady;
  const missed = stack([shiftOf(steady, inputs).neg(), new Matrix(inputs, answer.columns)]);
  return { ...steady, answer: difference(answer, missed) };
}

/** The longer answer that `Targets` holds ground with. It takes `slopes` times the present state as further parameters. */
export function withGroundHeld(steady: SteadyStates, inputs: number): SteadyStates {
  const { tracking, cost, answer, channels, slopes } = steady;
  const widened = (a: Matrix): Matrix => beside([a, new Matrix(a.rows, tracking)]);
  const leads = beside([product(slopes, rowsAt(answer, indices(slopes.columns))).neg(), Matrix.eye(tracking)]);
  const misses = indices(tracking).flatMap((k) => [widened(rowsAt(cost, [k])), rowsAt(leads, [k])]);
  return {
    ...steady,
    cost: widened(cost),
    channels: widened(channels),
    answer: stack([widened(answer), widened(shiftOf(steady, inputs)), ...misses]),
  };
}
