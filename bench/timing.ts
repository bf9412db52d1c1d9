import { cpus } from "node:os";
import type { Controller, TraceRow } from "../dist/src/index.js";
import { brief } from "../dist/src/plant/briefing.js";
import { scenarioOf } from "../dist/src/plant/simulate.js";

/** A slow model gets fewer flights, but enough for a median. */
const BUDGET_MILLISECONDS = 2000;
const FEWEST_FLIGHTS = 5;
/** A small model is through all its flights before the engine has optimised the loop that times them. */
const UNTIMED_MILLISECONDS = 200;

export const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;
export const largest = (values: number[]): number => values.reduce((a, b) => Math.max(a, b));
export const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Microseconds for each sample. The controller is deterministic, so replaying the measurements repeats the flight. */
function timeFlight(controller: Controller, measurements: Float64Array[], disturbances: Float64Array[]): Float64Array {
  const times = new Float64Array(measurements.length);
  controller.reset();
  const tell = brief(controller, scenarioOf(controller.model));
  for (let k = 0; k < measurements.length; k++) {
    tell(k, disturbances[k]);
    const measurement = measurements[k];
    const started = performance.now();
    controller.step(measurement);
    times[k] = (performance.now() - started) * 1000;
  }
  return times;
}

/** Each sample's median over repeated flights, which leaves out the operating system's interruptions. */
export function sampleTimes(controller: Controller, rows: TraceRow[], count = 501): number[] {
  const measurements = rows.map(({ measurement }) => Float64Array.from(measurement!));
  const disturbances = rows.map(({ disturbance }) => Float64Array.from(disturbance ?? []));
  const start = performance.now() + UNTIMED_MILLISECONDS;
  while (performance.now() < start) timeFlight(controller, measurements, disturbances);
  const flights: Float64Array[] = [];
  const end = performance.now() + BUDGET_MILLISECONDS;
  while (flights.length < count && (flights.length < FEWEST_FLIGHTS || performance.now() < end)) {
    flights.push(timeFlight(controller, measurements, disturbances));
  }
  return rows.map((_, k) => median(flights.map((times) => times[k])));
}

export function machine(): string {
  return `Node ${process.versions.node} on ${cpus()[0]?.model}`;
}
