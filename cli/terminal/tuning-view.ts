// What compile chose, and what that gained.
import { counted } from "../../offline/model/wording.js";
import type { CompiledController } from "../../src/controller/compiled.js";
import { formatNumber, printable, table } from "./text.js";

export function viewTuning({ model, tuning }: CompiledController, destination: string): string {
  const { metric, gamma, gammaStar, alpha, condition, iterations, form, rows, variables } = tuning;
  const sizes = [
    counted(model.states.length, "state"),
    counted(model.inputs.length, "input"),
    `horizon ${model.horizon}`,
  ];
  const change = ({ before, after }: typeof condition, digits: number): string =>
    `${formatNumber(before, digits)} → ${formatNumber(after, digits)}`;
  const choices = [
    ["metric", `${metric}; pseudo condition number ${change(condition, 5)}`],
    ["step size", `γ = ${formatNumber(gamma, 3)} × γ*, with γ* = ${formatNumber(gammaStar, 5)}`],
    ["relaxation", `α = ${alpha}`],
    [
      "iterations",
      iterations.before > 0
        ? `${change(iterations, 3)} a sample for ADMM alone, untuned against tuned`
        : `${formatNumber(iterations.after, 3)} a sample for ADMM alone`,
    ],
  ];
  const lines = table([
    ["problem", `${counted(variables, "variable")}, ${counted(rows, "limit row")}, ${form} form`],
    ...(rows > 0 ? choices : [["tuning", "none needed: without limits, one product gives the input"]]),
    ["written", printable(destination)],
  ]);
  return [`${printable(model.name)}: ${sizes.join(", ")}`, ...lines].join("\n");
}
