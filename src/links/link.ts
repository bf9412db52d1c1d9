// The one interface between a control loop and whatever carries its messages.
import type { Playout, Reference, Status } from "../controller/types.js";
import type { Change } from "./change.js";

/** What a device sends each sample. */
export interface Measurement {
  seq: number;
  /** The states, or the outputs when the model has an estimator. NaN is a missing reading. */
  readings: number[];
  /** Measured disturbances. NaN keeps the last value. */
  disturbances?: number[];
  /** The input that acted on the plant during the sample just ended. */
  applied?: number[];
  /** A number that differs each time the device starts. */
  session?: number;
  /** The device sets its own input and takes no commands, as when an operator has switched it to manual. */
  manual?: boolean;
}

/** `stopped` carries the safe input. `unknown` is from a format, or a later version, that does not say. */
export type CommandStatus = Status | "stopped" | "unknown";

/** The answer to the measurement with the same `seq` and `session`. */
export interface Command {
  seq: number;
  status: CommandStatus;
  /** One input for each sample, starting with the one to apply. Never empty. */
  plan: number[][];
  session?: number;
}

/** A reference ahead: at the device's sample `seq`, or `step` samples after the next one. */
export type ReferenceAhead = Reference & ({ seq: number } | { step: number });

export interface ReferenceMessage extends Reference {
  /** Replaces the references ahead that were given before. */
  preview?: ReferenceAhead[];
}

export type ToController = { measurement: Measurement } | Change;

export type DropKind =
  | "malformed"
  | "corrupt"
  | "oversized"
  | "wrong-length"
  | "non-finite"
  | "retained"
  | "stale"
  | "superseded"
  | "refused";

/** A message that is not used. Decoders return it rather than throw, so that a flood of noise stays cheap. */
export class Drop {
  constructor(
    readonly kind: DropKind,
    readonly reason: string,
  ) {}
}

export interface LinkListener<Incoming> {
  /** Returns a `Drop` if it refuses the message, which a link may pass on to the sender. */
  message(message: Incoming): Drop | undefined;
  dropped(drop: Drop): void;
  warning(text: string): void;
  /** The connection broke, and the link is trying to restore it. It may say so again, with a newer cause. */
  down(cause: string): void;
  /** The connection is back. */
  up(): void;
  /** @internal The user will wait for the other end to appear, so a port that is not there yet is only `down`. */
  readonly isPatient?: boolean;
  /** The link can never work, so the run ends with this error. */
  failed(error: Error): void;
}

export interface Link<Incoming, Outgoing> {
  /** Shown to the user and written to logs, so it holds no secret. */
  readonly name: string;
  /** @internal What the device makes of a plan, if it does not get all of it. */
  readonly playout?: Playout;
  /** @internal What to check on this kind of link when the device sends measurements but takes no commands. */
  readonly commandAdvice?: string;
  /** Resolves once messages can pass, or once `down` has been reported. Rejects if trying again cannot help. */
  open(listener: LinkListener<Incoming>): Promise<void>;
  /** Never waits or throws, and keeps nothing for a later connection: an old message is worse than none. */
  send(message: Outgoing): void;
  /** Gives the last message a moment to leave. Always resolves, and soon. */
  close(): Promise<void>;
}

export type ControllerLink = Link<ToController, Command>;
export type DeviceLink = Link<Command, Measurement>;

/** Hands a decoder's result to the listener, and returns the drop if there is one. */
export function deliver<Incoming>(listener: LinkListener<Incoming>, decoded: Incoming | Drop): Drop | undefined {
  const drop = decoded instanceof Drop ? decoded : listener.message(decoded);
  if (drop) listener.dropped(drop);
  return drop;
}
