import { checkMeasurement } from "./check.js";
import type { Layout } from "./layout.js";
import type { Command, Measurement } from "./link.js";

const MOST_ROUNDS = 3000;
const MOST_MILLISECONDS = 100;
const rehearsed = new Set<string>();

/**
 * Runs made-up messages through a format, once in each process, until the engine has optimised it. At a few samples a
 * second that would otherwise take minutes, and each compilation would land on a real sample.
 */
export function rehearse(
  format: string,
  layout: Layout,
  round: (measurement: Measurement, command: Command) => void,
): void {
  if (rehearsed.has(format)) return;
  rehearsed.add(format);
  const end = performance.now() + MOST_MILLISECONDS;
  for (let seq = 0; seq < MOST_ROUNDS && performance.now() < end; seq++) {
    const values = (length: number): number[] => Array.from({ length }, (_, i) => (seq % 3) * Math.sin(seq + i));
    const measurement = { seq, session: 1, readings: values(layout.readings), applied: values(layout.inputs) };
    const plan = Array<number[]>(layout.horizon).fill(measurement.applied);
    checkMeasurement(layout, measurement);
    round(measurement, { seq, session: 1, status: "solved", plan });
  }
}
