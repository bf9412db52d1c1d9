// Flies generated code through a scenario, in closed loop with the simulated plant.
import type { ModelDescription, Scenario } from "../../src/controller/description.js";
import { SimulatedPlant } from "../../src/plant/plant.js";
import { cuesOf, type Cue } from "./cues.js";
import type { NativeController, NativeStep } from "./native.js";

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
      const [refused] = await this.controller.call(`schedule_${subject}`, ahead, ...words);
      if (refused) throw new Error(`the generated controller refused the scenario's ${subject} at step ${step}`);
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
