import type { Controller } from "../controller/controller.js";
import type { Scenario } from "../controller/description.js";
import type { Limits, Playout, Status } from "../controller/types.js";
import type { Measurement, ReferenceMessage } from "../links/link.js";
import { dot } from "../plant/dot.js";
import type { TraceRow } from "../plant/trace.js";
import { ReferenceBook } from "./references.js";
import { samplesBetween, timeOf } from "./sequence.js";

export interface Answer {
  plan: number[][];
  status: Status;
  iterations: number;
  solveMicroseconds: number;
  /** Samples since the last step that the controller never saw. */
  skipped: number;
}

/** Everything in a run that decides its inputs, with no clock and no link. A live loop and a replay both drive it. */
export class Session {
  private readonly references: ReferenceBook;
  private readonly disturbances: number[];
  private seq?: number;

  constructor(
    readonly controller: Controller,
    follows: Scenario | null,
  ) {
    const { model } = controller;
    this.references = new ReferenceBook(model, follows?.reference ?? []);
    this.disturbances = model.disturbances.map(() => 0);
  }

  /** Returns the message as plain data, for the log. */
  setReference(message: ReferenceMessage): ReferenceMessage {
    return this.references.add(message);
  }

  setLimits(limits: Limits): void {
    this.controller.setLimits(limits);
  }

  /** `starting` marks the device's first measurement, or its first after a restart. By default it plays whole plans. */
  answer({ seq, readings, disturbances, applied }: Measurement, starting: boolean, playout?: Playout): Answer {
    const { controller } = this;
    const skipped = starting || this.seq === undefined ? 0 : samplesBetween(this.seq, seq) - 1;
    this.seq = seq;
    if (starting) {
      controller.reset({ input: applied });
      this.disturbances.fill(0);
    }
    if (skipped > 0) controller.skipWith(skipped, playout ?? { planSteps: controller.model.horizon, heldSamples: 0 });
    if (applied && !starting) controller.setAppliedInput(applied);
    disturbances?.forEach((value, i) => Number.isNaN(value) || (this.disturbances[i] = value));
    if (this.disturbances.length > 0) controller.setDisturbance(this.disturbances);
    this.references.update(controller, seq, starting);

    const began = performance.now();
    const { status, iterations } = controller.step(readings);
    const solveMicroseconds = Math.round(1e4 * (performance.now() - began)) / 10;
    return { plan: this.plan(), status, iterations, solveMicroseconds, skipped };
  }

  /** The sample just answered, as the controller saw it. */
  row({ seq, readings }: Measurement, { plan, status, iterations, solveMicroseconds }: Answer): TraceRow {
    const { model, estimate, reference } = this.controller;
    const { C, outputOffset } = model.plant;
    return {
      step: seq,
      time: timeOf(seq, model.sampleTime),
      ...(model.measures === "state"
        ? { state: readings, output: C.map((row, i) => dot(row, readings) + outputOffset[i]) }
        : { output: readings, estimate: Array.from(estimate) }),
      measurement: readings,
      disturbance: this.disturbances.length > 0 ? [...this.disturbances] : undefined,
      input: plan[0],
      reference: { state: [...reference.state], output: [...reference.output], input: [...reference.input] },
      status,
      iterations,
      solveMicroseconds,
    };
  }

  private plan(): number[][] {
    const flat = this.controller.plan();
    const inputs = this.controller.model.inputs.length;
    const plan: number[][] = [];
    for (let at = 0; at < flat.length;) {
      const input: number[] = [];
      while (input.length < inputs) input.push(flat[at++]);
      plan.push(input);
    }
    return plan;
  }
}
