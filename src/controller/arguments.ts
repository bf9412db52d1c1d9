// Checks on what a program passes to a controller. They allocate only to throw.
import { InputError } from "../errors.js";
import type { ModelDescription } from "./description.js";
import type { ControllerOptions } from "./types.js";

export function requireLength(place: string, values: ArrayLike<number>, length: number, things: string): void {
  if (values?.length === length && typeof values !== "string") return;
  const given = typeof values === "object" && values?.length >= 0 ? `has ${values.length} values` : "is not a list";
  const mend = length === 1 && typeof values === "number" ? `write it as [${values}]` : "give one number for each";
  throw new InputError(`${place} ${given}, but the model has ${length} ${things}; ${mend}`);
}

export function requireVector(place: string, values: ArrayLike<number>, length: number, things: string): void {
  requireLength(place, values, length, things);
  for (let i = 0; i < length; i++) {
    if (!Number.isFinite(values[i])) throw new InputError(`${place}[${i}] is ${values[i]}; give a finite number`);
  }
}

export function requireCount(place: string, value: number, least: number): void {
  if (Number.isSafeInteger(value) && value >= least) return;
  throw new InputError(`${place} is ${value}; give a whole number of at least ${least}`);
}

export function requirePositive(place: string, value: number): void {
  if (!(typeof value === "number" && value > 0)) throw new InputError(`${place} is ${value}; give a positive number`);
}

export function requireOneOf(place: string, value: unknown, choices: readonly unknown[]): void {
  if (!choices.includes(value)) throw new InputError(`${place} is ${value}; give one of ${choices.join(", ")}`);
}

/** A misspelt key would otherwise be ignored, and the controller would quietly do something else. */
export function requireKnownKeys(place: string, given: object, keys: readonly string[]): void {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    throw new InputError(`${place} must be an object with any of ${keys.join(", ")}`);
  }
  for (const key in given) {
    if (!keys.includes(key))
      throw new InputError(`${place} has an unknown key "${key}"; use any of ${keys.join(", ")}`);
  }
}

export function requireSchedule(
  thing: string,
  things: string,
  changes: readonly { step: number }[],
  keys: string[],
): void {
  const known = ["step", ...keys];
  if (!Array.isArray(changes)) throw new InputError(`the ${things} to come must be a list of {${known.join(", ")}}`);
  for (const change of changes) {
    requireKnownKeys(thing, change, known);
    requireCount(`${thing}.step`, change.step, 0);
  }
}

/** A model file's data and a compiled controller are both easily passed for one, and neither has `measures`. */
export function requireDescription(model: ModelDescription): void {
  if (model?.measures) return;
  throw new InputError("this is not a compiled controller's model; pass compile(model).model, or controller.model");
}

const OPTION_KEYS = ["polish", "warmStart", "tolerance", "maxIterations", "timeLimit", "kernel", "onWarning"];

export function requireOptions(options: ControllerOptions): void {
  requireKnownKeys("options", options, OPTION_KEYS);
  requireOneOf("polish", options.polish ?? true, [true, false]);
  requireOneOf("warmStart", options.warmStart ?? true, [true, false]);
  requirePositive("tolerance", options.tolerance ?? 1);
  requireCount("maxIterations", options.maxIterations ?? 1, 1);
  requirePositive("timeLimit", options.timeLimit ?? 1);
  requireOneOf("kernel", options.kernel ?? "simd", ["simd", "plain"]);
  const { onWarning } = options;
  if (onWarning !== undefined && typeof onWarning !== "function") {
    throw new InputError(`onWarning is ${onWarning}; give a function that takes a message`);
  }
}
