import type { Controller } from "../../controller/controller.js";
import type { Scenario } from "../../controller/description.js";
import type { Change } from "../../links/change.js";
import { DisturbanceSetting, PriceSetting } from "./forecasts.js";
import { LimitSetting } from "./limits.js";
import { ManualSetting } from "./manual.js";
import { ReferenceSetting } from "./references.js";
import { parseChange } from "./schema.js";
import type { Moment } from "./timeline.js";

/** All that can be changed while a controller runs. Every change is checked and applied here, whatever carried it. */
export class Settings {
  readonly disturbances: DisturbanceSetting;
  readonly manual: ManualSetting;
  private readonly references: ReferenceSetting;
  private readonly limits: LimitSetting;
  private readonly prices: PriceSetting;

  constructor(
    private readonly controller: Controller,
    follows: Scenario | null,
  ) {
    this.references = new ReferenceSetting(controller, follows?.reference ?? []);
    this.limits = new LimitSetting(controller, follows?.limits ?? []);
    this.disturbances = new DisturbanceSetting(controller, follows);
    this.prices = new PriceSetting(controller, follows);
    this.manual = new ManualSetting(controller, this.limits);
  }

  /** Takes all of a change or, with an `InputError`, none. Returns it as plain data that has the same effect. */
  change(given: unknown): Change {
    const change = parseChange(given);
    if ("reference" in change) return { reference: this.references.take(change.reference) };
    if ("limits" in change) return { limits: this.limits.take(change.limits) };
    if ("disturbances" in change) return { disturbances: this.disturbances.take(change.disturbances) };
    if ("prices" in change) return { prices: this.prices.take(change.prices) };
    if ("manual" in change) return { manual: this.manual.take(change.manual) };
    // The controller itself keeps these through a restart, and in its saved state.
    if ("weights" in change) this.controller.setWeights(change.weights);
    if ("plant" in change) this.controller.setPlant(change.plant);
    if ("plantAhead" in change) this.controller.setPlantAhead(change.plantAhead);
    return change;
  }

  /** Call before each step, with the input that the plant has and the disturbances that the device measured. */
  update(moment: Moment, lastInput: readonly number[], measured?: readonly number[]): void {
    this.references.update(moment);
    this.limits.update(moment);
    this.disturbances.update(moment, measured);
    this.prices.update(moment);
    this.manual.update(moment.starting, lastInput);
  }

  /** The changes that bring another run of this model to the same settings. */
  standing(): Change[] {
    return [
      ...this.references.standing().map((reference) => ({ reference })),
      { limits: this.limits.standing() },
      ...(this.disturbances.isInUse ? [{ disturbances: this.disturbances.standing() }] : []),
      ...(this.prices.isInUse ? [{ prices: this.prices.standing() }] : []),
      { manual: this.manual.standing() },
    ];
  }
}
