import { createHistogram } from "node:perf_hooks";

/** In microseconds, to about 1%. */
export interface LatencySummary {
  median: number;
  p99: number;
  max: number;
}

const HIGHEST_MICROSECONDS = 1e10;

/** A distribution of times in fixed memory. */
export class Latencies {
  private readonly histogram = createHistogram({ highest: HIGHEST_MICROSECONDS, figures: 2 });

  record(milliseconds: number): void {
    this.histogram.record(Math.min(Math.max(1, Math.round(1000 * milliseconds)), HIGHEST_MICROSECONDS));
  }

  summary(): LatencySummary {
    const { histogram } = this;
    return { median: histogram.percentile(50), p99: histogram.percentile(99), max: histogram.max };
  }
}
