import { InputError } from "../errors.js";
import type { Solver } from "../solver/solver.js";
import { requireKnownKeys } from "./arguments.js";
import { channelsOf, isLimited, type Channel, type ChannelKind } from "./channels.js";
import type { TargetTables } from "./compiled.js";
import type { ModelDescription } from "./description.js";
import type { InputLimitChange, Limits } from "./types.js";

/** As in a model file, a limit this large is none. */
const NO_LIMIT = 1e17;
const KINDS = { inputs: "input", states: "state", outputs: "output", constraints: "constraint" } as const;

function boundOf(place: string, given: unknown, current: number, none: number): number {
  if (given === undefined) return current;
  if (given === null) return none;
  if (typeof given !== "number" || Number.isNaN(given) || given * Math.sign(none) <= -NO_LIMIT) {
    const shown = typeof given === "string" ? `the text ${JSON.stringify(given)}` : String(given);
    throw new InputError(`${place} is ${shown}; give a finite number, or null for no limit`);
  }
  return Math.abs(given) >= NO_LIMIT ? none : given;
}

/** The limits in force, which start as the model's. */
export class CurrentLimits {
  /** For the inputs, and then their moves. */
  readonly min: Float64Array;
  readonly max: Float64Array;
  readonly safeInput: Float64Array;
  /** What a device falls to: it knows nothing of changed limits. */
  readonly modelSafeInput: Float64Array;
  private readonly compiled: readonly Channel[];
  private channels: readonly Channel[];

  constructor(private readonly model: ModelDescription) {
    this.compiled = this.channels = channelsOf(model);
    this.min = new Float64Array(2 * model.inputs.length);
    this.max = new Float64Array(2 * model.inputs.length);
    this.safeInput = new Float64Array(model.inputs.length);
    this.modelSafeInput = Float64Array.from(model.inputs, ({ safe }) => safe);
    this.followChannels();
  }

  /** Takes all of the changes or, if one is wrong, none. */
  change(limits: Limits): void {
    requireKnownKeys("limits", limits, Object.keys(KINDS));
    const channels = this.channels.map((channel) => ({ ...channel }));
    for (const [group, kind] of Object.entries(KINDS)) {
      const changes = limits[group as keyof Limits] ?? {};
      if (typeof changes !== "object") throw new InputError(`limits.${group} must be a list, or an object by name`);
      for (const [key, change] of Object.entries(changes) as [string, InputLimitChange & { name?: string }][]) {
        const place = Array.isArray(changes) ? `${group}[${key}]` : `${group}.${key}`;
        requireKnownKeys(place, change, ["name", "min", "max", ...(kind === "input" ? ["minMove", "maxMove"] : [])]);
        const at = this.find(place, kind, Array.isArray(changes) ? (change.name ?? Number(key)) : key);
        this.changeChannel(channels, at, `${place}.min`, change.min, `${place}.max`, change.max);
        if (kind !== "input") continue;
        const move = at + this.model.inputs.length;
        this.changeChannel(channels, move, `${place}.minMove`, change.minMove, `${place}.maxMove`, change.maxMove);
      }
    }
    this.channels = channels;
    this.followChannels();
  }

  writeTo(solver: Solver, rowChannel: readonly number[]): void {
    rowChannel.forEach((channel, row) => {
      const { min, max, slope } = this.channels[channel];
      solver.setLimit(row, min, max, slope);
    });
  }

  /** A steady state outside a soft limit would be paid for without end, so for targets every limit is hard. */
  writeToTargets(solver: Solver, { rowChannel, inputMargin }: TargetTables): void {
    rowChannel.forEach((channel, row) => {
      const { kind, min, max } = this.channels[channel];
      const margin = kind === "input" && max - min < Infinity ? inputMargin * (max - min) : 0;
      solver.setLimit(row, min + margin, max - margin);
    });
  }

  /**
   * Brings the inputs at `start` within their move limits from those at `lastStart`, and then within their own limits,
   * which win where the two conflict.
   */
  project(inputs: Float64Array, start: number, last: Float64Array, lastStart: number): void {
    const { min, max } = this;
    for (let i = 0, count = this.safeInput.length; i < count; i++) {
      const before = last[lastStart + i];
      let value = inputs[start + i];
      // The sum is rounded, perhaps outwards, and then needs one more step back.
      if (value - before > max[count + i]) value = before + max[count + i];
      if (value - before > max[count + i]) value -= Math.abs(value) * Number.EPSILON;
      if (value - before < min[count + i]) value = before + min[count + i];
      if (value - before < min[count + i]) value += Math.abs(value) * Number.EPSILON;
      inputs[start + i] = value > max[i] ? max[i] : value < min[i] ? min[i] : value;
    }
  }

  private find(place: string, kind: ChannelKind, key: string | number): number {
    const at = this.channels.findIndex(
      (channel) => channel.kind === kind && [channel.name, channel.index].includes(key),
    );
    if (at >= 0) return at;
    const names = this.channels.filter((channel) => channel.kind === kind).map(({ name }) => JSON.stringify(name));
    throw new InputError(`${place}: the model has no such ${kind}; it has ${names.join(", ") || "none"}`);
  }

  private changeChannel(
    all: Channel[],
    at: number,
    minPlace: string,
    min: unknown,
    maxPlace: string,
    max: unknown,
  ): void {
    if (min === undefined && max === undefined) return;
    const channel = all[at];
    channel.min = boundOf(minPlace, min, channel.min, -Infinity);
    channel.max = boundOf(maxPlace, max, channel.max, Infinity);
    if (channel.min > channel.max) {
      throw new InputError(`${minPlace} (${channel.min}) is above ${maxPlace} (${channel.max}); change both together`);
    }
    if (isLimited(channel) && !isLimited(this.compiled[at])) {
      throw new InputError(
        `${min === undefined ? maxPlace : minPlace}: this was compiled with no limit, so there is none to change; ` +
          "give it a wide one in the model file",
      );
    }
  }

  private followChannels(): void {
    for (let i = 0; i < this.min.length; i++) {
      this.min[i] = this.channels[i].min;
      this.max[i] = this.channels[i].max;
    }
    this.modelSafeInput.forEach((safe, i) => (this.safeInput[i] = Math.min(Math.max(safe, this.min[i]), this.max[i])));
  }
}
