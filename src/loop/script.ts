import { channelsOf, type Channel } from "../controller/channels.js";
import type { ModelDescription } from "../controller/description.js";
import { resolveLimits, writeLimits } from "../controller/limit-changes.js";
import type { TraceRow } from "../plant/trace.js";

type Settings = Pick<TraceRow, "reference" | "limits" | "prices">;

/** The scenario's references, limits and prices, for the trace of a plant that has no controller to ask. */
export class Script {
  private readonly channels: Channel[];
  private readonly bounds: Float64Array;
  private readonly settings: Settings;
  private readonly next = { reference: 0, limits: 0, prices: 0 };

  constructor(private readonly model: ModelDescription) {
    const channels = (this.channels = channelsOf(model));
    this.bounds = Float64Array.from([...channels.map(({ min }) => min), ...channels.map(({ max }) => max)]);
    this.settings = { reference: model.operatingPoint };
  }

  /** Steps must come in order. */
  at(now: number): Settings {
    const { settings, next, channels, bounds } = this;
    const { reference = [], limits = [], prices = [] } = this.model.scenario ?? {};
    while (reference[next.reference]?.step <= now) {
      const before = settings.reference;
      const { state = before.state, output = before.output, input = before.input } = reference[next.reference++];
      settings.reference = { state, output, input };
    }
    while (limits[next.limits]?.step <= now) {
      const { inputs, states, outputs, constraints } = limits[next.limits++];
      const all = [...writeLimits(bounds, resolveLimits(channels, { inputs, states, outputs, constraints }))];
      settings.limits = { min: all.slice(0, channels.length), max: all.slice(channels.length) };
    }
    while (prices[next.prices]?.step <= now) settings.prices = prices[next.prices++].value;
    return { ...settings };
  }
}
