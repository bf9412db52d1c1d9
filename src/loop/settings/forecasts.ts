import type { Controller } from "../../controller/controller.js";
import type { Scenario, ValueChange } from "../../controller/description.js";
import { InputError } from "../../errors.js";
import type { ForecastMessage, Values } from "../../links/change.js";
import { everyValue, readMessage, writeMessage, type Message } from "./message.js";
import { Timeline, type Moment, type Scheduled, type TimelineRules } from "./timeline.js";

interface Parts {
  value?: number[];
}

const scriptOf = (changes: readonly ValueChange[] = []): Scheduled<Parts>[] =>
  changes.map(({ step, value }) => ({ step, parts: { value } }));

/** A vector that is known ahead. When its preview runs out, the last value holds. */
abstract class Forecast {
  protected readonly timeline: Timeline<Parts>;

  constructor(
    protected readonly controller: Controller,
    private readonly kind: "disturbances" | "prices",
    rules: Pick<TimelineRules<Parts>, "initial" | "script" | "foretold">,
  ) {
    this.timeline = new Timeline({ name: kind, sampleTime: controller.model.sampleTime, ...rules });
  }

  protected read(given: ForecastMessage, signals: readonly { name: string }[], present: number[]): Message<Parts> {
    let standing = present;
    return readMessage<{ value?: Values }, Parts>(this.kind, given, ({ value }, place) => {
      if (value !== undefined) return { value: (standing = everyValue(`${place}.value`, value, signals, standing)) };
      if (place !== this.kind) throw new InputError(`${place} has no value`);
      return {};
    });
  }

  protected add(message: Message<Parts>): ForecastMessage {
    this.timeline.add(message);
    return writeMessage(message, (parts) => parts);
  }

  /** What is to come, if the controller must be told. */
  protected advance(moment: Moment): ValueChange[] | undefined {
    const { timeline } = this;
    const hadPreview = timeline.hasPreview;
    const isNews = timeline.advance(moment);
    if (hadPreview && !timeline.hasPreview) {
      moment.notice(`sample ${moment.seq}: the ${this.kind} ahead have run out, so the last holds until more are sent`);
    }
    return isNews ? timeline.coming(moment.seq).map(({ step, parts }) => ({ step, value: parts.value! })) : undefined;
  }
}

export class PriceSetting extends Forecast {
  constructor(controller: Controller, follows: Scenario | null) {
    const initial = { value: controller.model.inputs.map(({ price = 0 }) => price) };
    const foretold = follows?.forecast?.prices && scriptOf(follows.forecast.prices);
    super(controller, "prices", { initial, script: scriptOf(follows?.prices), foretold });
  }

  get isInUse(): boolean {
    return this.controller.model.inputs.some(({ price }) => price !== undefined);
  }

  take(given: ForecastMessage): ForecastMessage {
    if (!this.isInUse) throw new InputError('prices: no input has one; give it "price: 0" in the model file');
    const message = this.read(given, this.controller.model.inputs, this.timeline.latest.value!);
    // The controller knows which prices it can take. This schedule is replaced before its next step.
    const all = [...(message.preview ?? []), message].flatMap(({ parts: { value } }) => (value ? [value] : []));
    this.controller.schedulePrices(all.map((value, step) => ({ step, value })));
    return this.add(message);
  }

  update(moment: Moment): void {
    const schedule = this.advance(moment);
    if (!schedule || !this.isInUse) return;
    this.controller.setPrices(this.timeline.inForce.value!);
    this.controller.schedulePrices(schedule);
  }

  standing(): ForecastMessage {
    return writeMessage(this.timeline.standing, (parts) => parts);
  }
}

/** The present value of each disturbance is the newer of what the device measured and what was forecast for now. */
export class DisturbanceSetting extends Forecast {
  readonly present: number[];
  private readonly atRest: number[];
  private taken?: number[];

  /** A device has disturbances of its own, so the scenario's serve only as a forecast. */
  constructor(controller: Controller, follows: Scenario | null) {
    const { operatingPoint, disturbances, foresees } = controller.model;
    const forecast = foresees?.includes("disturbances")
      ? (follows?.forecast?.disturbances ?? follows?.disturbances)
      : [];
    super(controller, "disturbances", { initial: {}, script: scriptOf(forecast) });
    this.atRest = operatingPoint.disturbance ?? disturbances.map(() => 0);
    this.present = [...this.atRest];
  }

  get isInUse(): boolean {
    return this.present.length > 0;
  }

  take(given: ForecastMessage): ForecastMessage {
    if (!this.isInUse) throw new InputError("disturbances: the model has none");
    return this.add(this.read(given, this.controller.model.disturbances, this.latest));
  }

  update(moment: Moment, measured?: readonly number[]): void {
    const { controller, present } = this;
    if (!this.isInUse) return;
    const schedule = this.advance(moment);
    const { value } = this.timeline.inForce;
    if (moment.starting || value !== this.taken) Object.assign(present, (this.taken = value) ?? this.atRest);
    if (moment.starting && !measured && !value) {
      const names = controller.model.disturbances.map(({ name }) => name).join(", ");
      moment.notice(`the device sends no disturbances (${names}), so they are taken as ${present.join(", ")}`);
    }
    measured?.forEach((reading, i) => Number.isNaN(reading) || (present[i] = reading));
    if (schedule) controller.scheduleDisturbances(schedule);
    controller.setDisturbance(present);
  }

  standing(): ForecastMessage {
    return { ...writeMessage(this.timeline.standing, (parts) => parts), value: this.latest };
  }

  private get latest(): number[] {
    const { value } = this.timeline.latest;
    return value && value !== this.taken ? value : [...this.present];
  }
}
