// The flags that describe a rig which has no model yet.
import { InvalidArgumentError, type Command } from "commander";
import { InputError } from "../src/errors.js";
import { oneEach, parseRig, type Rig } from "../src/excite/rig.js";
import { positiveNumber } from "./flags.js";

interface SignalFlag {
  name: string;
  unit: string;
  min: number | null;
  max: number | null;
}

export interface RigFlags {
  inputs?: SignalFlag[];
  outputs?: SignalFlag[];
  disturbances?: SignalFlag[];
  sampleTime?: number;
  safe?: number[];
}

const SIGNAL = /^([^=[\]]+?)\s*(?:\[([^[\]]*)\])?\s*(?:=\s*(\S*?)\s*\.\.\s*(\S*))?$/;

/** The items of a list such as `a,b`, after those that an earlier use of the flag gave. */
export function list(text: string, earlier: string[] = []): string[] {
  const items = text.split(/,(?![^[(]*[\])])/).map((item) => item.trim());
  if (items.includes("")) throw new InvalidArgumentError("It must be a list such as a,b, with no empty item.");
  return [...earlier, ...items];
}

export function numberList(text: string): number[] {
  const values = list(text).map(Number);
  if (!values.every(Number.isFinite)) throw new InvalidArgumentError("It must be a list of numbers, such as 0,20.");
  return values;
}

function signals(text: string, earlier: SignalFlag[] = []): SignalFlag[] {
  const parsed = list(text).map((item) => {
    const [, name, unit = "", ...range] = SIGNAL.exec(item) ?? [];
    const [min, max] = range.map((bound) => (bound ? Number(bound) : null));
    if (name && Number.isFinite(min ?? 0) && Number.isFinite(max ?? 0)) return { name, unit: unit.trim(), min, max };
    throw new InvalidArgumentError(`Write "${item}" as NAME[UNIT]=MIN..MAX, as in heater[%]=0..100 or temp=..80.`);
  });
  return [...earlier, ...parsed];
}

export function addRigFlags(command: Command): Command {
  return command
    .option("--inputs <signals>", 'with no model: the inputs and their ranges, as in "Q1[%]=0..100,Q2=0..50"', signals)
    .option("--outputs <signals>", 'with no model: the readings and any bounds, as in "T1[degC]=..80,T2"', signals)
    .option("--disturbances <signals>", "with no model: measured disturbances, sent after the readings", signals)
    .option("--sample-time <seconds>", "with no model: the time between the device's samples", positiveNumber)
    .option("--safe <values>", "each input's value when control ends (default: the one nearest 0)", numberList);
}

/** Flags that are given beside a model change its ranges and bounds, by name. */
export function rigFromFlags(flags: RigFlags, ofModel?: Rig): Rig {
  const missing = (["inputs", "outputs", "sampleTime"] as const).filter((key) => !flags[key]);
  if (!ofModel && missing.length > 0) {
    const example = '--inputs "heater[%]=0..100" --outputs "temp[degC]=..80" --sample-time 1';
    const names = missing.map((key) => (key === "sampleTime" ? "--sample-time" : `--${key}`));
    throw new InputError(`with no model, give ${names.join(" and ")}, as in ${example}`);
  }
  const rig = ofModel ? withRanges(ofModel, flags) : parseRig(flags);
  const names = rig.inputs.map(({ name }) => name);
  const safe = flags.safe && oneEach("--safe", flags.safe, names);
  return { ...rig, inputs: rig.inputs.map((input, i) => ({ ...input, safe: safe?.[i] ?? input.safe })) };
}

function withRanges(rig: Rig, flags: RigFlags): Rig {
  if (flags.sampleTime || flags.disturbances) {
    throw new InputError("the model gives the sample time and the disturbances: leave those flags out");
  }
  const change = <Signal extends SignalFlag>(own: Signal[], given: SignalFlag[] = []): Signal[] => {
    const unknown = given.find(({ name }) => !own.some((signal) => signal.name === name));
    if (unknown)
      throw new InputError(`the model has no ${unknown.name}, only ${own.map(({ name }) => name).join(", ")}`);
    return own.map((signal) => {
      const range = given.find(({ name }) => name === signal.name);
      return { ...signal, min: range?.min ?? signal.min, max: range?.max ?? signal.max };
    });
  };
  const inputs = change(rig.inputs, flags.inputs);
  const wider = rig.inputs.find(
    ({ min, max }, j) => (min !== null && inputs[j].min! < min) || (max !== null && inputs[j].max! > max),
  );
  if (wider) throw new InputError(`the range of ${wider.name} must lie within the model's limits on it`);
  return parseRig({ ...rig, inputs, outputs: change(rig.outputs, flags.outputs) });
}
