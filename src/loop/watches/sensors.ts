import type { SensorFault } from "../../controller/types.js";
import type { TraceRow } from "../../plant/trace.js";

/** A fault that comes and goes is announced this many times, and after that only counted. */
const MOST_NOTICES = 3;

type Fault = NonNullable<TraceRow["sensorFaults"]>[number];

export interface SensorRecord extends Fault {
  samples: number;
  firstStep: number;
  /** How many times it began. */
  onsets: number;
  /** It was still so at the last sample. */
  lasts: boolean;
  /** It was so at a sample whose readings could not vouch for the estimate. */
  whileLost: boolean;
}

export interface SensorSummary {
  sensorFaults: SensorRecord[];
  /** Samples at which the readings could not vouch for the estimate, so that the input went to its safe value. */
  lostSamples: number;
}

const MEANINGS: Record<string, string> = {
  missing: "gives no reading",
  invalid: "reads outside its valid range, and is left out",
  stuck: "is stuck, and is left out until it changes",
  disagrees: "keeps disagreeing with the model: check the sensor, the actuators and the model",
} satisfies Record<SensorFault["fault"], string>;

/** Gathers what a controller reports of its sensors, and gives notice of each fault as it begins and ends. */
export class SensorWatch {
  private readonly records: SensorRecord[] = [];
  private readonly lost = { samples: 0, lasts: false };

  constructor(private readonly notice: (text: string) => void = () => {}) {}

  add(step: number, faults: readonly Fault[] = [], isLost = false): void {
    for (const record of this.records) {
      if (!record.lasts || faults.some(({ sensor, fault }) => sensor === record.sensor && fault === record.fault))
        continue;
      record.lasts = false;
      const isWell = !faults.some(({ sensor }) => sensor === record.sensor);
      if (isWell && record.onsets < MOST_NOTICES) this.notice(`sample ${step}: sensor ${record.sensor} is well again`);
    }
    for (const fault of faults) this.count(step, fault, isLost);
    const { lost } = this;
    if (isLost) lost.samples++;
    if (isLost === lost.lasts) return;
    lost.lasts = isLost;
    // However often it happens, a fall to the safe input is worth a word.
    if (isLost) this.notice(`sample ${step}: the readings no longer vouch for the estimate: going to the safe input`);
    else this.notice(`sample ${step}: the readings vouch for the estimate again`);
  }

  summary(): SensorSummary {
    return { sensorFaults: this.records.map((record) => ({ ...record })), lostSamples: this.lost.samples };
  }

  private count(step: number, { sensor, fault }: Fault, isLost: boolean): void {
    let record = this.records.find((known) => known.sensor === sensor && known.fault === fault);
    if (!record)
      this.records.push(
        (record = { sensor, fault, samples: 0, firstStep: step, lasts: false, whileLost: false, onsets: 0 }),
      );
    record.samples++;
    record.whileLost ||= isLost;
    if (record.lasts) return;
    record.lasts = true;
    if (++record.onsets > MOST_NOTICES) return;
    const more = record.onsets === MOST_NOTICES ? "; from now on the summary alone counts this" : "";
    this.notice(`sample ${step}: sensor ${sensor} ${MEANINGS[fault]}${more}`);
  }
}
