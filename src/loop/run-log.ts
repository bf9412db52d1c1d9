import { kindOf, type Change } from "../links/change.js";
import type { Measurement } from "../links/link.js";
import { LineWriter } from "./line-writer.js";
import { checkLogPath, setOldLogAside } from "./log-file.js";
import { LOG_FORMAT, LOG_VERSION, type LogHeader, type RunRecord } from "./log-format.js";
import type { Answer, Circumstances } from "./session.js";

type Untimed<Record> = Record extends unknown ? Omit<Record, "time"> : never;

/** The log of one run, in the format that `replayLog` reads. No file is touched until `begin`. */
export class RunLog {
  private readonly writer: LineWriter;
  private readonly began = performance.now();
  private held?: string[] = [];
  private keeping?: string;

  constructor(
    private readonly path: string,
    run: Omit<LogHeader, "format" | "version" | "started">,
    private readonly onNotice: (text: string) => void,
  ) {
    checkLogPath(path);
    const header: LogHeader = { format: LOG_FORMAT, version: LOG_VERSION, started: new Date().toISOString(), ...run };
    this.writer = new LineWriter(path, `${JSON.stringify(header)}\n`, onNotice);
  }

  get failure(): string | undefined {
    return this.keeping ?? this.writer.failure;
  }

  begin(): void {
    try {
      const kept = setOldLogAside(this.path);
      if (kept) this.onNotice(`the last log is kept as ${kept}`);
    } catch (error) {
      return this.onNotice((this.keeping = `no log is written: ${(error as Error).message}`));
    }
    this.writer.write(this.held!.join(""));
    this.held = undefined;
  }

  write(record: Untimed<RunRecord>): void {
    this.add(record);
  }

  writeSample(measurement: Measurement, answer: Answer, { starting, playout, unrounded }: Circumstances): void {
    const { seq, readings, disturbances, applied, manual } = measurement;
    const { plan, status, iterations, solveMicroseconds, skipped, clock, sensorFaults, lost } = answer;
    const context = { start: starting || undefined, playout: skipped > 0 ? playout : undefined, clock };
    const result = { u: plan[0], status, iterations, solveMicroseconds, sensorFaults, lost };
    this.add({ type: "sample", seq, ...context, readings, disturbances, applied, unrounded, manual, ...result });
  }

  writeChange(change: Change): void {
    this.add({ type: kindOf(change), ...change });
  }

  close(): Promise<void> {
    return this.writer.close();
  }

  private add(record: object): void {
    if (this.keeping) return;
    const time = Math.round(1000 * (performance.now() - this.began)) / 1e6;
    const line = `${JSON.stringify({ time, ...record })}\n`;
    if (this.held) this.held.push(line);
    else this.writer.write(line);
  }
}
