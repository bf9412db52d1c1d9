import type { Playout } from "../../controller/types.js";
import type { Drop } from "../link.js";
import type { Exchange } from "./baud.js";

/** The other end was built for another model or protocol. */
export class Mismatch {
  constructor(
    readonly message: string,
    /** Whether waiting can add nothing to the message. */
    readonly complete: boolean,
    /** Tells the other end who we are. */
    readonly reply?: Buffer,
  ) {}
}

/** One end of one serial format. */
export interface Codec<Incoming, Outgoing> {
  readonly delimiters: readonly number[];
  /** The longest piece between delimiters that is worth keeping. */
  readonly capacity: number;
  /** What to tell the user about a longer one. */
  readonly overflow: Drop;
  /** At the controller's end: what the device makes of a plan. */
  readonly playout?: Playout;
  /** The least that a sample's messages can take. */
  readonly shortest: Exchange;
  /** At the controller's end: how many steps of a plan fit a command of so many bytes. */
  readonly planWithin?: (bytes: number) => number;
  encode(message: Outgoing): Buffer;
  decode(piece: Buffer): Incoming | Drop | Mismatch;
}

/** Large enough to read another model's frames, and so to refuse them by name. */
export const MIN_CAPACITY = 4096;
