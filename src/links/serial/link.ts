import { InputError } from "../../errors.js";
import type { SerialAddress } from "../address.js";
import { FaultyPath, flipBit, type Faults } from "../faults.js";
import type { Layout } from "../layout.js";
import { deliver, type ControllerLink, type DeviceLink, type Link, type LinkListener } from "../link.js";
import { baudWarning } from "./baud.js";
import { BinaryControllerCodec, BinaryDeviceCodec } from "./binary.js";
import { Mismatch, type Codec } from "./codec.js";
import { ReopeningPort } from "./port.js";
import { Splitter } from "./splitter.js";
import { TextControllerCodec, TextDeviceCodec } from "./text.js";

/** How long a device built for another model has to say which. */
const NAME_MILLISECONDS = 500;

class SerialLink<Incoming, Outgoing> implements Link<Incoming, Outgoing> {
  readonly name: string;
  private port?: ReopeningPort;
  private refusal?: NodeJS.Timeout;

  constructor(
    private readonly address: SerialAddress,
    private readonly layout: Layout,
    private readonly codec: Codec<Incoming, Outgoing>,
    private readonly incoming: FaultyPath,
    private readonly outgoing: FaultyPath,
  ) {
    this.name = address.name;
  }

  async open(listener: LinkListener<Incoming>): Promise<void> {
    const splitter = new Splitter(this.codec.delimiters, this.codec.capacity);
    const onPiece = (piece: Buffer): void => this.incoming.pass(piece, (passed) => this.receive(passed, listener));
    this.port = new ReopeningPort(this.address, {
      data: (chunk) => splitter.push(chunk, onPiece, () => listener.dropped(this.codec.overflow)),
      down: (cause) => {
        splitter.reset();
        listener.down(cause);
      },
      up: () => listener.up(),
    });
    await this.port.open();
    const warning = baudWarning(this.address, this.layout);
    if (warning) listener.warning(warning);
  }

  send(message: Outgoing): void {
    this.outgoing.pass(this.codec.encode(message), (bytes) => this.port?.write(bytes));
  }

  async close(): Promise<void> {
    await this.port?.close();
    clearTimeout(this.refusal);
    this.incoming.close();
    this.outgoing.close();
  }

  private receive(piece: Buffer, listener: LinkListener<Incoming>): void {
    const decoded = this.codec.decode(piece);
    if (!(decoded instanceof Mismatch)) return void deliver(listener, decoded);
    if (decoded.reply) this.port?.write(decoded.reply);
    const refuse = (): void => listener.failed(new InputError(`${this.name}: ${decoded.message}`));
    if (decoded.complete) refuse();
    else this.refusal ??= setTimeout(refuse, NAME_MILLISECONDS);
  }
}

export function serialControllerLink(address: SerialAddress, layout: Layout): ControllerLink {
  const binary = address.format === "binary";
  const codec = binary ? new BinaryControllerCodec(layout, address.plan) : new TextControllerCodec(layout);
  const measurements = new FaultyPath({}, "measurements", flipBit);
  return new SerialLink(address, layout, codec, measurements, new FaultyPath({}, "commands", flipBit));
}

export function serialDeviceLink(address: SerialAddress, layout: Layout, faults: Faults): DeviceLink {
  const binary = address.format === "binary";
  const codec = binary ? new BinaryDeviceCodec(layout, address.plan) : new TextDeviceCodec(layout, address.applied);
  const commands = new FaultyPath(faults, "commands", flipBit);
  return new SerialLink(address, layout, codec, commands, new FaultyPath(faults, "measurements", flipBit));
}
