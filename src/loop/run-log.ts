import { accessSync, constants, existsSync } from "node:fs";
import { dirname } from "node:path";
import { InputError } from "../errors.js";
import { LineWriter } from "./line-writer.js";
import { LOG_FORMAT, LOG_VERSION, type LogHeader, type LogRecord } from "./log-format.js";

type Untimed<Record> = Record extends unknown ? Omit<Record, "time"> : never;

/** The log of one run, in the format that `replayLog` reads. */
export class RunLog {
  private readonly writer: LineWriter;
  private readonly began = performance.now();

  constructor(path: string, run: Omit<LogHeader, "format" | "version" | "started">, onFailure: (why: string) => void) {
    try {
      accessSync(existsSync(path) ? path : dirname(path), constants.W_OK);
    } catch {
      throw new InputError(`${path}: cannot be written: it is read-only, or its folder is missing`);
    }
    const header: LogHeader = { format: LOG_FORMAT, version: LOG_VERSION, started: new Date().toISOString(), ...run };
    this.writer = new LineWriter(path, `${JSON.stringify(header)}\n`, onFailure);
  }

  get failure(): string | undefined {
    return this.writer.failure;
  }

  write(record: Untimed<LogRecord>): void {
    const time = Math.round(1000 * (performance.now() - this.began)) / 1e6;
    this.writer.write(`${JSON.stringify({ time, ...record })}\n`);
  }

  close(): Promise<void> {
    return this.writer.close();
  }
}
