import { Controller } from "../controller/controller.js";
import type { ModelDescription } from "../controller/description.js";
import { InputError } from "../errors.js";
import { checkMeasurement } from "../links/check.js";
import { layoutOf, type Layout } from "../links/layout.js";
import { Drop } from "../links/link.js";
import type { TraceRow } from "../plant/trace.js";
import type { LogHeader, LogRecord } from "./log-format.js";
import { LogReader } from "./log-reader.js";
import { samplesBetween } from "./sequence.js";
import { Session } from "./session.js";

export interface ReplayOptions {
  /** A compiled controller with the same layout, to try on the recorded measurements in place of the log's own. */
  controller?: unknown;
  /** The difference in an input that still counts as the same. Default 0. */
  tolerance?: number;
  onStart?(model: ModelDescription): void;
  onSample?(row: TraceRow): void;
}

export interface ReplaySummary {
  model: string;
  samples: number;
  /** Samples whose input or status differs from the log's. */
  differences: number;
  largestDifference: number;
  firstDifference?: { seq: number; logged: Outcome; replayed: Outcome };
  /** The log's last line was cut short, and was left out. */
  truncated: boolean;
  /** The run had a time limit, so its results depended on the clock. */
  timeLimited: boolean;
}

interface Outcome {
  u: number[];
  status: string;
}

class Replay {
  readonly summary: ReplaySummary;
  private readonly session: Session;
  private readonly layout: Layout;
  private seq?: number;

  constructor(
    header: LogHeader,
    private readonly options: ReplayOptions,
  ) {
    const recorded = new Controller(header.controller, header.options);
    const controller = options.controller === undefined ? recorded : new Controller(options.controller, header.options);
    this.layout = layoutOf(controller.model);
    const { text } = layoutOf(recorded.model);
    if (text !== this.layout.text) throw new InputError(`was recorded with ${text}, not with ${this.layout.text}`);
    this.session = new Session(controller, header.scenario ? recorded.model.scenario : null);
    const timeLimited = header.options.timeLimit !== undefined;
    const counts = { samples: 0, differences: 0, largestDifference: 0 };
    this.summary = { model: controller.model.name, ...counts, truncated: false, timeLimited };
    options.onStart?.(controller.model);
  }

  apply(record: LogRecord): void {
    if (record.type === "reference") this.session.setReference(record.reference);
    if (record.type === "limits") this.session.setLimits(record.limits);
    if (record.type === "sample") this.step(record);
  }

  private step(record: Extract<LogRecord, { type: "sample" }>): void {
    const { seq, start = false, playout, u, status, solveMicroseconds } = record;
    const measurement = checkMeasurement(this.layout, record);
    if (measurement instanceof Drop) throw new InputError(`is damaged: ${measurement.reason}`);
    if (u.length !== this.layout.inputs) throw new InputError(`is damaged: u has ${u.length} inputs`);
    if (!start && (this.seq === undefined || samplesBetween(this.seq, seq) <= 0)) {
      throw new InputError(`sample ${seq} is out of order; a log cannot be replayed from its middle`);
    }
    this.seq = seq;
    const answer = this.session.answer(measurement, start, playout);
    this.compare(seq, { u, status }, { u: answer.plan[0], status: answer.status });
    // The time that matters is the one the run took.
    this.options.onSample?.({ ...this.session.row(measurement, answer), solveMicroseconds });
  }

  private compare(seq: number, logged: Outcome, replayed: Outcome): void {
    const { summary } = this;
    const difference = Math.max(...logged.u.map((value, i) => Math.abs(value - replayed.u[i])));
    summary.samples++;
    summary.largestDifference = Math.max(summary.largestDifference, difference);
    if (difference <= (this.options.tolerance ?? 0) && logged.status === replayed.status) return;
    summary.differences++;
    summary.firstDifference ??= { seq, logged, replayed };
  }
}

/** Feeds a log's measurements, references and limits back through its controller, and compares the inputs. */
export async function replayLog(path: string, options: ReplayOptions = {}): Promise<ReplaySummary> {
  const reader = new LogReader(path);
  const atLine = <Result>(action: () => Result): Result => {
    try {
      return action();
    } catch (error) {
      throw error instanceof InputError ? reader.error(error.message) : error;
    }
  };
  try {
    const header = await reader.header();
    const replay = atLine(() => new Replay(header, options));
    for (let record = await reader.next(); record; record = await reader.next()) atLine(() => replay.apply(record));
    return { ...replay.summary, truncated: reader.truncated };
  } finally {
    reader.close();
  }
}
