import type { ScenarioFault, SensedSignal } from "../controller/description.js";

/** What becomes of a simulated plant's readings: a slow sensor's silences, and the scenario's faults. */
export class SensorFaults {
  /** For each fault, the reading at which its sensor stuck. */
  private readonly stuckAt: Float64Array;

  constructor(
    private readonly sensors: readonly SensedSignal[],
    private readonly faults: readonly ScenarioFault[],
  ) {
    this.stuckAt = Float64Array.from(faults, ({ value }) => value ?? NaN);
  }

  /** Called once for each step, in order. Where a sensor is silent, no fault makes it speak. */
  spoil(readings: Float64Array, now: number): void {
    const { sensors, faults, stuckAt } = this;
    for (let i = 0; i < sensors.length; i++) if (now % (sensors[i].every ?? 1) !== 0) readings[i] = NaN;
    for (let f = 0; f < faults.length && faults[f].step <= now; f++) {
      const { step, until = Infinity, sensor, fault, every = 1, value, by = 0 } = faults[f];
      if (now >= until || Number.isNaN(readings[sensor])) continue;
      // A sensor that is slow already keeps its own rhythm: the fault takes the first reading of each of its periods.
      const isDue = (now - step) % every < (sensors[sensor].every ?? 1);
      if (fault === "drop" || (fault === "slow" && !isDue)) readings[sensor] = NaN;
      if (fault === "spike" && isDue) readings[sensor] = value ?? readings[sensor] + by;
      if (fault !== "stick") continue;
      if (Number.isNaN(stuckAt[f])) stuckAt[f] = readings[sensor];
      readings[sensor] = stuckAt[f];
    }
  }
}
