import { channelsOf, hasRows, type Channel } from "../../controller/channels.js";
import type { Controller } from "../../controller/controller.js";
import type { ScenarioLimitChange } from "../../controller/description.js";
import { resolveLimits, writeLimits } from "../../controller/limit-changes.js";
import type { InputLimitChange, Limits } from "../../controller/types.js";
import type { LimitsMessage } from "../../links/change.js";
import { readMessage, writeMessage } from "./message.js";
import { respellLimits } from "./schema.js";
import { Timeline, type Moment } from "./timeline.js";

export interface Bounds {
  min: number;
  max: number;
}

/** By a channel's place in `channelsOf`. */
type Parts = Record<number, Partial<Bounds>>;

const GROUPS = {
  input: "inputs",
  move: "inputs",
  state: "states",
  output: "outputs",
  constraint: "constraints",
} as const;

/** A limit that falls due may cross one that was set meanwhile. As in the controller, the max then wins. */
function merge(earlier: Parts, later: Parts): Parts {
  const merged = { ...earlier };
  for (const [channel, change] of Object.entries(later)) {
    const bounds = (merged[+channel] = { ...earlier[+channel], ...change });
    if (bounds.min! > bounds.max!) bounds.min = bounds.max;
  }
  return merged;
}

/** The limits of a run. */
export class LimitSetting {
  private readonly channels: Channel[];
  private readonly timeline: Timeline<Parts>;

  constructor(
    private readonly controller: Controller,
    changes: readonly ScenarioLimitChange[],
  ) {
    const { model } = controller;
    this.channels = channelsOf(model);
    const initial = Object.fromEntries(this.channels.map(({ min, max }, channel) => [channel, { min, max }]));
    const script = changes.map(({ step, ...limits }) => ({ step, parts: this.read(limits, "scenario.limits.") }));
    this.timeline = new Timeline<Parts>({ name: "limits", sampleTime: model.sampleTime, initial, script, merge });
  }

  boundsOf(channel: number): Bounds {
    return this.timeline.latest[channel] as Bounds;
  }

  take(given: LimitsMessage): LimitsMessage {
    const latest = Object.values(this.timeline.latest) as Bounds[];
    const standing = Float64Array.from([...latest.map(({ min }) => min), ...latest.map(({ max }) => max)]);
    const message = readMessage<Limits, Parts>("limits", given, (limits, place) =>
      this.read(respellLimits(limits), place === "limits" ? "" : `${place}.`, standing),
    );
    this.timeline.add(message);
    // At once, since the samples of a gap before the next one are kept within them too.
    this.controller.setLimits(this.write(this.timeline.latest));
    return writeMessage(message, (parts) => this.write(parts));
  }

  update(moment: Moment): void {
    const { controller, timeline } = this;
    if (!timeline.advance(moment)) return;
    let { inForce } = timeline;
    controller.setLimits(this.write(inForce));
    const schedule = timeline.coming(moment.seq).map(({ step, parts }) => {
      inForce = merge(inForce, parts);
      return { step, ...this.write(Object.fromEntries(Object.keys(parts).map((at) => [at, inForce[+at]]))) };
    });
    controller.scheduleLimits(schedule);
  }

  standing(): LimitsMessage {
    return writeMessage(this.timeline.standing, (parts) => this.write(parts));
  }

  /** Refuses a change that would cross the bounds in `standing`, and brings those up to date. */
  private read(limits: Limits, prefix: string, standing?: Float64Array): Parts {
    const changes = resolveLimits(this.channels, limits, prefix);
    if (standing) writeLimits(standing, changes);
    const parts: Parts = {};
    for (const { channel, min, max } of changes) {
      parts[channel] = { ...parts[channel], ...(min !== undefined && { min }), ...(max !== undefined && { max }) };
    }
    return parts;
  }

  /** As `Controller.setLimits` takes them, and as JSON can hold them. */
  private write(parts: Parts): Limits {
    const limits: Partial<Record<keyof Limits, (InputLimitChange & { name: string })[]>> = {};
    const finite = (bound?: number): number | null | undefined => (Math.abs(bound!) === Infinity ? null : bound);
    for (const [at, bounds] of Object.entries(parts)) {
      const channel = this.channels[+at];
      if (!hasRows(channel)) continue;
      const { kind, name } = channel;
      const [min, max] = [finite(bounds.min), finite(bounds.max)];
      (limits[GROUPS[kind]] ??= []).push(kind === "move" ? { name, minMove: min, maxMove: max } : { name, min, max });
    }
    return limits;
  }
}
