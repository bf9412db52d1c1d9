import type { CompiledController } from "../controller/compiled.js";
import { Controller } from "../controller/controller.js";
import type { ModelDescription } from "../controller/description.js";
import type { Limits } from "../controller/types.js";
import { InputError } from "../errors.js";
import { parseAddress } from "../links/address.js";
import type { Change, ReferencesMessage } from "../links/change.js";
import { printable } from "../links/check.js";
import { createControllerLink } from "../links/create.js";
import { controllerLayout, layoutOf } from "../links/layout.js";
import { Drop, type Command, type Measurement, type ReferenceMessage, type ToController } from "../links/link.js";
import type { SharedLink } from "../links/peers.js";
import type { TraceRow } from "../plant/trace.js";
import { Endpoint } from "./endpoint.js";
import { Intake, type Waiting } from "./intake.js";
import { LOOP_KEYS, type LoopOptions, type LoopSummary } from "./loop-options.js";
import { rowOf } from "./rows.js";
import { RunLog } from "./run-log.js";
import { Session, type Answer } from "./session.js";
import { idleReference } from "./steered.js";
import { Succession } from "./succession.js";
import { Tally } from "./tally.js";

/** Rigs that share a compiled controller share its code too, so one warm-up serves them all. */
const warmedUp = new WeakSet<object>();

/** A controller on a link. The device owns the clock: each measurement is answered as it arrives. */
export class ControlLoop extends Endpoint<ToController, Command> {
  readonly model: ModelDescription;
  /** @internal To read its plan, prediction and limits. A change made on it directly would miss the log. */
  readonly controller: Controller;
  declare protected link?: SharedLink;
  private readonly session: Session;
  private readonly intake: Intake;
  private readonly tally: Tally;
  private readonly succession: Succession;
  private readonly lastSeq: number;
  /** An estimator that learns no offsets is best told the input just as it acted. */
  private readonly absorbsRounding: boolean;
  private readonly log?: RunLog;
  private lastIdleReference?: string;
  private lastCommand?: Command;
  private lastSample?: [Measurement, Answer];

  constructor(
    private readonly compiled: unknown,
    private readonly options: LoopOptions,
  ) {
    const controller = new Controller(compiled, { onWarning: (text) => this.notice(text), ...options?.solver });
    super("device", controller.model.sampleTime, options, LOOP_KEYS);
    const { scenario = false, standby = false, lockstep, link, log, solver } = options;
    const { model } = (this.controller = controller);
    const address = typeof link === "string" ? parseAddress(link) : { kind: "own", name: link.name };
    const follows = scenario ? model.scenario : null;
    if (scenario && !follows) throw new InputError(`"${model.name}" has no scenario to follow`);
    if (standby && address.kind !== "mqtt") throw new InputError("a standby needs an MQTT link, which two can share");
    const notice = (text: string): void => this.notice(text);
    this.model = model;
    this.lastSeq = (options.steps ?? follows?.steps ?? Infinity) - 1;
    this.absorbsRounding = (compiled as CompiledController).estimator?.offsetOnOutput[0].length !== 0;
    this.session = new Session(controller, follows, notice);
    this.tally = new Tally(controller, { lockstep, notice, advice: () => this.link?.commandAdvice });
    if (log !== undefined) {
      const run = {
        link: address.name,
        scenario,
        options: { ...solver, kernel: controller.kernel },
        controller: compiled,
      };
      this.log = new RunLog(log, run, (text) => options.onNotice?.(text));
    }
    this.succession = new Succession(standby, this.session, this.log, {
      notice,
      guard: (action) => this.guard(action),
      peers: () => this.link?.peers,
      lastCommand: () => this.lastCommand,
      take: (change) => this.receive(change),
      resumeAfter: (command) => this.intake.resumeAfter((this.lastCommand = command)),
      answerNow: () => this.lastCommand && !this.intake.isWaiting && !this.ending && this.send(this.lastCommand),
    });
    this.intake = new Intake(controllerLayout(compiled as CompiledController), {
      heard: (arrival) => {
        this.supervisor.heard();
        this.succession.measured(arrival === "start");
        if (arrival === "repeat") this.tally.repeats++;
      },
      dropped: (drop) => this.supervisor.drop(drop),
      countedOn: (measurement) => this.ending && this.sendSafe(measurement),
      due: (waiting) => this.guard(() => this.answer(waiting)),
    });
    if (!warmedUp.has(compiled as object)) controller.warmUp();
    warmedUp.add(compiled as object);
  }

  /** Resolves when the run has ended, the safe input is sent and the log is written. Rejects if it cannot start. */
  async run(): Promise<LoopSummary> {
    const { link } = this.options;
    const layout = layoutOf(this.model);
    try {
      await this.live(async () =>
        typeof link === "string" ? createControllerLink(link, layout, this.succession) : link,
      );
    } finally {
      this.log?.write({ type: "end", summary: this.summary() });
      await this.log?.close();
    }
    return this.summary();
  }

  /** Takes all of a change or, with an `InputError`, none. It acts from the next sample, and is logged. */
  change(change: Change): void {
    const taken = this.take(change);
    this.link?.peers?.share(taken);
  }

  /** Takes effect at the next sample, and outlasts a restart of the device. */
  setReference(reference: ReferenceMessage): void {
    this.change({ reference });
  }

  setLimits(limits: Limits): void {
    this.change({ limits });
  }

  /** @internal The sample last answered. */
  latest(): TraceRow | undefined {
    return this.lastSample && rowOf(this.session, ...this.lastSample);
  }

  /** The run so far. */
  summary(): LoopSummary {
    const standby = this.succession.summary();
    return { ...this.linkSummary(), ...this.tally.counts(), standby, logFailure: this.log?.failure };
  }

  protected receive(message: ToController): Drop | undefined {
    if ("measurement" in message) return this.intake.admit(message.measurement);
    try {
      return void this.take(message);
    } catch (error) {
      if (error instanceof InputError) return new Drop("refused", printable(error.message));
      throw error;
    }
  }

  protected notice(text: string): void {
    this.log?.write({ type: "notice", text });
    this.options.onNotice?.(text);
  }

  protected opened(): void {
    this.log?.begin();
    this.notice(this.succession.isFollowing ? "ready for measurements, as a standby" : "ready for measurements");
  }

  protected overdue(cause: string): void {
    this.end("lost", cause);
  }

  protected override reconnected(): void {
    this.intake.linkReopened();
    this.succession.reconnected();
  }

  protected async windDown(): Promise<void> {
    this.succession.end();
    const { intake, tally, link } = this;
    tally.acting.end();
    if (!intake.newest || link?.peers?.isActive === false) return;
    const finished = this.ending?.ended === "finished";
    // The scenario's last command is left to act for its sample.
    if (!finished) this.sendSafe(intake.newest);
    else link?.peers?.share({ stop: true });
    await this.linger(this.model.sampleTime, () => tally.repeats);
    if (finished && this.lastCommand?.status !== "stopped")
      this.sendSafe({ ...intake.newest, seq: intake.newest.seq + 1 });
  }

  private take(given: Change): Change {
    const change = this.session.settings.change(given);
    this.log?.writeChange(change);
    if ("reference" in change) this.noteIfIdle(change.reference);
    if ("stop" in change) this.stop();
    this.options.onChange?.(change);
    return change;
  }

  private noteIfIdle(reference: ReferencesMessage): void {
    const idle = idleReference(this.compiled as CompiledController, this.controller, reference);
    if (idle && idle !== this.lastIdleReference) this.notice((this.lastIdleReference = idle));
  }

  private answer(waiting: Waiting): void {
    const { measurement, starting } = waiting;
    const { seq, session } = measurement;
    if (!starting && seq === this.lastCommand?.seq) {
      this.send(this.lastCommand);
      if (!this.ending && !this.succession.isFollowing) this.tally.answeredAgain(waiting);
      return;
    }
    if (seq > this.lastSeq) this.passEnd(seq);
    if (this.ending) return this.sendSafe(measurement);
    this.succession.beforeStep(starting);
    const { playout } = this.link!;
    const unrounded = this.absorbsRounding && !starting ? this.tally.acting.unrounded(measurement) : undefined;
    const circumstances = { starting, playout, unrounded };
    const answer = this.session.answer(measurement, circumstances);
    this.send({ seq, session, status: answer.status, plan: answer.plan });
    this.log?.writeSample(measurement, answer, circumstances);
    this.tally.add(waiting, answer, !this.succession.isFollowing);
    this.lastSample = [measurement, answer];
    this.options.onSample?.(this.latest()!);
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
    this.succession.sent();
  }

  /** The model's own safe input, whatever the limits have become: a device that loses the link falls to the same. */
  private sendSafe({ seq, session }: Pick<Measurement, "seq" | "session">): void {
    this.send({ seq, session, status: "stopped", plan: [this.model.inputs.map(({ safe }) => safe)] });
  }
}
