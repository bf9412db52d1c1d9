import { Matrix } from "ml-matrix";
import { difference, indices, product, rowsAt, squareRoot, stack } from "../algebra/matrices.js";
import type { Model } from "../model/model.js";
import type { Signals } from "./signals.js";
import type { Stage } from "./stages.js";
import type { Timetable } from "./timetable.js";

/** ½|error|² in one of the model's weights. */
export interface CostTerm {
  weight: keyof Model["weights"];
  error: Matrix;
}

/** `terminal` is P, on the state and perhaps the shift register, or null where the last step costs as the others do. */
export function costTermsAt(
  stage: number,
  signals: Signals,
  timetable: Timetable,
  terminal: Matrix | null,
): CostTerm[] {
  const terms: CostTerm[] = [
    { weight: "input", error: difference(signals.input, signals.inputReference) },
    { weight: "move", error: difference(signals.input, signals.lastInput) },
  ];
  const stateError = difference(signals.nextState, signals.nextStateReference);
  const isWeighed = (signal: "state" | "output"): boolean =>
    timetable.spanOf(signal, stage) === "within" || (timetable.spanOf(signal, stage) === "last" && !terminal);
  if (isWeighed("state")) terms.push({ weight: "state", error: stateError });
  if (isWeighed("output")) terms.push({ weight: "output", error: difference(signals.output, signals.outputReference) });
  if (terminal && timetable.spanOf("state", stage) === "last") {
    const register = terminal.rows > stateError.rows ? [signals.nextRegister()] : [];
    const errors = register.map(({ value, reference }) => difference(value, reference));
    terms.push({ weight: "terminal", error: stack([stateError, ...errors]) });
  }
  return terms;
}

function usedRows(a: Matrix): number[] {
  return indices(a.rows).filter((i) => a.getRow(i).some((entry) => entry !== 0));
}

/** Gives a stage's residuals, whose squares sum to twice its cost, and what it pays for. */
export function stageCosts(
  { weights }: Model,
  timetable: Timetable,
  terminal: Matrix | null,
): (stage: number, signals: Signals) => Pick<Stage, "cost" | "priced"> {
  const root = (key: Exclude<CostTerm["weight"], "terminal">): Matrix => squareRoot(new Matrix(weights[key]));
  const roots = {
    ...{ state: root("state"), output: root("output"), input: root("input"), move: root("move") },
    terminal: squareRoot(terminal ?? new Matrix(0, 0)),
  };
  return (stage, signals) => {
    const terms = costTermsAt(stage, signals, timetable, terminal);
    const residuals = stack(terms.map(({ weight, error }) => product(roots[weight], error)));
    const cost = rowsAt(residuals, usedRows(residuals));
    const bought = usedRows(signals.price);
    if (bought.length === 0) return { cost };
    return { cost, priced: { amount: rowsAt(signals.input, bought), price: rowsAt(signals.price, bought) } };
  };
}
