import {
  AGREEING_SCORE,
  DISAGREEING_SCORE,
  FROZEN_OUTPUT,
  FROZEN_SAMPLES,
  FROZEN_STATE,
  MOST_QUANTUM_SPREAD,
  MOST_SCORE,
  NOISE_MEMORY,
  QUANTUM_SPREAD,
  SCORE_MEMORY,
  SIGNIFICANT,
  STUCK_SPREADS,
} from "./constants.js";
import { SENSOR_DISAGREES, SENSOR_STUCK } from "./faults.js";
import type { Filter } from "./filter.js";
import type { Keeper } from "./saved.js";
import type { SensorTables } from "./sensor-tables.js";
import type { Sensors } from "./sensors.js";

/** Holds the readings against the model. A surprise may be a real kick, so only `stuckAfter` makes it refuse one. */
export class Watch {
  /** The readings that are taken, less those that repeat and may yet prove stuck. */
  readonly trusted: Uint8Array;
  /** The noise that a sensor has shown beyond what the model states, and from how many changes that was learnt. */
  private readonly spread: Float64Array;
  private readonly changes: Int32Array;
  /** How far a standing reading has held its estimate back from where the model would take it. */
  private readonly heldBack: Float64Array;
  /** Its mean surprise, now and when its standing reading was new, and whether that explains the present one. */
  private readonly bias: Float64Array;
  private readonly biasBefore: Float64Array;
  private readonly isAsBefore: Uint8Array;
  private readonly score: Float64Array;
  private readonly disagrees: Uint8Array;
  private readonly usual: Float64Array;
  private readonly least: Float64Array;
  private readonly ownGain: Float64Array;
  private readonly stuckAfter: Int32Array;

  constructor(
    { usual, least, ownGain, stuckAfter }: SensorTables,
    private readonly sensors: Sensors,
    private readonly measuresState: boolean,
    private readonly hasOffsets: boolean,
  ) {
    this.usual = Float64Array.from(usual);
    this.least = Float64Array.from(least);
    this.ownGain = Float64Array.from(ownGain);
    this.stuckAfter = Int32Array.from(stuckAfter);
    this.trusted = new Uint8Array(usual.length);
    this.spread = new Float64Array(usual.length);
    this.changes = new Int32Array(usual.length);
    this.heldBack = new Float64Array(usual.length);
    this.bias = new Float64Array(usual.length);
    this.biasBefore = new Float64Array(usual.length);
    this.isAsBefore = new Uint8Array(usual.length);
    this.score = new Float64Array(usual.length);
    this.disagrees = new Uint8Array(usual.length);
  }

  reset(): void {
    for (const values of [this.changes, this.heldBack, this.bias, this.biasBefore, this.score, this.disagrees])
      values.fill(0);
    this.spread.set(this.usual);
  }

  /** Notes the sensors whose readings keep surprising the filter. */
  weigh({ surprises, variances }: Filter): void {
    const { score, heldBack, disagrees, spread } = this;
    const { taken, standing, faults } = this.sensors;
    const frozen = this.measuresState ? FROZEN_STATE : FROZEN_OUTPUT;
    for (let i = 0; i < taken.length; i++) {
      if (!taken[i]) continue;
      if (standing[i] === 1) this.learnSpread(i, surprises);
      heldBack[i] = standing[i] === 1 ? 0 : heldBack[i] + this.ownGain[i] * surprises[i];
      if (!this.hasOffsets) this.followBias(i, surprises);
      const deviation = Math.max(this.usual[i], spread[i]);
      const squared = (surprises[i] * surprises[i]) / Math.max(variances[i], deviation * deviation);
      score[i] += (Math.min(squared, MOST_SCORE) - score[i]) / SCORE_MEMORY;
      // A frozen reading need never surprise by much. Without offsets, though, a healthy one may always do so a little.
      const mayBeFrozen = this.hasOffsets || (squared > 1 && !this.isAsBefore[i]);
      const isFrozen =
        mayBeFrozen &&
        standing[i] >= FROZEN_SAMPLES &&
        Math.abs(heldBack[i]) > frozen * Math.max(this.least[i], spread[i]);
      disagrees[i] = isFrozen || score[i] > (disagrees[i] ? AGREEING_SCORE : DISAGREEING_SCORE) ? 1 : 0;
      if (disagrees[i]) faults[i] = SENSOR_DISAGREES;
    }
  }

  /** Fills `trusted`, and says whether any sensor may yet prove stuck. */
  findSuspects(): boolean {
    const { taken, standing, faults } = this.sensors;
    let hasSuspect = false;
    for (let i = 0; i < taken.length; i++) {
      const isSuspect = this.stuckAfter[i] > 0 && standing[i] > 1 && faults[i] !== SENSOR_STUCK;
      this.trusted[i] = isSuspect ? 0 : taken[i];
      if (isSuspect) hasSuspect = true;
    }
    return hasSuspect;
  }

  /**
   * Refuses each suspect that is far from where a filter that has ignored it expects it, and says whether there was one.
   * That filter may itself have drifted, so either it must be sure or the reading must have held the estimate back.
   */
  findStuck({ surprises, variances }: Filter): boolean {
    const { taken, standing } = this.sensors;
    let hasFound = false;
    for (let i = 0; i < taken.length; i++) {
      if (!taken[i] || this.trusted[i] || standing[i] < this.stuckAfter[i] || this.isAsBefore[i]) continue;
      const isFar = Math.abs(surprises[i]) > Math.max(SIGNIFICANT * this.usual[i], STUCK_SPREADS * this.spread[i]);
      const isSure = !this.measuresState && Math.abs(surprises[i]) > SIGNIFICANT * Math.sqrt(variances[i]);
      const spreads = this.measuresState ? SIGNIFICANT : STUCK_SPREADS;
      const hasHeldBack = Math.abs(this.heldBack[i]) > Math.max(SIGNIFICANT * this.least[i], spreads * this.spread[i]);
      if (!isFar || !(isSure || hasHeldBack)) continue;
      this.sensors.refuse(i);
      this.score[i] = this.disagrees[i] = 0;
      hasFound = true;
    }
    return hasFound;
  }

  keep(keeper: Keeper): void {
    const { spread, changes, heldBack, bias, biasBefore, score, disagrees } = this;
    keeper.arrays({ spread, changes, heldBack, score, disagrees });
    if (!this.hasOffsets) keeper.arrays({ bias, biasBefore });
  }

  /** With no offsets to take it up, an error in the model is a steady surprise, which a reading at rest goes on giving. */
  private followBias(i: number, surprises: Float64Array): void {
    const { bias, biasBefore } = this;
    if (this.sensors.standing[i] === 1) biasBefore[i] = bias[i];
    bias[i] += (surprises[i] - bias[i]) / SCORE_MEMORY;
    this.isAsBefore[i] = 2 * Math.abs(surprises[i] - biasBefore[i]) < Math.abs(surprises[i]) ? 1 : 0;
  }

  /** From a new reading: an output's quantum or, since no noise is stated for it, all of a measured state's noise. */
  private learnSpread(i: number, surprises: Float64Array): void {
    const { spread, changes } = this;
    const change = Math.abs(this.sensors.change[i]);
    if (!(change > 0)) return;
    if (changes[i] < NOISE_MEMORY) changes[i]++;
    if (!this.measuresState) {
      spread[i] = Math.min(QUANTUM_SPREAD * change, changes[i] > 1 ? spread[i] : MOST_QUANTUM_SPREAD * this.usual[i]);
      return;
    }
    const most = changes[i] > SCORE_MEMORY ? SIGNIFICANT * Math.max(this.usual[i], spread[i]) : Infinity;
    const size = Math.min(Math.abs(surprises[i]), most);
    spread[i] = Math.sqrt(spread[i] * spread[i] + (size * size - spread[i] * spread[i]) / changes[i]);
  }
}
