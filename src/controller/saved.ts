// A controller's running state as plain JSON data.
import { z } from "zod";
import { InputError } from "../errors.js";
import { channelsOf, hasRows } from "./channels.js";
import { checksumOf } from "./checksum.js";
import type { CompiledContent } from "./compiled.js";

const FORMAT = "trimtab-state";
const VERSION = 1;

const savedSchema = z.object({
  format: z.literal(FORMAT),
  version: z.literal(VERSION),
  /** Tells the controllers that can take this state from those that cannot. */
  fits: z.string(),
  checksum: z.string(),
  /** JSON has only finite numbers, so NaN is null and an infinity is the largest number. */
  parts: z.record(z.string(), z.array(z.number().nullable())),
});

export type SavedState = z.infer<typeof savedSchema>;
type Numbers = Float64Array | Int32Array | Uint8Array;

/**
 * Each part of a controller shows its memory to a keeper, and takes back what the keeper gives. So one list of what to
 * keep serves for saving and for restoring.
 */
export class Keeper {
  constructor(
    readonly isRestoring: boolean,
    private readonly parts: SavedState["parts"],
    private readonly prefix = "",
  ) {}

  within(name: string): Keeper {
    return new Keeper(this.isRestoring, this.parts, `${this.prefix}${name}.`);
  }

  list(name: string, values: ArrayLike<number>): number[] {
    const key = this.prefix + name;
    if (!this.isRestoring) this.parts[key] = Array.from(values, toJson);
    return this.parts[key].map(fromJson);
  }

  arrays(arrays: Record<string, Numbers>): void {
    for (const [name, values] of Object.entries(arrays)) values.set(this.list(name, values));
  }

  flag(name: string, value: boolean): boolean {
    return this.list(name, [Number(value)])[0] === 1;
  }
}

function toJson(value: number): number | null {
  return Number.isNaN(value) ? null : Math.max(-Number.MAX_VALUE, Math.min(value, Number.MAX_VALUE)) + 0;
}

function fromJson(value: number | null): number {
  return value === null ? NaN : Math.abs(value) === Number.MAX_VALUE ? value * Infinity : value;
}

/** All that gives a saved state its size and meaning. Weights, noise levels, limits and the horizon are not in it. */
export function fitOf({ model, estimator }: CompiledContent): unknown {
  const { plant, sampleTime, delay, measures, inputs, adjustable } = model;
  const filter = estimator && [estimator.offsetOnState, estimator.offsetOnOutput, estimator.doubt !== undefined];
  const changeable = [channelsOf(model).map(hasRows), inputs.map(({ price }) => price !== undefined), adjustable];
  return [plant, sampleTime, delay, measures, filter, changeable];
}

export function saveWith(fit: unknown, keep: (keeper: Keeper) => void): SavedState {
  const parts: SavedState["parts"] = {};
  keep(new Keeper(false, parts));
  return { format: FORMAT, version: VERSION, fits: checksumOf(fit), checksum: checksumOf(parts), parts };
}

/** A keeper that restores this state, which is first checked whole. */
export function restorerOf(fit: unknown, data: unknown): Keeper {
  const { format, version } = (data ?? {}) as Record<string, unknown>;
  if (format !== FORMAT)
    throw new InputError("this is not a saved state; pass the result of save(), or its parsed JSON");
  if (typeof version === "number" && version > VERSION) {
    throw new InputError(
      `version: this state has format version ${version}, from a newer Trimtab; upgrade trimtab-mpc`,
    );
  }
  const { data: saved } = savedSchema.safeParse(data);
  if (!saved || saved.checksum !== checksumOf(saved.parts)) {
    throw new InputError("the saved state is damaged; save it again, or start afresh with reset");
  }
  if (saved.fits !== checksumOf(fit)) {
    throw new InputError(
      "this state was saved by a controller with another plant, delay, estimator or set of limited signals; " +
        "hand over with reset({ input }) instead",
    );
  }
  return new Keeper(true, saved.parts);
}
