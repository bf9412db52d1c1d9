// What a controller reported of its sensors, in words.
import { counted } from "../../offline/model/wording.js";
import type { SensorSummary } from "../../src/loop/watches/sensors.js";
import { printable } from "../terminal/text.js";

/** Rows of a summary's table, one for each fault. */
export function sensorRows({ sensorFaults = [] }: Partial<SensorSummary>): string[][] {
  return sensorFaults.map(({ sensor, fault, samples, firstStep, lasts }, i) => [
    i === 0 ? "sensors" : "",
    `${printable(sensor)} ${fault} in ${counted(samples, "sample")} from ${firstStep}${lasts ? ", and still at the end" : ""}`,
  ]);
}

/** The faults of the last sample. */
export function presentFaults({ sensorFaults = [] }: Partial<SensorSummary>): string[] {
  return sensorFaults.filter(({ lasts }) => lasts).map(({ sensor, fault }) => `${sensor} ${fault}`);
}

/** A fault that the estimator bridged, or only suspects, is no failure. */
export function sensorFailure({ sensorFaults = [], lostSamples }: Partial<SensorSummary>): string | undefined {
  if (!lostSamples) return undefined;
  const causes = sensorFaults.filter(({ whileLost }) => whileLost).map(({ sensor, fault }) => `${sensor} ${fault}`);
  const why = causes.length > 0 ? ` (${causes.join(", ")})` : "";
  return `in ${counted(lostSamples, "sample")} the readings could not vouch for the estimate${why}, so the input went safe`;
}
