import { Matrix } from "ml-matrix";
import { InputError } from "../../src/errors.js";
import { solveAlgebraicRiccati } from "../design/lqr.js";
import type { Plant } from "../design/plant.js";
import type { Model } from "../model/model.js";
import { difference, product, squareRoot, stack, sum } from "../algebra/matrices.js";
import type { Signals } from "./signals.js";

/** P, or null where the last stage costs the same as the others. */
export function terminalWeight({ weights }: Model, { A, B, C }: Plant): Matrix | null {
  if (weights.terminal === "stage") return null;
  if (weights.terminal !== "lqr") return new Matrix(weights.terminal);
  const Q = sum(new Matrix(weights.state), product(C.transpose(), product(new Matrix(weights.output), C)));
  const P = solveAlgebraicRiccati(A, B, Q, new Matrix(weights.input));
  if (P) return P;
  throw new InputError(
    'weights.terminal: "lqr" has no solution for this plant and these weights; make weights.input positive, ' +
      'take the weight off any integrator that no input moves, or use "stage"',
  );
}

/** Gives a stage's residuals, whose squares sum to twice its cost. */
export function costTerms({ weights }: Model, terminal: Matrix | null): (signals: Signals, last: boolean) => Matrix {
  const [Q, W, R, S] = [weights.state, weights.output, weights.input, weights.move].map((weight) =>
    squareRoot(new Matrix(weight)),
  );
  const P = terminal && squareRoot(terminal);
  return (signals, last) => {
    const stateError = difference(signals.nextState, signals.nextStateReference);
    const outputError = difference(signals.nextOutput, signals.nextOutputReference);
    return stack([
      product(R, difference(signals.input, signals.inputReference)),
      product(S, difference(signals.input, signals.lastInput)),
      ...(last && P ? [product(P, stateError)] : [product(Q, stateError), product(W, outputError)]),
    ]);
  };
}
