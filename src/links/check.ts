// The checks that a message passes whatever carried it.
import type { Layout } from "./layout.js";
import { Drop, type Command, type Measurement } from "./link.js";

function wrongLength(what: string, values: number[] | undefined, expected: number): Drop | undefined {
  if (!values || values.length === expected) return undefined;
  return new Drop("wrong-length", `${values.length} ${what}, where the model has ${expected}`);
}

/** Adding zero turns −0 into 0, which a JSON log could not tell apart. */
function tidy(values: number[]): number[] {
  return values.map((value) => (Number.isFinite(value) ? value + 0 : NaN));
}

/** The measurement with NaN for each missing value, or why it cannot be used. */
export function checkMeasurement(layout: Layout, measurement: Measurement): Measurement | Drop {
  const { seq, session, readings, disturbances, applied, manual } = measurement;
  if (!Number.isSafeInteger(seq) || seq < 0) return new Drop("malformed", "a seq that is not a whole number from 0");
  const mismatch =
    wrongLength("readings", readings, layout.readings) ??
    wrongLength("disturbances", disturbances, layout.disturbances) ??
    wrongLength("applied inputs", applied, layout.inputs);
  if (mismatch) return mismatch;
  const missing = readings.findIndex((reading) => !Number.isFinite(reading));
  if (missing >= 0 && layout.key === "x" && !layout.states?.mayBeMissing) {
    const which = layout.states ? `reading of ${layout.states.names[missing]}` : "reading";
    return new Drop("non-finite", `a missing or non-finite ${which}, which needs an estimator or a key such as every`);
  }
  if (applied && !applied.every(Number.isFinite)) return new Drop("non-finite", "an applied input that is not finite");
  return {
    seq,
    session,
    readings: tidy(readings),
    disturbances: disturbances && tidy(disturbances),
    applied: applied && tidy(applied),
    manual: manual ? true : undefined,
  };
}

export function checkCommand(layout: Layout, { plan }: Command): Drop | undefined {
  for (const input of plan) {
    const mismatch = wrongLength("inputs", input, layout.inputs);
    if (mismatch) return mismatch;
    if (!input.every(Number.isFinite)) return new Drop("non-finite", "an input that is not finite");
  }
  return undefined;
}

/** Text from the other end, made fit for a terminal. */
export function printable(text: string): string {
  return text.slice(0, 300).replace(/\p{Cc}/gu, " ");
}
