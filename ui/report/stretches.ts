// Unbroken stretches of samples in which something was amiss, in bounded memory.
import { formatNumber } from "./format.js";
import type { Band } from "./types.js";

const MOST_LISTED = 20;
const MOST_BANDS = 2000;

interface Stretch extends Band {
  firstStep: number;
  lastStep: number;
}

export class Stretches {
  count = 0;
  /** Where there are too many to draw, neighbours are joined. */
  bands: Band[] = [];
  private readonly listed: Stretch[] = [];
  private readonly latest = new Map<string, Stretch>();
  private joinedGap = 0;

  constructor(private readonly sampleTime: number) {}

  /** `time` is that of the first of these steps. */
  add(label: string, time: number, firstStep: number, lastStep = firstStep): void {
    const from = time - this.sampleTime / 2;
    const to = from + (lastStep - firstStep + 1) * this.sampleTime;
    const open = this.latest.get(label);
    if (open?.lastStep === firstStep - 1 && from < open.to + this.sampleTime / 2) Object.assign(open, { to, lastStep });
    else {
      this.latest.set(label, { label, from, to, firstStep, lastStep });
      if (this.count++ < MOST_LISTED) this.listed.push(this.latest.get(label)!);
    }
    this.shade({ label, from, to });
  }

  /** The steps, the time and the label of the first few. */
  rows(): string[][] {
    return this.listed.map(({ firstStep, lastStep, from, label }) => {
      const steps = firstStep === lastStep ? `${firstStep}` : `${firstStep} to ${lastStep}`;
      return [steps, formatNumber(from + this.sampleTime / 2, 9), label];
    });
  }

  get unlisted(): string {
    return this.count > MOST_LISTED ? ` ${this.count - MOST_LISTED} later stretches are not listed.` : "";
  }

  private shade(band: Band): void {
    const last = this.bands.at(-1);
    const gap = band.from - (last?.to ?? -Infinity);
    if (last && gap < this.joinedGap + (last.label === band.label ? this.sampleTime / 2 : -this.sampleTime / 2)) {
      last.to = Math.max(last.to, band.to);
      if (last.label !== band.label) last.label = "several";
    } else if (this.bands.push(band) > MOST_BANDS) {
      const all = this.bands.splice(0);
      this.joinedGap = 2 * Math.max(this.joinedGap, this.sampleTime, (band.to - all[0].from) / MOST_BANDS);
      all.forEach((earlier) => this.shade(earlier));
    }
  }
}
