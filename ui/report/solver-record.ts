// The solver's iterations and times through a run, in bounded memory.
import type { TraceRow } from "../../src/plant/trace.js";
import { formatDuration, formatNumber } from "./format.js";
import { MOST_POINTS, Thinned } from "./thinned.js";
import type { Chart, Fact, Values } from "./types.js";

export class SolverRecord {
  private readonly points = new Thinned(2, MOST_POINTS);
  /** How often each time came up, to the three digits that are shown. */
  private readonly times = new Map<number, number>();
  private readonly iterations = { sum: 0, most: 0 };
  private samples = 0;

  add(time: number, { iterations, solveMicroseconds }: TraceRow): void {
    this.points.add(time, [iterations, solveMicroseconds]);
    const rounded = Number(solveMicroseconds.toPrecision(3));
    this.times.set(rounded, (this.times.get(rounded) ?? 0) + 1);
    this.iterations.sum += iterations;
    this.iterations.most = Math.max(this.iterations.most, iterations);
    this.samples++;
  }

  charts(timeLabel: string): Chart[] {
    const { x, columns } = this.points.read();
    const chart = (title: string, note: string, y: Chart["y"], values: Values): Chart => {
      const series = [{ label: y.label, values, colour: 6, shape: "steps" } as const];
      return { title, note, x: { label: timeLabel, values: x }, y, series };
    };
    return [
      chart("ADMM iterations", "0: ADMM was not needed", { label: "iterations", count: true }, columns[0]),
      chart("Solve time", "log scale", { label: "solve time (µs)", log: true }, columns[1]),
    ];
  }

  facts(sampleTime: number): Fact[] {
    const times = [...this.times].sort(([a], [b]) => a - b);
    let below = 0;
    const [median] = times.find(([, count]) => (below += count) > this.samples / 2)!;
    const slowest = times.at(-1)![0] / 1e6;
    const { sum, most } = this.iterations;
    return [
      { label: "Mean iterations", value: formatNumber(sum / this.samples), detail: `worst ${most}` },
      {
        label: "Median solve time",
        value: formatDuration(median / 1e6),
        detail: `worst ${formatDuration(slowest)}`,
        alarming: slowest > sampleTime,
      },
    ];
  }
}
