// Measurements and commands as binary frames.
import { STATUSES, type Playout } from "../../controller/types.js";
import { MAX_PLAN_STEPS } from "../address.js";
import { printable } from "../check.js";
import { formatFingerprint, type Layout } from "../layout.js";
import { Drop, type Command, type Measurement, type ToController } from "../link.js";
import type { Exchange } from "./baud.js";
import { MIN_CAPACITY, Mismatch, type Codec } from "./codec.js";
import { decodeFrame, encodeFrame, Flag, Kind, packValues, unpackValues, VERSION, wireLength } from "./frame.js";
import type { Frame } from "./frame.js";

const STOPPED = 255;
const MAX_NAME_BYTES = 32;
const WRONG_LENGTH = new Drop("wrong-length", "a frame whose length does not fit the model");

/** The frames of a device that sends all that it can. Of the flags, only the precision counts. */
export function binaryExchange(layout: Layout, planSteps: number, flags: number): Exchange {
  return {
    measurement: wireLength(layout.readings + layout.disturbances + layout.inputs, flags),
    command: wireLength(Math.min(planSteps, layout.horizon) * layout.inputs, flags),
  };
}

/** How many steps of a plan fit a command of so many bytes, which may be none. */
export function planWithin(layout: Layout, bytes: number, flags: number): number {
  let steps = Math.min(MAX_PLAN_STEPS, layout.horizon);
  while (steps > 0 && binaryExchange(layout, steps, flags).command > bytes) steps--;
  return steps;
}

/** The model's name as an identity frame carries it. */
export function nameBytes(name: string): Buffer {
  const bytes = Buffer.alloc(MAX_NAME_BYTES);
  return bytes.subarray(0, bytes.write(name));
}

abstract class BinaryCodec {
  readonly delimiters = [0];
  readonly overflow = new Drop("oversized", "a long run of bytes with no frame; if it is text, add format=text");
  readonly capacity: number;
  readonly shortest: Exchange;

  constructor(protected readonly layout: Layout) {
    this.capacity = Math.max(MIN_CAPACITY, ...Object.values(binaryExchange(layout, MAX_PLAN_STEPS, 0)));
    const [measurement, command] = [layout.readings, layout.inputs].map((count) => wireLength(count, Flag.single));
    this.shortest = { measurement, command };
  }

  protected write(frame: Omit<Frame, "version" | "fingerprint">): Buffer {
    return encodeFrame({ version: VERSION, fingerprint: this.layout.fingerprint, ...frame });
  }

  protected read(piece: Buffer, kind: number, sender: "device" | "controller"): Frame | Drop | Mismatch {
    const frame = decodeFrame(piece);
    if (frame instanceof Drop) return frame;
    if (frame.version !== VERSION) {
      return new Mismatch(`the ${sender} speaks protocol version ${frame.version}, and this one is ${VERSION}`, true);
    }
    if (frame.fingerprint !== this.layout.fingerprint) return this.mismatch(frame, sender);
    return frame.kind === kind ? frame : new Drop("malformed", `a frame of kind ${frame.kind}, where ${kind} is due`);
  }

  private mismatch(frame: Frame, sender: "device" | "controller"): Mismatch {
    const { name, fingerprint, text } = this.layout;
    const named = frame.kind === Kind.identity;
    const theirs = named ? `"${printable(frame.body.toString())}"` : "another model";
    const message =
      `the ${sender} was built for ${theirs} (fingerprint ${formatFingerprint(frame.fingerprint)}), ` +
      `not for "${name}" (${formatFingerprint(fingerprint)}, from ${text}); give both ends the same model`;
    // Only the device answers an identity with its own, or the two would answer each other for ever.
    if (named && sender === "device") return new Mismatch(message, true);
    const reply = this.write({ kind: Kind.identity, flags: 0, detail: 0, session: 0, seq: 0, body: nameBytes(name) });
    return new Mismatch(message, named, reply);
  }
}

/** Answers in the precision, and with no more of the plan than, the device last asked for. */
export class BinaryControllerCodec extends BinaryCodec implements Codec<ToController, Command> {
  private flags = 0;
  private stepsWanted = MAX_PLAN_STEPS;

  constructor(
    layout: Layout,
    private readonly planSteps = MAX_PLAN_STEPS,
  ) {
    super(layout);
  }

  readonly planWithin = (bytes: number): number => planWithin(this.layout, bytes, this.flags);

  get playout(): Playout {
    return { planSteps: Math.min(this.planSteps, this.stepsWanted, this.layout.horizon), heldSamples: 0 };
  }

  encode({ seq, session = 0, status, plan }: Command): Buffer {
    const { flags } = this;
    const body = packValues(plan.slice(0, this.playout.planSteps).flat(), flags);
    const detail = status === "stopped" || status === "unknown" ? STOPPED : STATUSES.indexOf(status);
    return this.write({ kind: Kind.command, flags, detail, session, seq, body });
  }

  decode(piece: Buffer): ToController | Drop | Mismatch {
    const frame = this.read(piece, Kind.measurement, "device");
    if (frame instanceof Drop || frame instanceof Mismatch) return frame;
    const values = unpackValues(frame);
    const disturbances = frame.flags & Flag.disturbances ? this.layout.disturbances : 0;
    const applied = frame.flags & Flag.applied ? this.layout.inputs : 0;
    if (values?.length !== this.layout.readings + disturbances + applied) return WRONG_LENGTH;
    this.flags = frame.flags & Flag.single;
    this.stepsWanted = frame.detail || MAX_PLAN_STEPS;
    const measurement = {
      seq: frame.seq,
      session: frame.session || undefined,
      readings: values.splice(0, this.layout.readings),
      disturbances: disturbances ? values.splice(0, disturbances) : undefined,
      applied: applied ? values : undefined,
      manual: frame.flags & Flag.manual ? true : undefined,
    };
    return { measurement };
  }
}

export class BinaryDeviceCodec extends BinaryCodec implements Codec<Command, Measurement> {
  constructor(
    layout: Layout,
    private readonly planSteps = 0,
  ) {
    super(layout);
  }

  encode({ seq, session = 0, readings, disturbances, applied, manual }: Measurement): Buffer {
    const flags = (disturbances ? Flag.disturbances : 0) | (applied ? Flag.applied : 0) | (manual ? Flag.manual : 0);
    const body = packValues([...readings, ...(disturbances ?? []), ...(applied ?? [])], flags);
    return this.write({ kind: Kind.measurement, flags, detail: this.planSteps, session, seq, body });
  }

  decode(piece: Buffer): Command | Drop | Mismatch {
    const frame = this.read(piece, Kind.command, "controller");
    if (frame instanceof Drop || frame instanceof Mismatch) return frame;
    const values = unpackValues(frame);
    if (!values?.length || values.length % this.layout.inputs !== 0) return WRONG_LENGTH;
    const plan: number[][] = [];
    while (values.length > 0) plan.push(values.splice(0, this.layout.inputs));
    const status = frame.detail === STOPPED ? "stopped" : (STATUSES[frame.detail] ?? "unknown");
    return { seq: frame.seq, session: frame.session || undefined, status, plan };
  }
}
