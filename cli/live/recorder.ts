import type { ModelDescription } from "../../src/controller/description.js";
import { LineWriter } from "../../src/loop/line-writer.js";
import type { TraceRow } from "../../src/plant/trace.js";
import { isStandardOutput, writeOutput } from "../outputs.js";
import { warn } from "../terminal/progress.js";
import { TraceCsv } from "../trace-csv.js";
import type { OutputFlags } from "./flags.js";

/** Samples × signals that a report keeps. A live run has no known length, so it keeps the end. */
const LARGEST_REPORT = 2_000_000;

/** Writes `--csv` as the rows come, and `--report` at the end. */
export class Recorder {
  private readonly format: TraceCsv;
  private readonly csv?: Pick<LineWriter, "write" | "close" | "failure">;
  private readonly rows: TraceRow[] = [];
  private readonly capacity: number;
  private count = 0;

  constructor(
    private readonly model: ModelDescription,
    private readonly flags: OutputFlags,
  ) {
    this.format = new TraceCsv(model);
    this.capacity = Math.floor(
      LARGEST_REPORT / (model.states.length + model.outputs.length + model.inputs.length + 10),
    );
    if (isStandardOutput(flags.csv)) {
      process.stdout.write(this.format.header());
      this.csv = { write: (text) => void process.stdout.write(text), close: async () => {} };
    } else if (flags.csv !== undefined) {
      this.csv = new LineWriter(flags.csv, this.format.header(), warn);
    }
  }

  add(row: TraceRow): void {
    this.csv?.write(this.format.row(row));
    if (this.flags.report !== undefined) this.rows[this.count % this.capacity] = row;
    this.count++;
  }

  /** Returns why a file is incomplete, if one is. */
  async close(): Promise<string | undefined> {
    await this.csv?.close();
    const failure = await this.writeReport().then(undefined, (error: Error) => error.message);
    return [this.csv?.failure, failure].filter(Boolean).join("; ") || undefined;
  }

  private async writeReport(): Promise<undefined> {
    const { model, rows, count, capacity } = this;
    if (this.flags.report === undefined || count === 0) return;
    if (count > capacity) warn(`the report shows the last ${capacity} of ${count} samples`);
    const oldest = count % capacity;
    const { traceReport } = await import("../../ui/report/trace-report.js");
    writeOutput(this.flags.report, traceReport({ model, rows: [...rows.slice(oldest), ...rows.slice(0, oldest)] }));
  }
}
