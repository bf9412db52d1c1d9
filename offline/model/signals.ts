// The named lists of a model: states, inputs, outputs, disturbances and constraints.
import type { InputSignal, LimitedSignal, ModelDescription } from "../../src/controller/description.js";
import { InputError } from "../../src/errors.js";
import type { ModelFile } from "./schema.js";
import { checkCount, toVector, type Dimension, type Dimensions } from "./shapes.js";
import { quoted } from "./wording.js";

type SignalKey = "states" | "inputs" | "outputs" | "disturbances" | "constraints";
type Written<Key extends SignalKey> = NonNullable<ModelFile[Key]>[number];
type Named = { name: string; unit: string };
type Constraint = ModelDescription["constraints"][number];

const LETTERS = { states: "x", inputs: "u", outputs: "y", disturbances: "d", constraints: "c" };

export function buildSignals(file: ModelFile, dimensions: Dimensions): Pick<ModelDescription, SignalKey> {
  const entries = <Key extends keyof Dimensions>(key: Key): Written<Key>[] => filled(key, file[key], dimensions[key]);
  return {
    states: buildList("states", entries("states"), softLimits),
    inputs: buildList("inputs", entries("inputs"), inputLimits),
    outputs: buildList("outputs", entries("outputs"), softLimits),
    disturbances: buildList("disturbances", entries("disturbances"), () => ({})),
    constraints: buildList("constraints", file.constraints ?? [], (place, entry) => row(place, entry, dimensions)),
  };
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
  const { min = null, max = null, soft = null } = entry;
  checkOrder(place, ["min", min], ["max", max]);
  return { min, max, soft };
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
  return { min, max, minMove, maxMove, safe };
}

function row(place: string, entry: Written<"constraints">, dimensions: Dimensions): Omit<Constraint, keyof Named> {
  const state = toVector(`${place}: state`, entry.state ?? 0, dimensions.states);
  const input = toVector(`${place}: input`, entry.input ?? 0, dimensions.inputs);
  if ([...state, ...input].every((coefficient) => coefficient === 0)) {
    throw new InputError(`${place} limits nothing: give it a state or input coefficient that is not zero`);
  }
  return { ...softLimits(place, entry), state, input };
}

type Bound = [key: string, value: number | null];

function checkOrder(place: string, [lowKey, low]: Bound, [highKey, high]: Bound): void {
  if (low === null || high === null || low <= high) return;
  throw new InputError(`${place}: ${lowKey} (${low}) is above ${highKey} (${high}); swap or correct them`);
}
