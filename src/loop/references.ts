import { requireCount, requireKnownKeys } from "../controller/arguments.js";
import type { Controller } from "../controller/controller.js";
import type { ModelDescription, ReferenceChange } from "../controller/description.js";
import type { Reference } from "../controller/types.js";
import { InputError } from "../errors.js";
import type { ReferenceAhead, ReferenceMessage } from "../links/link.js";
import { samplesBetween } from "./sequence.js";

const PARTS = ["state", "output", "input"] as const;
const MAX_PREVIEW = 10_000;

type Parts = Partial<Record<(typeof PARTS)[number], number[]>>;
interface Change {
  seq: number;
  parts: Parts;
}

/**
 * The references of a run, by the device's sequence numbers. `Controller.reset` forgets references, so this keeps
 * them: a setpoint must outlast a device that restarts.
 */
export class ReferenceBook {
  private readonly script: Change[];
  private scriptAt = 0;
  private ahead: Change[] = [];
  /** What was asked for while running, and that merged in time order with the scenario. */
  private asked: Parts = {};
  private inForce: Parts = {};
  /** Waits for the next sample, since `step` counts from there. */
  private incoming?: ReferenceMessage;
  /** What has been set since `incoming`'s preview, and so wins over the entries of it that are already due. */
  private sincePreview: Parts = {};

  constructor(
    private readonly model: ModelDescription,
    changes: readonly ReferenceChange[],
  ) {
    this.script = changes.map((change) => ({ seq: change.step, parts: this.copy(change, "scenario.reference") }));
  }

  /** All or nothing. Returns the message as plain data. */
  add(message: ReferenceMessage): ReferenceMessage {
    requireKnownKeys("reference", message, [...PARTS, "preview"]);
    if ((message.preview?.length ?? 0) > MAX_PREVIEW) {
      throw new InputError(`reference.preview has over ${MAX_PREVIEW} entries; send it in parts as they come due`);
    }
    const preview = message.preview?.map((entry, i) => this.copyAhead(entry, `reference.preview[${i}]`));
    const parts = this.copy(message, "reference");
    const plain = { ...parts, ...(preview && { preview }) };
    this.sincePreview = preview ? {} : { ...this.sincePreview, ...parts };
    this.incoming = { ...this.incoming, ...plain };
    return plain;
  }

  /** Call before each step. `starting` says that the controller has just been reset. */
  update(controller: Controller, seq: number, starting: boolean): void {
    const { incoming } = this;
    if (starting) {
      this.inForce = { ...this.asked };
      this.ahead = [];
      this.scriptAt = 0;
    }
    while (this.script[this.scriptAt]?.seq <= seq) Object.assign(this.inForce, this.script[this.scriptAt++].parts);
    this.takeDue(seq);
    if (incoming) this.take(incoming, seq);
    // Otherwise the controller moves along its own copy of the schedule.
    if (!incoming && !starting) return;
    controller.setReference(this.inForce);
    const coming = [...this.script.slice(this.scriptAt), ...this.ahead];
    const schedule = coming.map((change) => ({ ...change.parts, step: samplesBetween(seq, change.seq) }));
    controller.scheduleReferences(schedule.sort((a, b) => a.step - b.step));
  }

  private take({ preview, ...parts }: ReferenceMessage, seq: number): void {
    this.incoming = undefined;
    this.ask(this.copy(parts, "reference"));
    if (!preview) return;
    this.ahead = preview
      .map((entry) => ({ seq: "seq" in entry ? entry.seq : seq + entry.step, parts: this.copy(entry, "reference") }))
      .sort((a, b) => samplesBetween(b.seq, a.seq));
    this.takeDue(seq);
    this.ask(this.sincePreview);
  }

  private takeDue(seq: number): void {
    while (this.ahead.length > 0 && samplesBetween(seq, this.ahead[0].seq) <= 0) this.ask(this.ahead.shift()!.parts);
  }

  private ask(parts: Parts): void {
    Object.assign(this.asked, parts);
    Object.assign(this.inForce, parts);
  }

  private copyAhead(entry: ReferenceAhead, place: string): ReferenceAhead {
    const key = Object.hasOwn(entry ?? {}, "seq") ? "seq" : "step";
    requireKnownKeys(place, entry, [key, ...PARTS]);
    const count = "seq" in entry ? entry.seq : entry.step;
    requireCount(`${place}.${key}`, count, 0);
    return { [key]: count, ...this.copy(entry, place) } as ReferenceAhead;
  }

  private copy(reference: Reference, place: string): Parts {
    const parts: Parts = {};
    for (const part of PARTS) {
      const given = reference[part];
      if (given === undefined) continue;
      const names = this.model[`${part}s`].map(({ name }) => name);
      const values = Array.from(given);
      if (values.length !== names.length || !values.every(Number.isFinite)) {
        throw new InputError(`${place}.${part} must be ${names.length} finite numbers, for ${names.join(", ")}`);
      }
      parts[part] = values.map((value) => value + 0); // A JSON log cannot hold −0.
    }
    return parts;
  }
}
