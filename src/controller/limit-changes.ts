// What a program says of limits and of manual inputs, by name, as places in the list of channels.
import { InputError } from "../errors.js";
import { requireKnownKeys } from "./arguments.js";
import { hasRows, type Channel, type ChannelKind } from "./channels.js";
import { ABSURD } from "./constants.js";
import type { InputLimitChange, Limits, Manual } from "./types.js";

const KINDS = { inputs: "input", states: "state", outputs: "output", constraints: "constraint" } as const;
export const LIMIT_GROUPS = Object.keys(KINDS);

/** A bound that is left out stays as it is, and an infinite one is none. */
export interface ResolvedLimit {
  /** A place in the list of `channelsOf`. */
  channel: number;
  min?: number;
  max?: number;
  /** Where each bound was given, for messages. */
  places: [min: string, max: string];
}

const shown = (given: unknown): string =>
  typeof given === "string" ? `the text ${JSON.stringify(given)}` : String(given);

function boundOf(place: string, given: unknown, none: number): number | undefined {
  if (given === undefined) return undefined;
  if (given === null) return none;
  if (typeof given !== "number" || Number.isNaN(given) || given * Math.sign(none) <= -ABSURD) {
    throw new InputError(`${place} is ${shown(given)}; give a finite number, or null for no limit`);
  }
  return Math.abs(given) >= ABSURD ? none : given;
}

function find(channels: readonly Channel[], place: string, kind: ChannelKind, key: string | number): number {
  const at = channels.findIndex((channel) => channel.kind === kind && [channel.name, channel.index].includes(key));
  if (at >= 0) return at;
  const names = channels.filter((channel) => channel.kind === kind).map(({ name }) => JSON.stringify(name));
  throw new InputError(`${place}: the model has no such ${kind}; it has ${names.join(", ") || "none"}`);
}

/** Checks all but that each min is below its max, which depends on the limits in force. */
export function resolveLimits(channels: readonly Channel[], limits: Limits, prefix = ""): ResolvedLimit[] {
  requireKnownKeys("limits", limits, LIMIT_GROUPS);
  const inputs = channels.findIndex(({ kind }) => kind === "move");
  const resolved: ResolvedLimit[] = [];
  const add = (channel: number, places: ResolvedLimit["places"], least: unknown, most: unknown): void => {
    const [min, max] = [boundOf(places[0], least, -Infinity), boundOf(places[1], most, Infinity)];
    if (min === undefined && max === undefined) return;
    const finite = [min, max].findIndex(Number.isFinite);
    if (finite >= 0 && !hasRows(channels[channel])) {
      const key = channels[channel].kind === "move" ? "moveLimitable" : "limitable";
      throw new InputError(
        `${places[finite]}: this was compiled with no limit, so there is none to change; ` +
          `give it "${key}: true" in the model file`,
      );
    }
    resolved.push({ channel, min, max, places });
  };
  for (const [group, kind] of Object.entries(KINDS)) {
    const changes = limits[group as keyof Limits] ?? {};
    if (typeof changes !== "object") throw new InputError(`limits.${group} must be a list, or an object by name`);
    for (const [key, change] of Object.entries(changes) as [string, InputLimitChange & { name?: string }][]) {
      const place = prefix + (Array.isArray(changes) ? `${group}[${key}]` : `${group}.${key}`);
      requireKnownKeys(place, change, ["name", "min", "max", ...(kind === "input" ? ["minMove", "maxMove"] : [])]);
      const at = find(channels, place, kind, Array.isArray(changes) ? (change.name ?? Number(key)) : key);
      add(at, [`${place}.min`, `${place}.max`], change.min, change.max);
      if (kind === "input") add(at + inputs, [`${place}.minMove`, `${place}.maxMove`], change.minMove, change.maxMove);
    }
  }
  return resolved;
}

/** Writes changes into [each channel's min; each channel's max], and throws if that leaves a min above its max. */
export function writeLimits(bounds: Float64Array, changes: readonly ResolvedLimit[]): Float64Array {
  for (const { channel, min, max, places } of changes) {
    const upper = bounds.length / 2 + channel;
    bounds[channel] = min ?? bounds[channel];
    bounds[upper] = max ?? bounds[upper];
    if (bounds[channel] > bounds[upper]) {
      throw new InputError(
        `${places[0]} (${bounds[channel]}) is above ${places[1]} (${bounds[upper]}); change both together`,
      );
    }
  }
  return bounds;
}

/** Gives each input's manual value after these changes, with NaN for automatic. */
export function resolveManual(channels: readonly Channel[], before: Float64Array, changes: Manual): Float64Array {
  if (typeof changes !== "object" || changes === null) {
    throw new InputError("the manual inputs must be a list, or an object by name");
  }
  const manual = before.slice();
  for (const [key, value] of Object.entries(changes)) {
    const place = Array.isArray(changes) ? `manual[${key}]` : `manual.${key}`;
    const at = find(channels, place, "input", Array.isArray(changes) ? Number(key) : key);
    if (value === undefined) continue;
    if (value !== null && !Number.isFinite(value)) {
      throw new InputError(`${place} is ${shown(value)}; give a finite number, or null for automatic`);
    }
    manual[at] = value ?? NaN;
  }
  return manual;
}
