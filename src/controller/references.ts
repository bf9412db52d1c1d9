import { requireKnownKeys, requireSchedule, requireVector } from "./arguments.js";
import type { ModelDescription } from "./description.js";
import type { Dynamics } from "./dynamics.js";
import type { Keeper } from "./saved.js";
import { Schedule } from "./schedule.js";
import type { Reference, ScheduledReference } from "./types.js";

const PARTS = ["state", "output", "input"];

/** The references in force and those to come, each as one vector [state; output; input]. */
export class References {
  readonly schedule: Schedule;
  readonly parts: Record<keyof Reference, Float64Array>;
  private readonly resting: Float64Array;

  constructor(
    { states, outputs, operatingPoint, preview, delay }: ModelDescription,
    private readonly dynamics: Dynamics,
    public outputFollowsState: boolean,
  ) {
    this.resting = Float64Array.from([operatingPoint.state, operatingPoint.output, operatingPoint.input].flat());
    this.schedule = new Schedule(this.resting.length, preview, delay);
    const { current } = this.schedule;
    this.parts = {
      state: current.subarray(0, states.length),
      output: current.subarray(states.length, states.length + outputs.length),
      input: current.subarray(states.length + outputs.length),
    };
  }

  reset(): void {
    this.schedule.reset(this.resting);
  }

  set(reference: Reference): void {
    requireKnownKeys("reference", reference, PARTS);
    this.write(this.schedule.current, reference);
    this.schedule.hasChanged = true;
  }

  replaceSchedule(changes: readonly ScheduledReference[]): void {
    requireSchedule("reference", "references", changes, PARTS);
    const blank = (): Float64Array => new Float64Array(this.resting.length).fill(NaN);
    this.schedule.replace(changes.map((change) => ({ step: change.step, values: this.write(blank(), change) })));
  }

  keep(keeper: Keeper): void {
    this.schedule.keep(keeper, this.resting);
  }

  private write(target: Float64Array, { state, output, input }: Reference): Float64Array {
    const states = this.parts.state.length;
    const outputs = this.parts.output.length;
    if (state !== undefined) requireVector("reference.state", state, states, "states");
    if (output !== undefined) requireVector("reference.output", output, outputs, "outputs");
    if (input !== undefined) requireVector("reference.input", input, this.parts.input.length, "inputs");
    if (state) target.set(state, 0);
    if (input) target.set(input, states + outputs);
    if (output) target.set(output, states);
    else if (state && this.outputFollowsState) target.set(this.dynamics.outputsOfState(target), states);
    return target;
  }
}
