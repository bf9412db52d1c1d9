import type { Dynamics, Tap } from "../../src/controller/description.js";
import type { UnsampledPlant } from "../model/model.js";
import type { AnyModelFile } from "../model/schema.js";
import { inSamples, SECONDS } from "./sample.js";
import { byPlace } from "./taps.js";

/** What `setPlant` starts from. Each dead time keeps its taps even while they are zero, since a new B may fill them. */
export function adjustablePlant(file: AnyModelFile, sampled: Dynamics): { plant: Dynamics; written: UnsampledPlant } {
  const { time = "discrete", timeUnit = "s", deadTime = 0, A = [], B = [], E, offset } = file.plant;
  const period = file.sampleTime / SECONDS[timeUnit];
  const deadTimes = B[0].map((_, j) => {
    const feed = { place: "plant.deadTime", deadTime: typeof deadTime === "number" ? deadTime : deadTime[j] };
    return inSamples(feed, period, { time, timeUnit });
  });
  const taps = [...(sampled.taps ?? [])];
  deadTimes.forEach(({ whole, fraction }, index) => {
    for (const lag of fraction > 0 ? [whole, whole + 1] : [whole]) {
      const empty: Tap = { signal: "input", index, lag, state: A.map(() => 0), output: sampled.C.map(() => 0) };
      if (lag > 0 && !taps.some((tap) => byPlace(tap, empty) === 0)) taps.push(empty);
    }
  });
  return {
    plant: { ...sampled, ...(taps.length > 0 && { taps: taps.sort(byPlace) }) },
    written: {
      period: time === "discrete" ? null : period,
      A,
      B,
      C: sampled.C,
      E: E ?? sampled.E,
      offset: offset ?? A.map(() => 0),
      deadTimes,
      fixesOutput: file.operatingPoint?.output !== undefined,
    },
  };
}
