// Between a change with a preview as its sender wrote it, and the parts that a timeline keeps.
import { InputError } from "../../errors.js";
import type { Values, When, WithPreview } from "../../links/change.js";

type Signals = readonly { name: string }[];

export interface Entry<Parts> {
  when: When;
  parts: Parts;
}

export interface Message<Parts> {
  parts: Parts;
  preview?: Entry<Parts>[];
}

const rank = (when: When): number => ("seq" in when ? when.seq : "step" in when ? when.step : Date.parse(when.time));

/** `read` meets the present part and then each entry in time order, so it can follow what they leave in force. */
export function readMessage<Given extends object, Parts>(
  kind: string,
  { preview, ...given }: WithPreview<Given>,
  read: (given: Given, place: string) => Parts,
): Message<Parts> {
  const parts = read(given as Given, kind);
  const sorted = preview && [...preview.entries()].sort(([, a], [, b]) => rank(a) - rank(b));
  const entries = sorted?.map(([i, entry]) => {
    const { seq, step, time, ...rest } = entry as { seq?: number; step?: number; time?: string };
    const when = seq !== undefined ? { seq } : step !== undefined ? { step } : { time: time! };
    return { when, parts: read(rest as Given, `${kind}.preview[${i}]`) };
  });
  return { parts, preview: entries };
}

export function writeMessage<Parts, Given>(
  message: Message<Parts>,
  write: (parts: Parts) => Given,
): WithPreview<Given> {
  const preview = message.preview?.map(({ when, parts }) => ({ ...when, ...write(parts) }));
  return { ...write(message.parts), ...(preview && { preview }) };
}

export function placeOfName(place: string, name: string, signals: Signals): number {
  const at = signals.findIndex((signal) => signal.name === name);
  if (at >= 0) return at;
  const names = signals.map((signal) => JSON.stringify(signal.name)).join(", ");
  throw new InputError(`${place}: the model has no ${JSON.stringify(name)} there; it has ${names || "none"}`);
}

/** A value for every signal. Those that are not named keep the one in `standing`. */
export function everyValue(place: string, given: Values, signals: Signals, standing: ArrayLike<number>): number[] {
  if (Array.isArray(given)) {
    if (given.length === signals.length) return given;
    if (signals.length === 0) throw new InputError(`${place} cannot be set: the model has none`);
    const names = signals.map(({ name }) => name).join(", ");
    throw new InputError(`${place} must be ${signals.length} finite numbers, for ${names}`);
  }
  const values = Array.from(standing);
  for (const [name, value] of Object.entries(given)) values[placeOfName(place, name, signals)] = value;
  return values;
}
