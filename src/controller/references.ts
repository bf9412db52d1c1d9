import { InputError } from "../errors.js";
import { requireCount, requireKnownKeys, requireVector } from "./arguments.js";
import type { ModelDescription } from "./description.js";
import type { Reference, ScheduledReference } from "./types.js";

const PARTS = ["state", "output", "input"];
const SCHEDULED_PARTS = ["step", ...PARTS];

/** The references in force and those to come, each as one vector [state; output; input]. */
export class References {
  readonly current: Float64Array;
  readonly parts: Record<keyof Reference, Float64Array>;
  /** Set by any change to `current`, and cleared by whoever acts on it. */
  changed = true;
  /** The sample that the next step computes. */
  private now = 0;
  private schedule: ScheduledReference[] = [];
  private due = 0;
  /** The reference at some step ahead, and the first change that it does not hold yet. */
  readonly ahead: Float64Array;
  private dueAhead = 0;

  constructor(
    private readonly model: ModelDescription,
    private readonly outputFollowsState: boolean,
  ) {
    const [states, outputs] = [model.states.length, model.outputs.length];
    this.current = new Float64Array(states + outputs + model.inputs.length);
    this.ahead = new Float64Array(this.current.length);
    this.parts = {
      state: this.current.subarray(0, states),
      output: this.current.subarray(states, states + outputs),
      input: this.current.subarray(states + outputs),
    };
  }

  reset(): void {
    this.now = this.due = 0;
    this.schedule = [];
    this.set(this.model.operatingPoint);
  }

  set(reference: Reference): void {
    this.check(reference, PARTS);
    this.apply(reference, this.current);
    this.changed = true;
  }

  replaceSchedule(changes: readonly ScheduledReference[]): void {
    if (!Array.isArray(changes))
      throw new InputError("the references to come must be a list of {step, state, output, input}");
    const copy = (part?: ArrayLike<number>): Float64Array | undefined => part && Float64Array.from(part);
    const schedule = changes.map((change: ScheduledReference) => {
      this.check(change, SCHEDULED_PARTS);
      requireCount("reference.step", change.step, 0);
      const { step, state, output, input } = change;
      return { step: this.now + step, state: copy(state), output: copy(output), input: copy(input) };
    });
    this.schedule = schedule.sort((a, b) => a.step - b.step);
    this.due = 0;
  }

  /** Lets `samples` pass, putting in force each change that falls due on them. */
  advance(samples: number): void {
    this.now += samples;
    while (this.due < this.schedule.length && this.schedule[this.due].step < this.now) {
      this.apply(this.schedule[this.due++], this.current);
      this.changed = true;
    }
  }

  /** Starts `ahead` at the sample being computed. */
  rewind(): void {
    this.ahead.set(this.current);
    this.dueAhead = this.due;
  }

  /** Moves `ahead` on to this many samples after the one being computed, and says whether that changed it. */
  lookAhead(samples: number): boolean {
    const first = this.dueAhead;
    while (this.dueAhead < this.schedule.length && this.schedule[this.dueAhead].step < this.now + samples) {
      this.apply(this.schedule[this.dueAhead++], this.ahead);
    }
    return this.dueAhead > first;
  }

  private check(reference: Reference, keys: readonly string[]): void {
    requireKnownKeys("reference", reference, keys);
    const { state, output, input } = reference;
    if (state !== undefined) requireVector("reference.state", state, this.parts.state.length, "states");
    if (output !== undefined) requireVector("reference.output", output, this.parts.output.length, "outputs");
    if (input !== undefined) requireVector("reference.input", input, this.parts.input.length, "inputs");
  }

  private apply({ state, output, input }: Reference, target: Float64Array): void {
    const states = this.parts.state.length;
    if (state) target.set(state, 0);
    if (input) target.set(input, states + this.parts.output.length);
    if (output) target.set(output, states);
    else if (state && this.outputFollowsState) {
      const { C, outputOffset } = this.model.plant;
      for (let i = 0; i < C.length; i++) {
        target[states + i] = outputOffset[i];
        for (let j = 0; j < states; j++) target[states + i] += C[i][j] * state[j];
      }
    }
  }
}
