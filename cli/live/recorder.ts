import type { ModelDescription } from "../../src/controller/description.js";
import { LineWriter } from "../../src/loop/line-writer.js";
import type { TraceRow } from "../../src/plant/trace.js";
import { ReportCollector } from "../../ui/report/collector.js";
import { isStandardOutput, writeOutput } from "../outputs.js";
import { warn } from "../terminal/progress.js";
import { TraceCsv } from "../trace-csv.js";
import type { OutputFlags } from "./flags.js";

/** Writes `--csv` as the rows come, and `--report` at the end, both in bounded memory. */
export class Recorder {
  private readonly format: TraceCsv;
  private readonly csv?: Pick<LineWriter, "write" | "close" | "failure">;
  private report?: ReportCollector;

  constructor(
    private readonly model: ModelDescription,
    private readonly flags: OutputFlags,
  ) {
    this.format = new TraceCsv(model);
    if (isStandardOutput(flags.csv)) {
      process.stdout.write(this.format.header());
      this.csv = { write: (text) => void process.stdout.write(text), close: async () => {} };
    } else if (flags.csv !== undefined) {
      this.csv = new LineWriter(flags.csv, this.format.header(), warn);
    }
  }

  add(row: TraceRow): void {
    this.csv?.write(this.format.row(row));
    if (this.flags.report !== undefined) (this.report ??= new ReportCollector(this.model)).add(row);
  }

  /** Returns why a file is incomplete, if one is: the run's summary is still wanted. */
  async close(): Promise<string | undefined> {
    await this.csv?.close();
    const failures = [this.csv?.failure];
    try {
      if (this.report) writeOutput(this.flags.report!, this.report.html());
    } catch (error) {
      failures.push((error as Error).message);
    }
    return failures.filter(Boolean).join("; ") || undefined;
  }
}
