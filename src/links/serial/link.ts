import type { Playout } from "../../controller/types.js";
import { InputError } from "../../errors.js";
import type { SerialAddress } from "../address.js";
import { faultyPaths, flipBit, type Faults, type FaultyPath } from "../faults.js";
import type { Layout } from "../layout.js";
import { deliver, Drop, type ControllerLink, type DeviceLink, type Link, type LinkListener } from "../link.js";
import type { Command, Measurement, ToController } from "../link.js";
import { rehearse } from "../rehearse.js";
import type { Exchange } from "./baud.js";
import { BinaryControllerCodec, BinaryDeviceCodec } from "./binary.js";
import { Mismatch, type Codec } from "./codec.js";
import { ReopeningPort } from "./port.js";
import { Splitter } from "./splitter.js";
import { TextControllerCodec, TextDeviceCodec } from "./text.js";
import { Traffic } from "./traffic.js";

/** How long a device built for another model has to say which. */
const NAME_MILLISECONDS = 500;
/** Longer than a board's boot messages. */
const UNFRAMED_MILLISECONDS = 2000;
/** A frame's two zeros, or a line's CR and LF. */
const DELIMITER_BYTES = 2;

class SerialLink<Incoming, Outgoing> implements Link<Incoming, Outgoing> {
  readonly name: string;
  private readonly traffic: Traffic;
  private listener?: LinkListener<Incoming>;
  private port?: ReopeningPort;
  private refusal?: NodeJS.Timeout;
  /** When the first bytes came, for as long as no message has ended. */
  private unframedSince?: number;

  constructor(
    private readonly address: SerialAddress,
    layout: Layout,
    private readonly sends: keyof Exchange,
    private readonly codec: Codec<Incoming, Outgoing>,
    private readonly incoming: FaultyPath,
    private readonly outgoing: FaultyPath,
  ) {
    this.name = address.name;
    this.traffic = new Traffic(address, layout, codec);
    rehearseFormat(address, layout);
  }

  get playout(): Playout | undefined {
    return this.codec.playout;
  }

  get commandAdvice(): string {
    return this.traffic.commandAdvice();
  }

  async open(listener: LinkListener<Incoming>): Promise<void> {
    this.listener = listener;
    const splitter = new Splitter(this.codec.delimiters, this.codec.capacity);
    const onPiece = (piece: Buffer): void => this.incoming.pass(piece, (passed) => this.receive(passed, listener));
    this.port = new ReopeningPort(this.address, {
      data: (chunk) => {
        splitter.push(chunk, onPiece, () => listener.dropped(this.codec.overflow));
        this.warnIfUnframed(listener);
      },
      down: (cause) => {
        splitter.reset();
        listener.down(cause);
      },
      up: () => listener.up(),
      warning: (text) => listener.warning(text),
    });
    await this.port.open(listener.isPatient);
    this.warnIfSlow();
  }

  send(message: Outgoing): void {
    const encoded = this.codec.encode(message);
    this.outgoing.pass(encoded, (bytes) => this.port?.write(bytes));
    this.traffic.note(this.sends, encoded.length);
    this.warnIfSlow();
  }

  async close(): Promise<void> {
    await this.port?.close();
    clearTimeout(this.refusal);
    this.incoming.close();
    this.outgoing.close();
  }

  private warnIfSlow(): void {
    const warning = this.traffic.newWarning();
    if (warning) this.listener?.warning(warning);
  }

  private warnIfUnframed(listener: LinkListener<Incoming>): void {
    const now = performance.now();
    if (now - (this.unframedSince ??= now) < UNFRAMED_MILLISECONDS) return;
    this.unframedSince = Infinity;
    const other = this.address.format === "binary" ? "text" : "binary";
    listener.warning(`bytes are arriving, but no whole message; check the baud rate, or try format=${other}`);
  }

  private receive(piece: Buffer, listener: LinkListener<Incoming>): void {
    this.unframedSince = Infinity;
    const decoded = this.codec.decode(piece);
    if (decoded instanceof Mismatch) return this.refuse(decoded, listener);
    const received = this.sends === "command" ? "measurement" : "command";
    if (!(decoded instanceof Drop)) this.traffic.note(received, piece.length + DELIMITER_BYTES);
    deliver(listener, decoded);
  }

  private refuse({ message, complete, reply }: Mismatch, listener: LinkListener<Incoming>): void {
    if (reply) this.port?.write(reply);
    const fail = (): void => listener.failed(new InputError(`${this.name}: ${message}`));
    if (complete) fail();
    else this.refusal ??= setTimeout(fail, NAME_MILLISECONDS);
  }
}

type Codecs = { controller: Codec<ToController, Command>; device: Codec<Command, Measurement> };

function createCodecs({ format, plan, applied, marked }: SerialAddress, layout: Layout): Codecs {
  return format === "binary"
    ? { controller: new BinaryControllerCodec(layout, plan), device: new BinaryDeviceCodec(layout, plan) }
    : { controller: new TextControllerCodec(layout, marked), device: new TextDeviceCodec(layout, applied, marked) };
}

function rehearseFormat(address: SerialAddress, layout: Layout): void {
  const { controller, device } = createCodecs(address, layout);
  const splitter = new Splitter(device.delimiters, device.capacity);
  rehearse(address.format, layout, (measurement, command) => {
    splitter.push(
      device.encode(measurement),
      (piece) => controller.decode(piece),
      () => {},
    );
    splitter.push(
      controller.encode(command),
      (piece) => device.decode(piece),
      () => {},
    );
  });
}

export function serialControllerLink(address: SerialAddress, layout: Layout): ControllerLink {
  const [measurements, commands] = faultyPaths({}, flipBit);
  return new SerialLink(address, layout, "command", createCodecs(address, layout).controller, measurements, commands);
}

export function serialDeviceLink(address: SerialAddress, layout: Layout, faults: Faults): DeviceLink {
  const [measurements, commands] = faultyPaths(faults, flipBit);
  return new SerialLink(address, layout, "measurement", createCodecs(address, layout).device, commands, measurements);
}
