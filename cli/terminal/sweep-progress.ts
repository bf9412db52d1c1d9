import { sweepIterations, type SweepOptions, type SweepPoint } from "../../offline/tuning/sweep.js";
import { Progress } from "./progress.js";

export function sweepWithProgress(model: unknown, options: SweepOptions): SweepPoint[] {
  const progress = new Progress();
  try {
    return sweepIterations(model, { ...options, onProgress: (message) => progress.show(message) });
  } finally {
    progress.clear();
  }
}
