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
}

/** Every channel of a model. A compiled row names its channel by its place in this list, so the order is fixed. */
export function channelsOf(model: ModelDescription): Channel[] {
  const of = (kind: ChannelKind, signals: Omit<LimitedSignal, "unit">[]): Channel[] =>
    signals.map(({ name, min, max, soft }, index) => {
      return { kind, index, name, min: min ?? -Infinity, max: max ?? Infinity, slope: soft ?? Infinity };
    });
  const inputs = model.inputs.map((input) => ({ ...input, soft: null }));
  const moves = inputs.map((input) => ({ ...input, min: input.minMove, max: input.maxMove }));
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
