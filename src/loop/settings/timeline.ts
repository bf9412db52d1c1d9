import { samplesBetween } from "../sequence.js";
import type { Entry, Message } from "./message.js";

/** Far enough for any schedule, and near enough for a 32-bit count to tell ahead from behind. */
const FURTHEST = 2 ** 30;

/** The sample about to be solved. */
export interface Moment {
  seq: number;
  /** The controller has just been reset. */
  starting: boolean;
  /** The time of day in milliseconds. A log keeps it if it was asked for. */
  clock(): number;
  notice(text: string): void;
}

export interface Scheduled<Parts> {
  /** Samples after the one about to be solved. */
  step: number;
  parts: Parts;
}

interface Placed<Parts> {
  seq: number;
  parts: Parts;
  time?: string;
}

export interface TimelineRules<Parts> {
  /** As a notice calls them. */
  name: string;
  sampleTime: number;
  /** What holds before anything is set. */
  initial: Parts;
  /** The scenario's changes, by sequence number. */
  script: readonly Scheduled<Parts>[];
  /** What the scenario lets the controller expect of them, if that is not the truth. */
  foretold?: readonly Scheduled<Parts>[];
  /** Default: each key of the later replaces that of the earlier. */
  merge?(earlier: Parts, later: Parts): Parts;
}

/**
 * One setting through a run, by the device's sequence numbers: what is in force, and what is to come.
 * `Controller.reset` forgets both, but a set point must outlast a device that restarts.
 */
export class Timeline<Parts extends object> {
  inForce: Parts;
  private readonly merge: (earlier: Parts, later: Parts) => Parts;
  private scriptAt = 0;
  private foretoldAt = 0;
  private ahead: Placed<Parts>[] = [];
  /** What was asked for while running, without the scenario. */
  private asked: Parts;
  /** Waits for the next sample, since `step` counts from there. What was set after its preview wins over that. */
  private incoming?: { parts: Parts; preview?: Entry<Parts>[]; sincePreview: Parts };

  constructor(private readonly rules: TimelineRules<Parts>) {
    this.inForce = this.asked = rules.initial;
    this.merge = rules.merge ?? ((earlier, later) => ({ ...earlier, ...later }));
  }

  /** What has been set since the last sample. */
  get pending(): Parts | undefined {
    return this.incoming?.parts;
  }

  /** What the next sample will have, unless more falls due at it. */
  get latest(): Parts {
    return this.incoming ? this.merge(this.inForce, this.incoming.parts) : this.inForce;
  }

  get hasPreview(): boolean {
    return (this.incoming?.preview ?? this.ahead).length > 0;
  }

  /** What is in force and ahead, without the scenario's future. */
  get standing(): Message<Parts> {
    const ahead = this.ahead.map(({ seq, time, parts }) => ({ when: time ? { time } : { seq }, parts }));
    return { parts: this.latest, preview: this.incoming?.preview ?? ahead };
  }

  add({ parts, preview }: Message<Parts>): void {
    const none = {} as Parts;
    const earlier = this.incoming ?? { parts: none, sincePreview: none };
    this.incoming = {
      parts: this.merge(earlier.parts, parts),
      preview: preview ?? earlier.preview,
      sincePreview: preview ? none : this.merge(earlier.sincePreview, parts),
    };
  }

  /** Call before each step. Says whether the controller must be told, since it moves along its own copy otherwise. */
  advance(moment: Moment): boolean {
    const { incoming } = this;
    const { seq, starting } = moment;
    const { script, foretold } = this.rules;
    if (starting) this.restart(moment);
    const before = this.scriptAt + this.foretoldAt;
    while (foretold && foretold[this.foretoldAt]?.step <= seq) this.foretoldAt++;
    while (script[this.scriptAt]?.step <= seq) this.inForce = this.merge(this.inForce, script[this.scriptAt++].parts);
    this.takeDue(seq);
    if (!incoming) return starting || (foretold !== undefined && this.scriptAt + this.foretoldAt > before);
    this.incoming = undefined;
    this.ask(incoming.parts);
    if (!incoming.preview) return true;
    this.place(incoming.preview, moment);
    this.takeDue(seq);
    this.ask(incoming.sincePreview);
    return true;
  }

  /** What is still to come after sample `seq`, the scenario's changes included, in order. */
  coming(seq: number): Scheduled<Parts>[] {
    const { script, foretold = script } = this.rules;
    const expected = foretold.filter(({ step }) => step > seq).map(({ step, parts }) => ({ seq: step, parts }));
    return [...expected, ...this.ahead]
      .map((entry) => ({ step: samplesBetween(seq, entry.seq), parts: entry.parts }))
      .sort((a, b) => a.step - b.step);
  }

  /** The device's count has begun anew, so only entries with a time of day still have a place. */
  private restart(moment: Moment): void {
    this.inForce = this.asked;
    this.scriptAt = this.foretoldAt = 0;
    const timed = this.ahead.flatMap(({ time, parts }) => (time ? [{ when: { time }, parts }] : []));
    if (timed.length < this.ahead.length && !this.incoming?.preview) {
      moment.notice(
        `the ${this.rules.name} ahead were placed by the device's old count, and are dropped: send them again`,
      );
    }
    this.place(timed, moment);
  }

  private place(entries: Entry<Parts>[], { seq, clock }: Moment): void {
    const placed = entries.map(({ when, parts }): Placed<Parts> => {
      if (!("time" in when)) return { seq: "seq" in when ? when.seq : seq + when.step, parts };
      const samples = Math.round((Date.parse(when.time) - clock()) / 1000 / this.rules.sampleTime);
      return { seq: seq + Math.min(Math.max(samples, -FURTHEST), FURTHEST), parts, time: when.time };
    });
    this.ahead = placed.sort((a, b) => samplesBetween(seq, a.seq) - samplesBetween(seq, b.seq));
  }

  private takeDue(seq: number): void {
    while (this.ahead.length > 0 && samplesBetween(seq, this.ahead[0].seq) <= 0) this.ask(this.ahead.shift()!.parts);
  }

  private ask(parts: Parts): void {
    this.asked = this.merge(this.asked, parts);
    this.inForce = this.merge(this.inForce, parts);
  }
}
