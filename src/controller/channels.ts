import type { LimitedSignal, ModelDescription } from "./description.js";

export type ChannelKind = "input" | "move" | "state" | "output" | "constraint";

/** Something that can be limited. Infinite bounds are no limit, and an infinite slope is a hard one. */
export interface Channel {
  kind: ChannelKind;
  /** Its place among those of its kind. */
  index: number;
  name: string;
  min: number;
  max: number;
  slope: number;
  /** A violation costs half of this times its square. Infinite where the limit is hard or has a slope. */
  stiffness: number;
  /** It has rows even without a limit. */
  limitable: boolean;
}

/** Every channel of a model. A compiled row names its channel by its place in this list, so the order is fixed. */
export function channelsOf(model: ModelDescription): Channel[] {
  const of = (kind: ChannelKind, signals: Omit<LimitedSignal, "unit">[]): Channel[] =>
    signals.map(({ name, min, max, soft, softSquared, limitable = false }, index) => {
      const softness = { slope: soft ?? Infinity, stiffness: softSquared ?? Infinity };
      return { kind, index, name, min: min ?? -Infinity, max: max ?? Infinity, ...softness, limitable };
    });
  const inputs = model.inputs.map((input) => ({ ...input, soft: null }));
  const moves = inputs.map((input) => ({
    ...input,
    min: input.minMove,
    max: input.maxMove,
    limitable: input.moveLimitable,
  }));
  return [
    ...of("input", inputs),
    ...of("move", moves),
    ...of("state", model.states),
    ...of("output", model.outputs),
    ...of("constraint", model.constraints),
  ];
}

export function isLimited({ min, max }: Channel): boolean {
  return min > -Infinity || max < Infinity;
}

/** Whether the problem has rows for it. */
export function hasRows(channel: Channel): boolean {
  return channel.limitable || isLimited(channel);
}
