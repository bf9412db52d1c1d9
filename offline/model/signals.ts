// The named lists of a model: states, inputs, outputs, disturbances and constraints.
import type { InputSignal, LimitedSignal, ModelDescription, SensedSignal } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import type { AnyModelFile } from "./schema.js";
import { checkCount, toVector, type Dimension, type Dimensions } from "./shapes.js";
import { likelyMeant, listed, quoted } from "./wording.js";

type SignalKey = "states" | "inputs" | "outputs" | "disturbances" | "constraints";
type Written<Key extends SignalKey> = NonNullable<AnyModelFile[Key]>[number];
type Named = { name: string; unit: string };
type Constraint = ModelDescription["constraints"][number];

const LETTERS = { states: "x", inputs: "u", outputs: "y", disturbances: "d", constraints: "c" };

export type Signals = Pick<ModelDescription, SignalKey>;

export function buildSignals(file: AnyModelFile, dimensions: Dimensions, measured: "states" | "outputs"): Signals {
  const entries = <Key extends keyof Dimensions>(key: Key): Written<Key>[] => filled(key, file[key], dimensions[key]);
  const sensed = (key: "states" | "outputs"): SensedSignal[] =>
    buildList(key, entries(key), (place, entry) => ({
      ...softLimits(place, entry),
      ...sensor(place, entry, key === measured),
    }));
  return {
    states: sensed("states"),
    inputs: buildList("inputs", entries("inputs"), inputLimits),
    outputs: sensed("outputs"),
    disturbances: buildList("disturbances", entries("disturbances"), () => ({})),
    constraints: buildList("constraints", file.constraints ?? [], (place, entry) => row(place, entry, dimensions)),
  };
}

/** `kind` is what the name should be, such as "an output". */
export function indexByName(place: string, name: string, signals: readonly Named[], kind: string): number {
  const names = signals.map((signal) => signal.name);
  const index = names.indexOf(name.trim().normalize());
  if (index >= 0) return index;
  const meant = likelyMeant(name, names);
  const all = names.length
    ? `the ${kind.replace(/^an? /, "")}s are ${listed(names.map(quoted), "and")}`
    : "there are none";
  throw new InputError(
    `${place} is ${quoted(name)}, which is not ${kind}: ${meant ? `did you mean ${quoted(meant)}?` : all}`,
  );
}

function filled(key: string, written: object[] | undefined, dimension: Dimension): object[] {
  if (!written?.length) return Array.from({ length: dimension.size }, () => ({}));
  checkCount(key, written.length, "entry", dimension);
  return written;
}

function buildList<Entry extends Partial<Named>, Rest>(
  key: SignalKey,
  entries: Entry[],
  buildRest: (place: string, entry: Entry) => Rest,
): (Named & Rest)[] {
  const firstUse = new Map<string, number>();
  return entries.map((entry, i) => {
    // Some editors save an accent as a letter and a combining mark.
    const name = entry.name?.trim().normalize() || `${LETTERS[key]}${i + 1}`;
    if (firstUse.has(name)) {
      throw new InputError(
        `${key}[${firstUse.get(name)}] and ${key}[${i}] have the same name, ${quoted(name)}: rename one`,
      );
    }
    firstUse.set(name, i);
    const place = entry.name ? `${key}[${i}] (${quoted(name)})` : `${key}[${i}]`;
    return { name, unit: entry.unit?.trim().normalize() ?? "", ...buildRest(place, entry) };
  });
}

function softLimits(place: string, entry: Written<"states">): Omit<LimitedSignal, keyof Named> {
  const { min = null, max = null, soft = null, softSquared, limitable } = entry;
  checkOrder(place, ["min", min], ["max", max]);
  if (soft && softSquared) throw new InputError(`${place} has both soft and softSquared: keep one`);
  return { min, max, soft, ...(softSquared && { softSquared }), ...(limitable && { limitable }) };
}

function sensor(place: string, entry: Written<"states">, isMeasured: boolean): Omit<SensedSignal, keyof LimitedSignal> {
  const key = (["valid", "stuckAfter", "every"] as const).find((key) => entry[key] !== undefined);
  if (key && !isMeasured) {
    throw new InputError(
      `${place}: ${key} describes a sensor, but this is not measured; ` +
        "the controller is given the outputs when it has an estimator, and otherwise the states",
    );
  }
  const { valid: { min = null, max = null } = {}, stuckAfter, every = 1 } = entry;
  checkOrder(place, ["valid.min", min], ["valid.max", max]);
  return {
    ...((min !== null || max !== null) && { valid: { min, max } }),
    ...(stuckAfter && { stuckAfter }),
    ...(every > 1 && { every }),
  };
}

function inputLimits(place: string, entry: Written<"inputs">): Omit<InputSignal, keyof Named> {
  const { min = null, max = null, minMove = null, maxMove = null } = entry;
  checkOrder(place, ["min", min], ["max", max]);
  checkOrder(place, ["minMove", minMove], ["maxMove", maxMove]);
  if ((minMove ?? 0) > 0 || (maxMove ?? 0) < 0) {
    throw new InputError(`${place} could never hold still: minMove must be 0 or less, and maxMove 0 or more`);
  }
  const allowed = (value: number): number => Math.min(Math.max(value, min ?? -Infinity), max ?? Infinity);
  const { safe = allowed(0) } = entry;
  if (allowed(safe) !== safe) {
    throw new InputError(`${place}: safe is ${safe}, outside min and max; the nearest allowed is ${allowed(safe)}`);
  }
  const { limitable, moveLimitable, price } = entry;
  const optional = {
    ...(limitable && { limitable }),
    ...(moveLimitable && { moveLimitable }),
    ...(price !== undefined && { price }),
  };
  return { min, max, minMove, maxMove, safe, ...optional };
}

function row(place: string, entry: Written<"constraints">, dimensions: Dimensions): Omit<Constraint, keyof Named> {
  const state = toVector(`${place}: state`, entry.state ?? 0, dimensions.states);
  const input = toVector(`${place}: input`, entry.input ?? 0, dimensions.inputs);
  if ([...state, ...input].every((coefficient) => coefficient === 0)) {
    throw new InputError(`${place} limits nothing: give it a state or input coefficient that is not zero`);
  }
  const { final } = entry;
  if (final && input.some((coefficient) => coefficient !== 0)) {
    throw new InputError(`${place} is final, so it limits the last state alone: remove its input, or final`);
  }
  return { ...softLimits(place, entry), state, input, ...(final && { final }) };
}

type Bound = [key: string, value: number | null];

export function checkOrder(place: string, [lowKey, low]: Bound, [highKey, high]: Bound): void {
  if (low === null || high === null || low <= high) return;
  throw new InputError(`${place}: ${lowKey} (${low}) is above ${highKey} (${high}); swap or correct them`);
}
