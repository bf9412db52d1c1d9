import { SerialPort } from "serialport";
import type { SerialAddress } from "../address.js";
import { waitBriefly } from "../patience.js";
import { DeviceFile } from "./device-file.js";
import { keepDtrOnClose } from "./keep-dtr.js";
import { explainOpenError, isAbsent } from "./open-error.js";
import { startTransfer, type Write } from "./transfer.js";

const CHECK_MILLISECONDS = 200;

export interface PortListener {
  /** The chunk is valid only during the call. */
  data(chunk: Buffer): void;
  down(cause: string): void;
  up(): void;
  warning(text: string): void;
}

/** A serial port that reopens itself after it is unplugged, and lets no writes pile up. */
export class ReopeningPort {
  private port?: SerialPort;
  private transfer?: Write;
  private file?: DeviceFile;
  private writing = false;
  private next?: Buffer;
  private onIdle?: () => void;
  private timer?: NodeJS.Timeout;
  private checking?: Promise<void>;
  private closed = false;

  constructor(
    private readonly address: SerialAddress,
    private readonly listener: PortListener,
  ) {}

  /** If `isPatient`, a port that is not there yet is opened when it appears. */
  async open(isPatient = false): Promise<void> {
    try {
      await this.connect();
    } catch (error) {
      const explained = await explainOpenError(this.address.path, error as Error);
      if (!isPatient || !isAbsent(error as Error)) throw explained;
      this.listener.down(explained.message);
    }
    this.scheduleCheck();
  }

  /** While a write is under way, only the newest message waits for its turn. */
  write(bytes: Buffer): void {
    const { port } = this;
    if (!port) return;
    if (this.writing) {
      this.next = bytes;
      return;
    }
    this.writing = true;
    this.transfer!(bytes, () => {
      if (port !== this.port) return;
      const { next } = this;
      this.writing = false;
      this.next = undefined;
      if (next) this.write(next);
      else this.onIdle?.();
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    clearTimeout(this.timer);
    await this.checking;
    if (this.writing) await waitBriefly((done) => (this.onIdle = done));
    const { port } = this;
    if (port?.isOpen && !this.writing) await waitBriefly((done) => port.drain(done));
    await this.release();
  }

  private async connect(): Promise<void> {
    const { path, baud, reset } = this.address;
    const port = new SerialPort({ path, baudRate: baud, hupcl: reset, autoOpen: false });
    await new Promise<void>((resolve, reject) => port.open((error) => (error ? reject(error) : resolve())));
    const warning = reset ? undefined : await keepDtrOnClose(path);
    if (warning) this.listener.warning(warning);
    this.file = await DeviceFile.at(path);
    this.port = port;
    this.transfer = startTransfer(port, {
      data: (chunk) => port === this.port && this.listener.data(chunk),
      lost: (cause) => this.lose(port, cause),
    });
  }

  private scheduleCheck(): void {
    if (this.closed) return;
    this.timer = setTimeout(() => (this.checking = this.check().then(() => this.scheduleCheck())), CHECK_MILLISECONDS);
  }

  /** An unplugged port sometimes raises no event. Reopening on mere silence would reset a board that is only booting. */
  private async check(): Promise<void> {
    const { port } = this;
    if (port) {
      if (await this.file!.isGone()) this.lose(port, "the port was disconnected");
    } else if (!this.file || (await this.file.mayReopen())) {
      await this.connect().then(
        () => this.listener.up(),
        () => undefined,
      );
    }
  }

  private lose(port: SerialPort, cause: string): void {
    if (port !== this.port) return;
    void this.release();
    if (!this.closed) this.listener.down(cause);
  }

  private async release(): Promise<void> {
    const { port } = this;
    this.port = this.next = undefined;
    this.writing = false;
    this.onIdle?.();
    if (port?.isOpen) await waitBriefly((done) => port.close(done));
  }
}
