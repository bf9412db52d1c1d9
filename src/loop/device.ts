import { randomInt } from "node:crypto";
import { requireDescription } from "../controller/arguments.js";
import type { ModelDescription } from "../controller/description.js";
import { checkCommand } from "../links/check.js";
import { createDeviceLink } from "../links/create.js";
import type { Faults } from "../links/faults.js";
import { layoutOf, type Layout } from "../links/layout.js";
import { Drop, type Command, type DeviceLink, type Measurement } from "../links/link.js";
import type { TraceRow } from "../plant/trace.js";
import { Clock } from "./clock.js";
import { Endpoint, type EndOptions } from "./endpoint.js";
import { Latencies, type LatencySummary } from "./latency.js";
import { Playback, type Slot } from "./playback.js";
import { Rig } from "./rig.js";
import type { LinkSummary } from "./supervisor.js";

export interface DeviceOptions extends EndOptions<DeviceLink> {
  /** Wait for each command instead of the clock. */
  lockstep?: boolean;
  /** For a link given by its URL. */
  faults?: Faults;
}

export interface DeviceSummary extends LinkSummary {
  samples: number;
  /** Samples whose own command did not come in time. */
  missedDeadlines: number;
  /** Those of them that an earlier plan covered, and those that got the safe input. */
  onPlan: number;
  onSafeInput: number;
  /** Ticks of this process's own clock that were more than a sample late. */
  overruns: number;
  /** From sending a measurement to the arrival of its command. */
  latencyMicroseconds: LatencySummary;
  diverged: boolean;
}

/** While it waits for a command, the device repeats its measurement this often. */
const REPEAT_MILLISECONDS = 100;
const FOREIGN = new Drop("stale", "a command for an earlier run of the device");

/** The simulated plant as a device. It holds still at sample 0 until a controller answers. */
export class SimulatedDevice extends Endpoint<Command, Measurement> {
  private readonly layout: Layout;
  private readonly rig: Rig;
  private readonly playback: Playback;
  private readonly steps: number;
  private readonly session = randomInt(1, 2 ** 32);
  private readonly latencies = new Latencies();
  private readonly counts = { samples: 0, missedDeadlines: 0, onPlan: 0, onSafeInput: 0 };
  /** When each measurement that may still be answered was sent. */
  private readonly sentAt = new Map<number, number>();
  private repeater?: NodeJS.Timeout;
  private clock?: Clock;
  private controllerStopped = false;
  private isStopExpected = false;
  private lastStatus?: Slot["status"];

  constructor(
    readonly model: ModelDescription,
    private readonly options: DeviceOptions,
  ) {
    requireDescription(model);
    super("controller", model.sampleTime, options, ["lockstep", "faults"]);
    this.layout = layoutOf(model);
    this.steps = options.steps ?? model.scenario?.steps ?? Infinity;
    this.rig = new Rig(model, this.steps);
    const safeInput = model.inputs.map(({ safe }) => safe);
    this.playback = new Playback(model.delay, safeInput, this.rig.measure().applied);
  }

  async run(): Promise<DeviceSummary> {
    const { link, faults } = this.options;
    await this.live(async () => (typeof link === "string" ? createDeviceLink(link, this.layout, faults) : link));
    return this.summary();
  }

  /** The run so far. */
  summary(): DeviceSummary {
    const timing = { overruns: this.clock?.overruns ?? 0, latencyMicroseconds: this.latencies.summary() };
    return { ...this.linkSummary(), ...this.counts, ...timing, diverged: this.rig.diverged };
  }

  /** @internal The controller is being stopped on purpose, so it is no loss to end on the safe input. */
  expectStop(): void {
    this.isStopExpected = true;
  }

  protected override end(ended: "finished" | "stopped" | "lost", cause?: string, error?: unknown): void {
    if (this.isStopExpected && ended === "lost" && !error) super.end("stopped");
    else super.end(ended, cause, error);
  }

  protected opened(): void {
    this.notice("waiting for a controller");
    this.repeater = setInterval(() => this.sendMeasurement(), REPEAT_MILLISECONDS);
    this.sendMeasurement();
  }

  protected receive(command: Command): Drop | undefined {
    const stopped = command.status === "stopped";
    // A controller may still be signing off from an earlier run, or from this one with the number after its last.
    if (this.ending || (stopped && (this.isWaiting || command.seq >= this.steps))) return undefined;
    if (command.session !== undefined && command.session !== this.session) return FOREIGN;
    // In lockstep no command is late: this one answers a repeat of a measurement that has been answered since.
    if (this.options.lockstep && !stopped && command.seq < this.playback.seq) return undefined;
    const drop = checkCommand(this.layout, command) ?? this.playback.accept(command);
    if (drop) return drop;
    if (stopped && !this.controllerStopped) this.notice("the controller has stopped");
    this.controllerStopped = stopped;
    if (!stopped) this.answered(command.seq);
    else if (this.options.lockstep) this.playOut("the controller stopped");
    return undefined;
  }

  protected overdue(cause: string): void {
    const why = this.controllerStopped ? "the controller stopped" : cause;
    if (this.lastStatus === "safe" || this.isWaiting) this.end("lost", why);
    else if (this.options.lockstep) this.playOut(why);
  }

  protected notice(text: string): void {
    this.options.onNotice?.(text);
  }

  protected windDown(): void {
    clearInterval(this.repeater);
    this.clock?.stop();
  }

  private get isWaiting(): boolean {
    return this.playback.seq === 0 && !this.clock;
  }

  private answered(seq: number): void {
    this.supervisor.heard();
    const sentAt = this.sentAt.get(seq);
    if (sentAt !== undefined) this.latencies.record(performance.now() - sentAt);
    this.sentAt.delete(seq);
    if (!this.options.lockstep) {
      clearInterval(this.repeater);
      this.clock ??= new Clock(this.model.sampleTime, () => this.guard(() => this.tick()));
    } else if (seq === this.playback.seq) {
      // With a delay, the last commands act after the last measurement.
      do this.tick();
      while (!this.ending && this.playback.seq >= this.steps);
      this.repeater?.refresh();
    }
  }

  /** Lockstep has no clock to carry it through the rest of the plan. */
  private playOut(cause: string): void {
    while (!this.ending && this.lastStatus !== "safe") this.tick(cause);
    this.end("lost", cause);
  }

  /** Ends one sample and begins the next. A command that came at any time in the sample acts for all of it. */
  private tick(lostBecause?: string): void {
    if (this.ending) return;
    const slot = this.playback.current;
    const row = this.rig.advance(slot);
    this.sentAt.delete(this.playback.seq - this.model.delay);
    this.playback.advance();
    if (row) this.record(row, slot);
    if (this.rig.ranAway || this.counts.samples >= this.steps) this.finish(lostBecause);
    else if (!lostBecause && this.playback.seq < this.steps) this.sendMeasurement();
  }

  private finish(lostBecause?: string): void {
    const silence = this.controllerStopped ? "the controller stopped" : this.supervisor.explainSilence();
    const cause = lostBecause ?? (this.lastStatus === "safe" ? silence : undefined);
    this.end(cause ? "lost" : "finished", cause);
  }

  private record(row: TraceRow, { status }: Slot): void {
    const { counts } = this;
    counts.samples++;
    if (status === "plan" || status === "safe" || status === "initial") counts.missedDeadlines++;
    if (status === "plan") counts.onPlan++;
    if (status === "safe") counts.onSafeInput++;
    if (status === "safe" && this.lastStatus !== "safe") this.notice(`sample ${row.step}: fell to the safe input`);
    this.lastStatus = status;
    this.options.onSample?.(row);
  }

  private sendMeasurement(): void {
    const { seq } = this.playback;
    this.sentAt.set(seq, performance.now());
    this.link!.send({ seq, session: this.session, ...this.rig.measure() });
  }
}
