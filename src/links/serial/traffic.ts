import type { SerialAddress } from "../address.js";
import type { Layout } from "../layout.js";
import { AVR_BUFFER_BYTES, baudWarning, type Exchange } from "./baud.js";
import type { Codec } from "./codec.js";

/** The sizes of the messages that really pass, which only the device can settle: its precision, its plan, its digits. */
export class Traffic {
  private readonly longest: Exchange;
  private warning?: string;

  constructor(
    private readonly address: SerialAddress,
    private readonly layout: Layout,
    private readonly codec: Pick<Codec<unknown, unknown>, "shortest" | "planWithin">,
  ) {
    this.longest = { ...codec.shortest };
  }

  note(kind: keyof Exchange, bytes: number): void {
    this.longest[kind] = Math.max(this.longest[kind], bytes);
  }

  /** Says once that the line is too slow. Before any message, that is if even the shortest would not fit. */
  newWarning(): string | undefined {
    if (this.warning) return undefined;
    return (this.warning = baudWarning(this.address.baud, this.longest, this.layout, this.codec.planWithin));
  }

  commandAdvice(): string {
    const { command } = this.longest;
    if (this.warning) return `${this.address.baud} baud is too slow for them`;
    if (command <= AVR_BUFFER_BYTES)
      return "check the wire to the board, and that its sketch reads the port in every sample";
    const steps = this.codec.planWithin?.(AVR_BUFFER_BYTES) ?? 0;
    return (
      `a command is ${command} bytes, and an AVR Arduino holds only ${AVR_BUFFER_BYTES} while its sketch is busy: ` +
      `${steps > 0 ? `add plan=${steps} to the link, or ` : ""}have the sketch wait for the command after each measurement`
    );
  }
}
