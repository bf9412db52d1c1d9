import { Drop, type Command, type CommandStatus } from "../links/link.js";
import { samplesBetween } from "./sequence.js";

export interface Slot {
  input: number[];
  /**
   * The status of the sample's own command; or, where that never came, `plan` for an earlier command's plan, `safe`
   * for the safe input, and `initial` before any command.
   */
  status: CommandStatus | "plan" | "safe" | "initial";
}

const LATE = new Drop("stale", "a command that came after its sample; if they all do, raise the model's delay");
const OUT_OF_TURN = new Drop("stale", "a command that is older than the last, or answers no measurement");

/** The device's end of safety: which input acts in each sample. c/device/trimtab_device.c does the same. */
export class Playback {
  /** The current sample's number. */
  seq = 0;
  /** `slots[i]` acts `i` samples from now. */
  private slots: Slot[] = [];
  private resting: Slot;
  private newest?: number;

  /** A command acts `delay` samples after the measurement that it answers. */
  constructor(
    private readonly delay: number,
    private readonly safeInput: number[],
    initialInput: number[],
  ) {
    this.resting = { input: initialInput, status: "initial" };
  }

  get current(): Slot {
    return this.slots[0] ?? this.resting;
  }

  advance(): void {
    this.seq++;
    this.slots.shift();
  }

  /** A late command is dropped whole: the rest of its plan assumes a first input that never acted. */
  accept({ seq, status, plan }: Command): Drop | undefined {
    if (this.newest !== undefined && samplesBetween(this.newest, seq) < 0) return OUT_OF_TURN;
    if (status === "stopped") return void this.fallSafe();
    const age = samplesBetween(seq, this.seq);
    if (age < 0) return OUT_OF_TURN;
    if (age > this.delay) return LATE;
    const first = this.delay - age;
    while (this.slots.length < first) this.slots.push(this.resting);
    this.slots.length = first;
    plan.forEach((input, i) => this.slots.push({ input, status: i === 0 ? status : "plan" }));
    this.resting = { input: this.safeInput, status: "safe" };
    this.newest = seq;
    return undefined;
  }

  fallSafe(): void {
    this.slots = [];
    this.resting = { input: this.safeInput, status: "safe" };
  }
}
