// A line that a person types, such as "T1 = 45", as a change. A line of JSON is a change already.
import { channelsOf, hasRows } from "../../src/controller/channels.js";
import type { CompiledController } from "../../src/controller/compiled.js";
import type { Controller } from "../../src/controller/controller.js";
import { InputError } from "../../src/errors.js";
import type { Change } from "../../src/links/change.js";
import { parseJson } from "../../src/spelling/json.js";
import { REFERENCED, steeredSignals, type Part } from "../../src/loop/steered.js";

export const SHORTHAND_HELP = [
  "NAME = 45          an output's or a state's reference, or a disturbance's value",
  "INPUT = 30         that input in manual; = manual holds it where it is, and = auto hands it back",
  "NAME.max = 60      a limit: min, max, minMove or maxMove; none removes it",
  "INPUT.price = 0.3  its price; INPUT.reference sets its reference",
  "weights.move = 2   a weight of an adjustable model: state, output, input, move or terminal",
  "stop               send the safe input, and end",
  '{"limits": …}      any change, as JSON',
];

const LIMITS = ["min", "max", "minMove", "maxMove"];

function numberOf(text: string, others = ""): number {
  const value = text === "" ? NaN : Number(text.replace("−", "-"));
  if (Number.isFinite(value)) return value;
  throw new InputError(`"${text}" is not a number${others}`);
}

export class Shorthand {
  readonly names: string[];

  constructor(
    private readonly compiled: CompiledController,
    private readonly controller?: Controller,
  ) {
    const { states, outputs, inputs, disturbances, constraints, hidesStates } = compiled.model;
    const signals = [...outputs, ...(hidesStates ? [] : states), ...inputs, ...disturbances, ...constraints];
    this.names = [...new Set(signals.map(({ name }) => name))];
  }

  get example(): string {
    const [first] = (["output", "state"] as const).flatMap((part) =>
      steeredSignals(this.compiled, part, this.controller),
    );
    return first ? `${first.name} = 1` : `${this.compiled.model.inputs[0].name} = manual`;
  }

  read(line: string): Change {
    if (line.startsWith("{")) return parseJson(line) as Change;
    if (/^stop$/i.test(line)) return { stop: true };
    const [target, text] = split(line);
    const whole = this.find(target);
    if (whole !== undefined) return this.setting(whole, text);
    const [, owner = target, key = ""] = /^(.*)\.(\w+)$/.exec(target) ?? [];
    if (owner === "weights") return { weights: { [key]: /^[a-z]/i.test(text) ? text : parseJson(text) } } as Change;
    const name = this.require(owner);
    const limit = LIMITS.find((known) => known.toLowerCase() === key.toLowerCase());
    if (limit) return this.limit(name, limit, /^(none|null)$/i.test(text) ? null : numberOf(text, ", or none"));
    if (key === "price") return { prices: { value: { [name]: numberOf(text) } } };
    if (key === "reference") return this.reference(name, numberOf(text));
    throw new InputError(`${name} has no "${key}"; use one of ${[...LIMITS, "price", "reference"].join(", ")}`);
  }

  /** The value of `--reference`: NAME=VALUE, several with commas between, or the JSON of a reference. */
  readReferences(text: string): Change[] {
    if (text.trimStart().startsWith("{")) return [{ reference: parseJson(text) } as Change];
    return text.split(/(?<==[^=,]*),/).map((part) => {
      const [target, value] = split(part);
      return this.reference(this.require(target), numberOf(value));
    });
  }

  private find(typed: string): string | undefined {
    const alike = this.names.filter((name) => name.toLowerCase() === typed.toLowerCase());
    return this.names.find((name) => name === typed) ?? (alike.length === 1 ? alike[0] : undefined);
  }

  private require(typed: string): string {
    const name = this.find(typed);
    if (name === undefined) throw new InputError(`the model has no "${typed}"; it has ${this.names.join(", ")}`);
    return name;
  }

  private setting(name: string, text: string): Change {
    const { inputs, disturbances } = this.compiled.model;
    if (disturbances.some((signal) => signal.name === name))
      return { disturbances: { value: { [name]: numberOf(text) } } };
    if (!inputs.some((signal) => signal.name === name)) return this.reference(name, numberOf(text));
    const mode = /^auto(matic)?$/i.test(text) ? false : /^(manual|hold)$/i.test(text) ? true : undefined;
    return { manual: { [name]: mode ?? numberOf(text, ", manual or auto") } };
  }

  /** A state and an output may share a name, and then share the reference. */
  private reference(name: string, value: number): Change {
    const steered = (part: Part): string[] =>
      steeredSignals(this.compiled, part, this.controller).map((signal) => signal.name);
    const parts = REFERENCED.filter((part) => steered(part).includes(name));
    if (parts.length > 0) return { reference: Object.fromEntries(parts.map((part) => [part, { [name]: value }])) };
    const others = [...new Set(REFERENCED.flatMap(steered))].join(", ") || "nothing";
    throw new InputError(`${name} has no weight, so a reference for it would do nothing; the model steers ${others}`);
  }

  private limit(name: string, key: string, value: number | null): Change {
    const named = channelsOf(this.compiled.model).filter((channel) => channel.name === name && channel.kind !== "move");
    const channel = named.findLast(hasRows) ?? named.at(-1);
    if (!channel) throw new InputError(`${name} is a disturbance, which has no limits`);
    return { limits: { [`${channel.kind}s`]: { [name]: { [key]: value } } } };
  }
}

function split(line: string): [target: string, value: string] {
  const at = line.lastIndexOf("=");
  if (at < 1) throw new InputError('write NAME = VALUE, as in "T1 = 45", or a change in JSON');
  return [line.slice(0, at).trim(), line.slice(at + 1).trim()];
}
