import { ABSURD, MOST_COUNT } from "./constants.js";
import { SENSOR_INVALID, SENSOR_MISSING, SENSOR_OK, SENSOR_STUCK } from "./faults.js";
import type { Keeper } from "./saved.js";
import type { SensorTables } from "./sensor-tables.js";

/** Which readings to take, by what is known without the estimate. */
export class Sensors {
  /** Each sensor's last valid reading, and by how much that differed from the one before. */
  readonly last: Float64Array;
  readonly change: Float64Array;
  /** Whether the filter is to take it at this sample. */
  readonly taken: Uint8Array;
  /** Stuck, or silent for a horizon past when it was due. */
  readonly dead: Uint8Array;
  readonly faults: Uint8Array;
  /** For how many samples its value has stood, counting the first. */
  readonly standing: Int32Array;
  /** How many readings were taken at this sample, and how many were due and were not. */
  takenCount = 0;
  missing = 0;
  /** Samples since a reading was taken. */
  private readonly silent: Int32Array;
  private readonly every: Int32Array;
  private readonly validMin: Float64Array;
  private readonly validMax: Float64Array;

  constructor(
    { every, validMin, validMax }: SensorTables,
    private readonly horizon: number,
  ) {
    this.every = Int32Array.from(every);
    this.validMin = Float64Array.from(validMin);
    this.validMax = Float64Array.from(validMax);
    this.last = new Float64Array(every.length);
    this.change = new Float64Array(every.length);
    this.taken = new Uint8Array(every.length);
    this.dead = new Uint8Array(every.length);
    this.faults = new Uint8Array(every.length);
    this.standing = new Int32Array(every.length);
    this.silent = new Int32Array(every.length);
  }

  reset(): void {
    for (const values of [this.dead, this.faults, this.standing, this.silent]) values.fill(0);
    this.last.fill(NaN);
  }

  /** A sample has gone by. */
  pass(): void {
    const { silent, every, dead, faults } = this;
    for (let i = 0; i < silent.length; i++) {
      silent[i] += silent[i] < MOST_COUNT ? 1 : 1 - every[i];
      dead[i] = faults[i] === SENSOR_STUCK || silent[i] >= this.horizon + every[i] - 1 ? 1 : 0;
    }
  }

  screen(measurement: ArrayLike<number>): void {
    const { last, taken, faults, silent, standing, every, validMin, validMax } = this;
    this.takenCount = this.missing = 0;
    for (let i = 0; i < last.length; i++) {
      const isNumber = Number.isFinite(measurement[i]);
      const reading = isNumber ? measurement[i] : NaN;
      const isValid = reading >= validMin[i] && reading <= validMax[i] && Math.abs(reading) < ABSURD;
      const isDue = every[i] === 1 || silent[i] % every[i] === 0;
      const isNew = isValid && reading !== last[i];
      // Between its readings, a slow sensor may give its last one again.
      taken[i] = isNew || (isValid && isDue && faults[i] !== SENSOR_STUCK) ? 1 : 0;
      if (taken[i]) {
        standing[i] = isNew ? 1 : Math.min(standing[i] + silent[i], MOST_COUNT);
        this.change[i] = reading - last[i];
        last[i] = reading;
        silent[i] = this.dead[i] = 0;
        faults[i] = SENSOR_OK;
        this.takenCount++;
        continue;
      }
      if (isDue) this.missing++;
      if (faults[i] === SENSOR_STUCK) continue;
      if (isNumber && !isValid) faults[i] = SENSOR_INVALID;
      else if (isDue) faults[i] = SENSOR_MISSING;
    }
  }

  /** Takes back a reading that has proved stuck. The sensor is then missing until its reading changes. */
  refuse(i: number): void {
    this.faults[i] = SENSOR_STUCK;
    this.dead[i] = 1;
    this.taken[i] = 0;
    this.takenCount--;
    this.missing++;
  }

  countDead(): number {
    let count = 0;
    for (let i = 0; i < this.dead.length; i++) count += this.dead[i];
    return count;
  }

  keep(keeper: Keeper): void {
    const { last, dead, faults, silent, standing } = this;
    keeper.arrays({ last, dead, faults, silent, standing });
  }
}
