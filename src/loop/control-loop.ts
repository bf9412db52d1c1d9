import { setTimeout as sleep } from "node:timers/promises";
import { Controller } from "../controller/controller.js";
import type { ModelDescription } from "../controller/description.js";
import type { ControllerOptions, Limits } from "../controller/types.js";
import { InputError } from "../errors.js";
import { parseAddress } from "../links/address.js";
import { checkMeasurement, printable } from "../links/check.js";
import { createControllerLink } from "../links/create.js";
import { layoutOf, type Layout } from "../links/layout.js";
import { Drop, type Command, type ControllerLink, type Measurement } from "../links/link.js";
import type { ReferenceMessage, ToController } from "../links/link.js";
import { Endpoint, type EndOptions } from "./endpoint.js";
import { RunLog } from "./run-log.js";
import { samplesBetween, SequenceTracker } from "./sequence.js";
import { Session, type Answer } from "./session.js";
import type { LinkSummary } from "./supervisor.js";
import { Tally, type LoopCounts } from "./tally.js";

export interface LoopOptions extends EndOptions<ControllerLink> {
  /** Follow the scenario's references by sequence number, and finish at its end. */
  scenario?: boolean;
  /** The path of a log for `replayLog`. */
  log?: string;
  solver?: ControllerOptions;
}

export interface LoopSummary extends LinkSummary, LoopCounts {
  /** Why the log is incomplete, if it is. */
  logFailure?: string;
}

/** After the end, the safe input answers every measurement for two samples, within these seconds. */
const LINGER = { samples: 2, min: 0.25, max: 1, rounds: 3 };
const STALE = new Drop("stale", "a measurement older than the last");
const SUPERSEDED = new Drop("superseded", "a measurement that a newer one overtook before it was answered");

/** Rigs that share a compiled controller share its code too, so one warm-up serves them all. */
const warmedUp = new WeakSet<object>();

/** A controller on a link. The device owns the clock: each measurement is answered as it arrives. */
export class ControlLoop extends Endpoint<ToController, Command> {
  readonly model: ModelDescription;
  private readonly session: Session;
  private readonly layout: Layout;
  private readonly tracker = new SequenceTracker();
  private readonly tally: Tally;
  private readonly lastSeq: number;
  /** The model's own, whatever the limits have become: a device that loses the link falls to the same. */
  private readonly safeInput: number[];
  private readonly log?: RunLog;
  private isOpen = false;
  private waiting?: { measurement: Measurement; starting: boolean; arrived: number };
  private newest?: Measurement;
  private lastCommand?: Command;

  constructor(
    compiled: unknown,
    private readonly options: LoopOptions,
  ) {
    const controller = new Controller(compiled, options?.solver);
    super("device", controller.model.sampleTime, options, ["scenario", "log", "solver"]);
    const { scenario = false, link, log, solver } = options;
    this.model = controller.model;
    this.layout = layoutOf(this.model);
    this.safeInput = this.model.inputs.map(({ safe }) => safe);
    this.tally = new Tally(this.model.sampleTime, (text) => this.notice(text));
    const follows = scenario ? this.model.scenario : null;
    if (scenario && !follows) throw new InputError(`"${this.model.name}" has no scenario to follow`);
    this.session = new Session(controller, follows);
    this.lastSeq = (options.steps ?? follows?.steps ?? Infinity) - 1;
    if (log !== undefined) {
      const name = typeof link === "string" ? parseAddress(link).name : link.name;
      const run = { link: name, scenario, options: { ...solver, kernel: controller.kernel }, controller: compiled };
      this.log = new RunLog(log, run, (failure) => options.onNotice?.(failure));
    }
    if (!warmedUp.has(compiled as object)) controller.warmUp();
    warmedUp.add(compiled as object);
  }

  /** Resolves when the run has ended, the safe input is sent and the log is written. Rejects if it cannot start. */
  async run(): Promise<LoopSummary> {
    const { link } = this.options;
    try {
      await this.live(async () => (typeof link === "string" ? createControllerLink(link, this.layout) : link));
    } finally {
      if (this.isOpen) this.log?.write({ type: "end", summary: this.summary() });
      await this.log?.close();
    }
    return this.summary();
  }

  /** Takes effect at the next sample, and outlasts a restart of the device. */
  setReference(message: ReferenceMessage): void {
    const reference = this.session.setReference(message);
    this.log?.write({ type: "reference", reference });
  }

  setLimits(limits: Limits): void {
    this.session.setLimits(limits);
    this.log?.write({ type: "limits", limits });
  }

  /** The run so far. */
  summary(): LoopSummary {
    return { ...this.linkSummary(), ...this.tally.counts(), logFailure: this.log?.failure };
  }

  protected receive(message: ToController): Drop | undefined {
    if ("measurement" in message) return this.admit(message.measurement);
    try {
      if ("limits" in message) this.setLimits(message.limits);
      else this.setReference(message.reference);
      return undefined;
    } catch (error) {
      if (error instanceof InputError) return new Drop("refused", printable(error.message));
      throw error;
    }
  }

  protected notice(text: string): void {
    if (this.isOpen) this.log?.write({ type: "notice", text });
    this.options.onNotice?.(text);
  }

  protected opened(): void {
    this.isOpen = true;
    this.notice("ready for measurements");
  }

  protected overdue(cause: string): void {
    this.end("lost", cause);
  }

  protected override reconnected(): void {
    this.tracker.linkReopened();
  }

  protected async windDown(): Promise<void> {
    if (!this.newest) return;
    // The scenario's last command is left to act for its sample.
    const finished = this.ending?.ended === "finished";
    if (!finished) this.sendSafe(this.newest);
    const linger = Math.min(Math.max(LINGER.samples * this.model.sampleTime, LINGER.min), LINGER.max);
    // A device that repeats itself is still waiting for the last command.
    for (let round = 0, repeats = -1; round < LINGER.rounds && repeats < this.tally.repeats; round++) {
      repeats = this.tally.repeats;
      await sleep(1000 * linger);
    }
    if (finished && this.lastCommand?.status !== "stopped") this.sendSafe({ ...this.newest, seq: this.newest.seq + 1 });
  }

  /** Answers only after all that has already arrived is read, so that a flood costs one solve. */
  private admit(received: Measurement): Drop | undefined {
    const arrived = performance.now();
    const measurement = checkMeasurement(this.layout, received);
    if (measurement instanceof Drop) {
      if (measurement.kind === "non-finite") this.followUnusable(received);
      return measurement;
    }
    const arrival = this.tracker.admit(measurement);
    if (arrival === "stale") return STALE;
    this.supervisor.heard();
    const { waiting } = this;
    if (arrival === "repeat") {
      this.tally.repeats++;
      if (waiting) return undefined;
    }
    if (waiting && this.isNew(waiting.measurement)) this.supervisor.drop(SUPERSEDED);
    if (!waiting) setImmediate(() => this.guard(() => this.answerWaiting()));
    if (arrival !== "repeat") this.newest = measurement;
    this.waiting = { measurement, arrived, starting: arrival === "start" || (waiting?.starting ?? false) };
    return undefined;
  }

  /** A device with a failed sensor still counts on, and takes the safe input only under its newest number. */
  private followUnusable(measurement: Measurement): void {
    const { newest } = this;
    if (!newest || measurement.session !== newest.session || samplesBetween(newest.seq, measurement.seq) <= 0) return;
    this.newest = measurement;
    if (this.ending) this.sendSafe(measurement);
  }

  private isNew({ seq }: Measurement): boolean {
    return seq !== this.lastCommand?.seq;
  }

  private answerWaiting(): void {
    const { measurement, starting, arrived } = this.waiting!;
    this.waiting = undefined;
    const { seq, session } = measurement;
    if (!starting && !this.isNew(measurement)) return this.send(this.lastCommand!);
    if (seq > this.lastSeq) this.passEnd(seq);
    if (this.ending) return this.sendSafe(measurement);
    const answer = this.session.answer(measurement, starting, this.link!.playout);
    this.send({ seq, session, status: answer.status, plan: answer.plan });
    this.record(measurement, starting, answer, performance.now() - arrived);
    if (seq === this.lastSeq) this.end("finished");
  }

  private passEnd(seq: number): void {
    const answered = this.lastCommand?.seq;
    if (answered !== undefined && answered + this.model.horizon >= this.lastSeq) return this.end("finished");
    const mend = answered === undefined ? "restart the device" : `the last that was answered was ${answered}`;
    this.end("lost", `the device is at sample ${seq}, past the run's last (${this.lastSeq}); ${mend}`);
  }

  private send(command: Command): void {
    this.lastCommand = command;
    this.link!.send(command);
  }

  private sendSafe({ seq, session }: Measurement): void {
    this.send({ seq, session, status: "stopped", plan: [[...this.safeInput]] });
  }

  private record(measurement: Measurement, starting: boolean, answer: Answer, milliseconds: number): void {
    const { seq, readings, disturbances, applied } = measurement;
    const { plan, status, iterations, solveMicroseconds } = answer;
    const result = { u: plan[0], status, iterations, solveMicroseconds };
    const context = { start: starting || undefined, playout: answer.skipped > 0 ? this.link!.playout : undefined };
    this.log?.write({ type: "sample", seq, ...context, readings, disturbances, applied, ...result });
    this.tally.add(seq, starting, answer, milliseconds);
    this.options.onSample?.(this.session.row(measurement, answer));
  }
}
