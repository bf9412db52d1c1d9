// Moving bytes through a port that serialport has opened and set up.
import { readSync, writeSync } from "node:fs";
import type { SerialPort } from "serialport";

/** Less than a terminal hands over at a time, so a shorter read has emptied it. */
const FULL_READ_BYTES = 1024;
/** A flood is read in turns of this many reads, so that timers and other ports still get theirs. */
const MOST_READS = 64;
const RETRY_WRITE_MILLISECONDS = 2;

export interface TransferListener {
  /** The chunk is valid only during the call. */
  data(chunk: Buffer): void;
  lost(cause: string): void;
}

/** Writes all the bytes, and then calls `done`. One write at a time. */
export type Write = (bytes: Buffer, done: () => void) => void;

type UnixBinding = Extract<NonNullable<SerialPort["port"]>, { poller: unknown }>;

/**
 * On Unix the port does not block, so it is read and written in place. serialport's stream would send each read and
 * write through the thread pool, spin for ever on a port that has hung up, and stop reading while a write waits.
 */
class DirectTransfer {
  private readonly buffer = Buffer.alloc(FULL_READ_BYTES);

  constructor(
    private readonly binding: UnixBinding,
    private readonly listener: TransferListener,
  ) {
    this.awaitBytes();
  }

  write(bytes: Buffer, done: () => void): void {
    const written = this.attempt((fd) => writeSync(fd, bytes));
    if (written === undefined) return;
    if (written === bytes.length) return done();
    setTimeout(() => this.write(bytes.subarray(written), done), RETRY_WRITE_MILLISECONDS);
  }

  private awaitBytes(): void {
    if (!this.binding.isOpen) return;
    this.binding.poller.once("readable", (error) => (error ? this.hungUp() : this.read()));
  }

  private read(): void {
    for (let reads = 0, length = FULL_READ_BYTES; reads < MOST_READS && length === FULL_READ_BYTES; reads++) {
      const count = this.attempt((fd) => readSync(fd, this.buffer, 0, FULL_READ_BYTES, null) || this.hungUp());
      if (count === undefined) return;
      length = count;
      if (length > 0) this.listener.data(this.buffer.subarray(0, length));
    }
    this.awaitBytes();
  }

  /** The bytes moved, which is 0 if the port was not ready, or `undefined` if it is gone. */
  private attempt(move: (fd: number) => number | undefined): number | undefined {
    const { fd } = this.binding;
    if (fd === null) return undefined;
    try {
      return move(fd);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      return code === "EAGAIN" || code === "EINTR" ? 0 : this.hungUp();
    }
  }

  private hungUp(): undefined {
    this.listener.lost("the port was disconnected");
    return undefined;
  }
}

/** Starts reading an open port, and gives the way to write to it. */
export function startTransfer(port: SerialPort, listener: TransferListener): Write {
  port.on("error", (error) => listener.lost(`the port failed (${error.message})`));
  port.on("close", () => listener.lost("the port was disconnected"));
  if (port.port && "poller" in port.port) {
    const direct = new DirectTransfer(port.port, listener);
    return (bytes, done) => direct.write(bytes, done);
  }
  port.on("data", listener.data);
  return (bytes, done) => void port.write(bytes, done);
}
