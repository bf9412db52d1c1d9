import type { ModelDescription } from "../controller/description.js";
import { DivergenceWatch } from "../plant/divergence.js";
import { SimulatedPlant } from "../plant/plant.js";
import type { TraceRow } from "../plant/trace.js";
import { GrowthWatch } from "./growth.js";
import type { Slot } from "./playback.js";
import { Script } from "./script.js";
import { timeOf } from "./sequence.js";

/** The simulated plant behind a device, and its trace. */
export class Rig {
  /** The state is beyond all bounds, so there is no point in going on. */
  ranAway = false;
  private readonly plant: SimulatedPlant;
  private readonly bounds: DivergenceWatch;
  private readonly growth: GrowthWatch;
  /** A row shows the command for its own step, so it waits `delay` samples to learn which one acted. */
  private readonly unfinished: TraceRow[] = [];
  private readonly script: Script;
  private step = 0;

  constructor(
    private readonly model: ModelDescription,
    private readonly steps: number,
  ) {
    this.plant = new SimulatedPlant(model);
    this.bounds = new DivergenceWatch(this.plant.motion, steps);
    this.growth = new GrowthWatch(this.plant.motion);
    this.script = new Script(model);
  }

  get diverged(): boolean {
    return this.ranAway || this.growth.isExponential;
  }

  measure(): { readings: number[]; disturbances?: number[]; applied: number[] } {
    const { measurement, disturbance, appliedInput } = this.plant;
    const disturbances = disturbance.length > 0 ? [...disturbance] : undefined;
    return { readings: [...measurement], disturbances, applied: [...appliedInput] };
  }

  /** Lets `input` act for a sample, and returns the row that this completes. */
  advance({ input, status }: Slot): TraceRow | undefined {
    const { plant } = this;
    if (this.step < this.steps) {
      const begun = this.beginRow();
      // The device has already held the command for the model's delay.
      plant.advance(input, { delayed: false });
      this.unfinished.push(Object.assign(begun, { output: [...plant.drivenOutput] }));
      this.ranAway = this.bounds.hasRunAway(plant.motion);
      this.growth.add(plant.motion);
    }
    const row = this.step++ >= this.model.delay ? this.unfinished.shift() : undefined;
    return row && Object.assign(row, { input, status });
  }

  private beginRow(): TraceRow {
    const { plant, step, model } = this;
    const { readings: measurement, disturbances: disturbance } = this.measure();
    const truth = { state: plant.showsState ? [...plant.state] : undefined, measurement, disturbance };
    const unknown = { input: [], status: "", iterations: 0, solveMicroseconds: 0 };
    return { step, time: timeOf(step, model.sampleTime), ...truth, ...this.script.at(step), ...unknown };
  }
}
