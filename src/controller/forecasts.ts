import { InputError } from "../errors.js";
import { requireSchedule, requireVector } from "./arguments.js";
import type { CompiledContent, ParameterLayout } from "./compiled.js";
import type { ModelDescription } from "./description.js";
import { copy } from "./linear.js";
import type { Keeper } from "./saved.js";
import { Schedule, type Change } from "./schedule.js";
import type { ScheduledValue } from "./types.js";

/** The measured disturbances and the prices, now and to come. */
export class Forecasts {
  readonly disturbances: Schedule;
  readonly prices: Schedule;
  private readonly model: ModelDescription;
  private readonly layout: ParameterLayout;
  private readonly restingDisturbance: Float64Array;
  private readonly modelPrices: Float64Array;

  constructor({ model, layout }: CompiledContent) {
    const { disturbances, inputs, operatingPoint, foresees = [], delay } = model;
    this.model = model;
    this.layout = layout;
    this.disturbances = new Schedule(disturbances.length, foresees.includes("disturbances"), delay);
    this.prices = new Schedule(inputs.length, foresees.includes("prices"), delay);
    this.restingDisturbance = Float64Array.from(disturbances, (_, i) => operatingPoint.disturbance?.[i] ?? 0);
    this.modelPrices = Float64Array.from(inputs, ({ price }) => price ?? 0);
  }

  reset(): void {
    this.disturbances.reset(this.restingDisturbance);
    this.prices.reset(this.modelPrices);
  }

  /** A measurement takes the place of what was forecast for the same sample. */
  setDisturbance(disturbance: ArrayLike<number>): void {
    requireVector("the disturbance", disturbance, this.restingDisturbance.length, "disturbances");
    this.disturbances.current.set(disturbance);
    this.disturbances.dropNext();
  }

  setPrices(prices: ArrayLike<number>): void {
    this.requirePrices("prices", prices);
    this.prices.current.set(prices);
    this.prices.hasChanged = true;
  }

  scheduleDisturbances(changes: readonly ScheduledValue[]): void {
    requireSchedule("disturbance", "disturbances", changes, ["value"]);
    changes.forEach(({ value }, i) =>
      requireVector(`disturbances[${i}].value`, value, this.restingDisturbance.length, "disturbances"),
    );
    this.disturbances.replace(changes.map(toChange));
  }

  schedulePrices(changes: readonly ScheduledValue[]): void {
    requireSchedule("price", "prices", changes, ["value"]);
    changes.forEach(({ value }, i) => this.requirePrices(`prices[${i}].value`, value));
    this.prices.replace(changes.map(toChange));
  }

  writeDisturbances(theta: Float64Array): void {
    const { disturbances, layout } = this;
    const count = disturbances.current.length;
    if (count === 0) return;
    disturbances.rewind();
    disturbances.lookAhead(0);
    copy(theta, disturbances.ahead, layout.disturbances);
    if (layout.forecast === undefined) return;
    for (let k = 1; k <= this.model.horizon; k++) {
      disturbances.lookAhead(k);
      copy(theta, disturbances.ahead, layout.forecast + (k - 1) * count);
    }
  }

  writePrices(theta: Float64Array): void {
    const { prices } = this;
    if (!this.layout.prices || !prices.hasChanged) return;
    const { inputs, slots } = this.layout.prices;
    prices.hasChanged = false;
    prices.rewind();
    for (let k = 0, at = this.layout.prices.at; k < slots; k++) {
      prices.lookAhead(k);
      for (let i = 0; i < inputs.length; i++) theta[at++] = prices.ahead[inputs[i]];
    }
  }

  keep(keeper: Keeper): void {
    this.disturbances.keep(keeper.within("disturbances"), this.restingDisturbance);
    this.prices.keep(keeper.within("prices"), this.modelPrices);
  }

  private requirePrices(place: string, prices: ArrayLike<number>): void {
    const { inputs } = this.model;
    requireVector(place, prices, inputs.length, "inputs");
    for (let i = 0; i < inputs.length; i++) {
      if (prices[i] === 0 || inputs[i].price !== undefined) continue;
      throw new InputError(
        `${place}[${i}] is ${prices[i]}, but ${JSON.stringify(inputs[i].name)} was compiled with no price; ` +
          "give it one in the model file, even 0",
      );
    }
  }
}

function toChange({ step, value }: ScheduledValue): Change {
  return { step, values: Float64Array.from(value) };
}
