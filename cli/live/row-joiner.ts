import type { TraceRow } from "../../src/plant/trace.js";

/** Joins the plant's truth with what only the controller knows. The input and the status stay as the plant had them. */
export class RowJoiner {
  private readonly solved = new Map<number, TraceRow>();
  private latest?: TraceRow;
  private joined = -1;

  remember(row: TraceRow): void {
    if (row.step > this.joined) this.solved.set(row.step, row);
  }

  join(truth: TraceRow): TraceRow {
    const own = this.solved.get(truth.step);
    this.solved.delete((this.joined = truth.step));
    const { estimate, sensorFaults, lost, iterations = 0, solveMicroseconds = 0 } = own ?? {};
    // Settings stand through a sample that the controller never saw.
    const { reference, limits, prices } = (this.latest = own ?? this.latest) ?? truth;
    return { ...truth, estimate, reference, limits, prices, iterations, solveMicroseconds, sensorFaults, lost };
  }
}
