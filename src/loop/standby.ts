import type { ModelDescription } from "../controller/description.js";
import type { Command } from "../links/link.js";
import type { Peers } from "../links/peers.js";
import { samplesBetween } from "./sequence.js";

/** A measurement may go unanswered for this many samples; on a slow plant, for half of one or a second. */
const PATIENCE = { samples: 2.5, leastSeconds: 0.1, slowSeconds: 1 };
/** The share of a sample that is left of that, once the broker has said that the controller is gone. */
const GONE_SHARE = 0.25;
const REMEMBERED_COMMANDS = 4;

/** Follows the active controller's commands, and takes over when they stop coming. */
export class Standby {
  /** The newest first. */
  private heard: Command[] = [];
  private unansweredSince?: number;
  private isGone = false;
  private hasEnded = false;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly model: ModelDescription,
    private readonly peers: () => Peers,
  ) {}

  measured(starting: boolean): void {
    if (starting) this.heard = [];
    this.unansweredSince ??= performance.now();
    this.arm();
  }

  remember(command: Command): void {
    if (command.plan.some((input) => input.length !== this.model.inputs.length)) return;
    this.heard = [command, ...this.heard.slice(0, REMEMBERED_COMMANDS - 1)];
  }

  commanded(command: Command): void {
    this.remember(command);
    this.isGone = command.status === "stopped";
    // The device is on its safe input from this moment.
    this.unansweredSince = this.isGone ? -Infinity : undefined;
    this.arm();
  }

  announced(online: boolean): void {
    this.isGone = !online;
    this.arm();
  }

  /** The input that the device was given for a sample, if any controller has been heard. */
  inputFor(seq: number): number[] | undefined {
    const command = this.heard.find((heard) => samplesBetween(heard.seq, seq) >= 0);
    return command && (command.plan[samplesBetween(command.seq, seq)] ?? this.model.inputs.map(({ safe }) => safe));
  }

  /** Forgets what went unanswered. */
  rest(): void {
    this.unansweredSince = undefined;
    this.isGone = false;
    this.arm();
  }

  end(): void {
    this.hasEnded = true;
    this.rest();
  }

  /** Milliseconds until it is time to take over, which is always before the device's plan runs out. */
  private timeLeft(): number {
    const { sampleTime, horizon } = this.model;
    const { samples, leastSeconds, slowSeconds } = PATIENCE;
    const usual = Math.max(leastSeconds, Math.min(samples * sampleTime, Math.max(sampleTime / 2, slowSeconds)));
    const planned = ((this.heard[0]?.plan.length ?? horizon) - 0.5) * sampleTime;
    const patience = Math.min(usual, planned, this.isGone ? GONE_SHARE * sampleTime : Infinity);
    return (this.unansweredSince ?? Infinity) + 1000 * patience - performance.now();
  }

  private arm(): void {
    clearTimeout(this.timer);
    if (this.unansweredSince === undefined || this.hasEnded) return;
    const isDue = (): boolean => this.timeLeft() <= 0;
    const wait = Math.min(Math.max(0, Math.ceil(this.timeLeft())), 2 ** 31 - 1);
    this.timer = setTimeout(() => (isDue() ? this.peers().takeOver(isDue) : this.arm()), wait);
  }
}
