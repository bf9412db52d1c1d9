// Flies generated code through a scenario, in closed loop with the simulated plant.
import type { ModelDescription, Scenario } from "../../src/controller/description.js";
import { SimulatedPlant } from "../../src/plant/plant.js";
import { cuesOf, type Cue } from "./cues.js";
import { referenceWords, type NativeController, type NativeStep } from "./native.js";

/** Passes on a scenario's references: each when it is due or, with preview, as early as there is room for it. */
export class ReferenceFeed {
  private next = 0;

  constructor(
    private readonly controller: NativeController,
    private readonly changes: Scenario["reference"],
    private readonly preview: boolean,
  ) {}

  async before(step: number): Promise<void> {
    for (; this.next < this.changes.length; this.next++) {
      const change = this.changes[this.next];
      if (change.step > step && !this.preview) return;
      const ahead = Math.max(0, change.step - step);
      const [refused] = await this.controller.call("schedule_reference", ahead, ...referenceWords(change));
      if (refused) return;
    }
  }
}

/** Makes each of a scenario's calls when its sample comes. */
export class CueFeed {
  private next = 0;

  constructor(
    private readonly controller: NativeController,
    private readonly cues: Cue[],
  ) {}

  async before(step: number): Promise<void> {
    while (this.cues[this.next]?.sample <= step) {
      const { subject, ahead, words } = this.cues[this.next++];
      const name = `${ahead > 0 ? "schedule" : "set"}_${subject}`;
      const [refused] = await this.controller.call(name, ...(ahead > 0 ? [ahead] : []), ...words);
      if (refused) throw new Error(`the generated controller refused ${name} at step ${step}`);
    }
  }
}

/** The controller must be fresh. */
export async function flyNative(
  controller: NativeController,
  model: ModelDescription,
  scenario: Scenario,
): Promise<NativeStep[]> {
  const plant = new SimulatedPlant({ ...model, scenario });
  const feed = new CueFeed(controller, cuesOf(model, scenario));
  const steps: NativeStep[] = [];
  while (plant.step < scenario.steps) {
    await feed.before(plant.step);
    if (model.disturbances.length > 0) await controller.call("set_disturbance", ...plant.disturbance);
    const step = await controller.step(plant.measurement);
    steps.push(step);
    plant.advance(step.u);
  }
  return steps;
}
