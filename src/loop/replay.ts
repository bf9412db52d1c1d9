import type { CompiledController } from "../controller/compiled.js";
import { Controller } from "../controller/controller.js";
import type { ModelDescription } from "../controller/description.js";
import { InputError } from "../errors.js";
import { checkMeasurement } from "../links/check.js";
import { controllerLayout, layoutOf, type Layout } from "../links/layout.js";
import { Drop } from "../links/link.js";
import type { TraceRow } from "../plant/trace.js";
import type { LogHeader, LogRecord } from "./log-format.js";
import { LogReader } from "./log-reader.js";
import { rowOf } from "./rows.js";
import { samplesBetween } from "./sequence.js";
import { Session } from "./session.js";
import { SensorWatch, type SensorSummary } from "./watches/sensors.js";

export interface ReplayOptions {
  /** A compiled controller with the same layout, to try on the recorded measurements in place of the log's own. */
  controller?: unknown;
  /** The difference in an input that still counts as the same. Default 0. */
  tolerance?: number;
  onStart?(model: ModelDescription): void;
  onSample?(row: TraceRow): void;
  /** What the controller has to say, as of its sensors. */
  onNotice?(text: string): void;
}

export interface ReplaySummary extends Partial<SensorSummary> {
  model: string;
  samples: number;
  /** Samples whose input or status differs from the log's. */
  differences: number;
  largestDifference: number;
  firstDifference?: { seq: number; logged: Outcome; replayed: Outcome };
  /** The log's last line was cut short, and was left out. */
  truncated: boolean;
  /** The log has no end: its run was killed, lost its disk, or is still going. */
  unfinished?: boolean;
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
  readonly sensors: SensorWatch;

  constructor(
    header: LogHeader,
    private readonly options: ReplayOptions,
  ) {
    const notice = (text: string): void => options.onNotice?.(text);
    const solver = { ...header.options, onWarning: notice };
    const recorded = new Controller(header.controller, solver);
    const controller = options.controller === undefined ? recorded : new Controller(options.controller, solver);
    this.sensors = new SensorWatch(notice);
    this.layout = controllerLayout((options.controller ?? header.controller) as CompiledController);
    const { text } = layoutOf(recorded.model);
    if (text !== this.layout.text) throw new InputError(`was recorded with ${text}, not with ${this.layout.text}`);
    this.session = new Session(controller, header.scenario ? recorded.model.scenario : null, notice);
    const timeLimited = header.options.timeLimit !== undefined;
    const counts = { samples: 0, differences: 0, largestDifference: 0 };
    this.summary = { model: controller.model.name, ...counts, truncated: false, unfinished: true, timeLimited };
    options.onStart?.(controller.model);
  }

  apply(record: LogRecord): void {
    if (record.type === "change") this.session.settings.change(record.change);
    if (record.type === "state") this.session.restore(record.state);
    if (record.type === "followed") this.session.follow(record.u);
    if (record.type === "end") this.summary.unfinished = false;
    if (record.type === "sample") this.step(record);
  }

  private step(record: Extract<LogRecord, { type: "sample" }>): void {
    const { session } = this;
    const { seq, start = false, playout, clock, unrounded, u, status, solveMicroseconds } = record;
    const measurement = checkMeasurement(this.layout, record);
    if (measurement instanceof Drop) throw new InputError(`is damaged: ${measurement.reason}`);
    if (u.length !== this.layout.inputs) throw new InputError(`is damaged: u has ${u.length} inputs`);
    if (!start && (session.seq === undefined || samplesBetween(session.seq, seq) <= 0)) {
      throw new InputError(`sample ${seq} is out of order; a log cannot be replayed from its middle`);
    }
    const answer = session.answer(measurement, { starting: start, playout, clock, unrounded });
    this.sensors.add(seq, answer.sensorFaults, answer.lost);
    this.compare(seq, { u, status }, { u: answer.plan[0], status: answer.status });
    // The time that matters is the one the run took.
    this.options.onSample?.({ ...rowOf(session, measurement, answer), solveMicroseconds });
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

/** Feeds a log's measurements and changes back through its controller, and compares the inputs. */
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
    return { ...replay.summary, ...replay.sensors.summary(), truncated: reader.truncated };
  } finally {
    reader.close();
  }
}
