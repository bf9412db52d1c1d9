import { z } from "zod";
import { requireVector } from "../controller/arguments.js";
import type { Controller } from "../controller/controller.js";
import type { Scenario } from "../controller/description.js";
import type { Playout, SensorFault, Status, StepResult } from "../controller/types.js";
import { InputError } from "../errors.js";
import type { Measurement } from "../links/link.js";
import { annotator } from "../plant/annotate.js";
import type { TraceRow } from "../plant/trace.js";
import { samplesBetween } from "./sequence.js";
import { Settings } from "./settings/settings.js";

export interface Answer {
  plan: number[][];
  status: Status;
  iterations: number;
  solveMicroseconds: number;
  /** Samples since the last step that the controller never saw. */
  skipped: number;
  /** Left out when all are well. */
  sensorFaults?: SensorFault[];
  lost?: true;
  /** Some input is in manual. */
  isManual: boolean;
  /** The time of day, if the answer depended on it. */
  clock?: number;
}

export interface Circumstances {
  /** The measurement is the device's first, or its first after a restart. */
  starting: boolean;
  /** By default the device plays whole plans. */
  playout?: Playout;
  /**
   * In place of the applied input, where that is only the device's rounding of the command. Counted from the rounded
   * value, a move of less than a step would be lost at every sample, and leave an offset for good.
   */
  unrounded?: number[];
  /** The time of day in milliseconds. Default: now. */
  clock?: number;
}

const stateSchema = z.object({
  settings: z.array(z.unknown()),
  controller: z.unknown(),
  input: z.array(z.number()),
  /** Left out before the first sample. */
  seq: z.int().nonnegative().optional(),
});
export type SessionState = z.infer<typeof stateSchema>;

/** Everything in a run that decides its inputs, with no link. A live loop and a replay both drive it. */
export class Session {
  /** The sample last answered. */
  seq?: number;
  /** The input that the plant had at the last start, or would have by default. */
  firstInput: number[];
  readonly settings: Settings;
  /** Adds what the last step knew of limits, prices and sensors. */
  readonly annotate: (row: TraceRow) => void;
  private result?: StepResult;
  lastInput: number[];

  constructor(
    readonly controller: Controller,
    follows: Scenario | null,
    private readonly notice: (text: string) => void = () => {},
  ) {
    this.settings = new Settings(controller, follows);
    const annotate = annotator(controller);
    this.annotate = (row) => annotate(row, this.result!);
    this.firstInput = this.lastInput = this.defaultInput;
  }

  answer(measurement: Measurement, circumstances: Circumstances): Answer {
    const { controller, settings, notice } = this;
    const { seq, readings, disturbances } = measurement;
    const { starting, playout, unrounded: applied = measurement.applied } = circumstances;
    const skipped = starting || this.seq === undefined ? 0 : samplesBetween(this.seq, seq) - 1;
    this.seq = seq;
    if (starting) {
      this.firstInput = this.lastInput = applied ?? this.defaultInput;
      controller.reset({ input: applied });
    }
    if (skipped > 0) controller.skipWith(skipped, playout ?? { planSteps: controller.model.horizon, heldSamples: 0 });
    if (applied && !starting) controller.setAppliedInput(applied);
    let clock: number | undefined;
    const moment = { seq, starting, notice, clock: () => (clock ??= circumstances.clock ?? Date.now()) };
    settings.update(moment, controller.model.delay === 0 && applied ? applied : this.lastInput, disturbances);

    const began = performance.now();
    const result = (this.result = controller.step(readings));
    const solveMicroseconds = Math.round(1e4 * (performance.now() - began)) / 10;
    const { status, iterations } = result;
    const plan = rowsOf(controller.plan(), this.lastInput.length);
    this.lastInput = plan[0];
    const sensorFaults = result.sensorFaults.length > 0 ? [...result.sensorFaults] : undefined;
    const lost = result.lost || undefined;
    const isManual = settings.manual.isInUse;
    return { plan, status, iterations, solveMicroseconds, skipped, sensorFaults, lost, isManual, clock };
  }

  /** On a standby: the device was given this in place of the last answer. Says whether the two differ. */
  follow(input: number[]): boolean {
    requireVector("the input that was followed", input, this.lastInput.length, "inputs");
    if (input.every((value, i) => value === this.lastInput[i])) return false;
    this.controller.replaceCommand((this.lastInput = input));
    return true;
  }

  save(): SessionState {
    const { seq, lastInput: input, controller } = this;
    return { settings: this.settings.standing(), controller: controller.save(), input, seq };
  }

  /** Takes as much of another run's state as fits this model. Says whether it now goes on from that run's sample. */
  restore(state: unknown): boolean {
    const { data } = stateSchema.safeParse(state);
    if (!data) throw new InputError("the running state is damaged");
    const fits = this.attempt(() => {
      requireVector("its input", data.input, this.lastInput.length, "inputs");
      this.controller.restore(data.controller);
      [this.seq, this.lastInput] = [data.seq ?? this.seq, data.input];
    });
    for (const change of data.settings) this.attempt(() => this.settings.change(change));
    return fits && data.seq !== undefined;
  }

  private get defaultInput(): number[] {
    const { scenario, operatingPoint } = this.controller.model;
    return scenario?.initialInput ?? operatingPoint.input;
  }

  private attempt(action: () => void): boolean {
    try {
      action();
      return true;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.notice(
        `part of the active controller's state does not fit this one, so a takeover may bump: ${error.message}`,
      );
      return false;
    }
  }
}

function rowsOf(flat: Float64Array, width: number): number[][] {
  const rows: number[][] = [];
  for (let at = 0; at < flat.length;) {
    const row: number[] = [];
    while (row.length < width) row.push(flat[at++]);
    rows.push(row);
  }
  return rows;
}
